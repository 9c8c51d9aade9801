"""Surveys as they are designed, and the reader's messages about them."""

from datetime import date

import pandas as pd
import pytest
from support import case, copy_of, edit

from hake_omp.lib.errors import UserError
from hake_omp.lib.reader.dates import read_dates
from verification.chain import Chain

HAULS = "haul_id,stratum,{}\n1,a,{}\n"


def survey(name, tmp_path, mapped=None):
    folder = copy_of(case(f"surveys/{name}/input"), tmp_path / "in")
    if mapped:
        (folder / "column_map.csv").write_text(f"table_name,column_name,header\n{mapped}\n")
    return folder


def written(folder, hauls, strata="stratum,area_nm2\na,1000\n", **others):
    for name, text in {"hauls": hauls, "strata": strata, **others}.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


@pytest.mark.parametrize(
    ("name", "mapped"),
    [
        ("new_design", None),
        ("short_names", None),
        ("subsampled", "survey_catches,sample_kg,catch_kg"),
        ("repeat_tows", "survey_hauls,station_id,station"),
    ],
)
def test_each_design_gives_its_estimates(name, mapped, tmp_path):
    chain, expected = Chain(survey(name, tmp_path, mapped)), pd.read_csv(case(f"surveys/{name}/expected.csv"))
    found = chain.table("survey_index")
    # The estimates are given to 0.1 t, and the samples' masses were rounded after they were made.
    assert found[list(expected)].to_numpy(dtype=float) == pytest.approx(expected.to_numpy(), abs=0.1)
    assert (found.is_complete.all(), chain.stops(), list(chain.warnings().message)) == (True, [], [])


def test_a_factor_under_another_name_is_questioned_but_a_station_of_one_haul_is_not(tmp_path):
    folder = survey("new_design", tmp_path)
    edit(folder, "hauls", lambda d: d.assign(SubFactor=1 + d.haul_id % 3, station=d.groupby("year").cumcount()))
    (message,) = Chain(folder).table("reader_findings").description
    assert "the column SubFactor was not read" in message


def test_the_effect_of_a_haul_that_shares_its_station(tmp_path):
    folder = survey("repeat_tows", tmp_path, "survey_hauls,station_id,station")
    whole = Chain(folder)
    edit(folder, "hauls", lambda d: d[d.haul_id != 1])
    change = Chain(folder).table("survey_index").biomass_t[0] - whole.table("survey_index").biomass_t[0]
    assert whole.table("survey_haul_influence", "haul_id = '1'").change_t.item() == pytest.approx(change)


@pytest.mark.parametrize(("column", "distance"), [("distance_nm", 2), ("distance_km", 3.704), ("distance_m", 3704)])
def test_a_distance_and_a_date(column, distance, tmp_path):
    """2 miles by a hundredth of one is 0.02 square miles. So 10 kg are 500 t in 1000 square miles."""
    hauls = HAULS.format(f"haul_date,{column},net_width_m,cod_kg", f"15-ene-09,{distance},18.52,10")
    found = Chain(written(tmp_path, hauls)).row("survey_index")
    assert (found.survey_id, found.year, found.biomass_t) == ("2009", 2009, pytest.approx(500))


def test_a_date_beside_a_year_is_not_read(tmp_path):
    written(tmp_path, HAULS.format("year,haul_date,swept_area_nm2,cod_kg", "2009,summer,0.02,10"))
    assert Chain(tmp_path).row("survey_index").year == 2009


def test_samples_are_raised_and_added(tmp_path):
    catches = "haul_id,species,sample_id,sample_kg,raising_factor\n1,cod,x,2,3\n1,cod,y,4,1\n"
    written(tmp_path, HAULS.format("year,swept_area_nm2", "2009,0.02"), catches=catches)
    assert Chain(tmp_path).row("survey_index").biomass_t == pytest.approx((2 * 3 + 4) / 0.02)


def test_missing_columns_are_one_list_with_only_good_guesses(tmp_path):
    with pytest.raises(UserError) as raised:
        Chain(written(tmp_path, "weather,Haul,stratum,swept_area_nm2,cod_kg\nfine,1,a,0.02,10\n"))
    assert "These columns are missing: haul_id; year. The nearest header to haul_id is 'Haul'." in str(raised.value)
    assert "weather" not in str(raised.value)


def test_a_blank_is_named_by_the_users_own_header(tmp_path):
    written(tmp_path, HAULS.format("year,swept_area_nm2,cod_kg", "2009,0.02,10"), "stratum,AREA_KM2\na,\n")
    with pytest.raises(UserError, match="line 2: AREA_KM2 is blank"):
        Chain(tmp_path)


@pytest.mark.parametrize(
    ("text", "month"),
    [
        ("1-ene-09", 1),
        ("1 de marzo de 2009", 3),
        ("01/dez/2009", 12),
        ("1 março 2009", 3),
        ("1er août 2009", 8),
        ("1 juil. 2009", 7),
    ],
)
def test_months_in_other_languages(text, month):
    assert read_dates([text], "auto")[0] == {text: date(2009, month, 1)}


def test_whole_months_are_never_left_out(tmp_path):
    days = [f"{day} {month} 2009" for month in ("jan", "feb", "apr", "ottobre") for day in (1, 2, 3)]
    rows = "".join(f"{number},a,{day},0.02,10\n" for number, day in enumerate(days))
    written(tmp_path, f"haul_id,stratum,haul_date,swept_area_nm2,cod_kg\n{rows}")
    with pytest.raises(UserError, match=r"line 11: .* cannot be read \(ottobre\)") as raised:
        Chain(tmp_path, max_reject_share=0.5)
    assert "max_reject_share" not in str(raised.value)
