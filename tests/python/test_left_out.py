"""The account of what was left out, its warnings, and the limits on hauls."""

import pandas as pd
import pytest
from pages import parsed, text_of
from reader_cases import write
from support import assert_matches, case, edit, hake_omp, reference

from hake_omp.calculation.inputs.templates import write_templates
from hake_omp.lib.dbt_files.project import project_dir
from verification.chain import Chain

LIMITS = "coast,min_duration_min,max_duration_min,min_speed_knots,max_speed_knots\n"


def survey(folder, species="cod", durations=(30, 30, 60, 60), years=(2020,), **more_files):
    """Each haul sweeps 0.01 nm² of one stratum of 1 000 nm². A short haul catches 1 kg, and a long one 3 kg."""
    rows = [
        f"{year},{n},bay,a,{minutes},0.01,{1 if minutes == 30 else 3}"
        for year in years
        for n, minutes in enumerate(durations[year] if isinstance(durations, dict) else durations)
    ]
    files = {
        "hauls.csv": "\n".join([f"year,haul_id,coast,stratum,duration_min,swept_area_nm2,{species}_kg", *rows]),
        "strata.csv": "coast,stratum,area_nm2\nbay,a,1000\n",
    }
    write(folder, files | {f"{name}.csv": text for name, text in more_files.items()})
    return Chain(folder)


def messages(chain, check):
    return list(chain.table("input_findings", f"check_name = '{check}' and status = 'failed'").message)


@pytest.mark.parametrize(
    ("species", "limits", "biomass_t"),
    [
        ("cod", "", 200),
        ("capensis", "", 100),
        ("cod", ",,45,,", 100),
        ("capensis", "bay,,,,", 200),
        ("capensis", ",0,,,", 200),
        ("cod", ",,45,,\nbay,45,,,", 300),
    ],
)
def test_the_hake_limits_hold_only_for_hake_and_haul_limits_come_first(tmp_path, species, limits, biomass_t):
    # A mean catch of 1, 2 or 3 kg in 0.01 nm², over 1 000 nm².
    assert survey(tmp_path, species, haul_limits=LIMITS + limits).row("survey_index").biomass_t == pytest.approx(
        biomass_t
    )


def test_limits_that_cannot_be_meant_are_named(tmp_path):
    chain = survey(tmp_path, haul_limits=LIMITS + "bay,35,20,,\nbai,20,35,,\n")
    assert "haul_limits.csv, line 2" in chain.stops()[0]
    assert "no haul is on the coast bai" in messages(chain, "limits_unused")[0]


def test_removed_hauls_that_would_move_an_estimate_give_both_estimates(tmp_path):
    chain = survey(tmp_path, "capensis")
    (message,) = messages(chain, "removed_hauls_matter")
    assert "the estimate is 100 t. With the 2 hauls that our rules removed, it would be 200 t." in message
    removed = chain.row("left_out")
    assert (removed.kind, removed.subject, removed.rows, removed.catch_share) == (
        "rows",
        "duration_out_of_range",
        2,
        6 / 8,
    )


def test_removed_hauls_that_move_an_estimate_by_under_a_tenth_are_no_warning(tmp_path):
    # (24 × 1 + 3) ÷ 25 = 1.08.
    assert messages(survey(tmp_path, "capensis", [30] * 24 + [60]), "removed_hauls_matter") == []


def test_a_rule_that_takes_far_more_of_one_survey_is_a_warning(tmp_path):
    usual, odd = [30] * 19 + [60], [30] * 12 + [60] * 8
    chain = survey(tmp_path, "capensis", {2018: usual, 2019: odd, 2020: usual}, (2018, 2019, 2020))
    (message,) = messages(chain, "uneven_removal")
    assert "2019" in message
    assert "removes 8 of 20 hauls (40%). About 5% is usual" in message


def test_a_rule_that_takes_far_more_of_one_year_is_a_warning(worked_input):
    def regrid(drags):
        return drags.assign(grid=drags.grid.mask(drags.drag_date.str.startswith("2009") & (drags.index % 4 == 0), 950))

    edit(worked_input, "drags", regrid)
    found = Chain(worked_input).table("input_findings", "check_name = 'uneven_removal' and table_name = 'drags'")
    assert list(zip(found.subject, found.year, strict=True)) == [("grid_out_of_range", 2009)]


def test_the_account_of_the_worked_case_adds_up(worked):
    left_out = worked.table("left_out")
    drags, hauls = (pd.read_csv(case(f"worked/input/{name}.csv")) for name in ("drags", "survey_hauls"))
    used = worked.query("from drag_audit where is_used")
    removed = left_out.query("kind == 'rows' and table_name == 'drags'")
    assert removed.rows.sum() == len(drags) - len(used)
    assert removed.catch_share.sum() == pytest.approx(1 - used.hake_kg.sum() / drags.hake_kg.sum())
    is_valid = hauls.duration_min.between(20, 35) & hauls.speed_knots.between(3, 3.5)
    assert left_out.query("table_name == 'survey_hauls'").rows.sum() == (~is_valid).sum()

    # The file has the used days alone.
    days = pd.read_csv(case("worked/expected_omp_2010_browns_bank/vessel_days.csv"))
    too_shallow = days.depth_m <= days.coast.map({"west": 200, "south": 100})
    assert left_out.query("kind == 'level'").rows.sum() == too_shallow.sum()

    summary = f"Drags removed: {removed.rows.sum():,}".replace(",", " ")
    assert summary in worked.log
    assert summary in text_of(parsed(worked.output / "report.html"))


def test_failed_tows_under_another_header_are_asked_about(worked_input):
    edit(
        worked_input,
        "survey_hauls",
        lambda hauls: hauls.assign(haul_valid=["N" if n % 20 == 0 else "Y" for n in hauls.index]),
    )
    chain = Chain(worked_input)
    assert "the column haul_valid was not read. Is it valid?" in messages(chain, "ignored_column")[0]
    assert list(chain.table("left_out", "kind = 'column'").subject) == ["survey_hauls.csv, column haul_valid"]


def in_categories(folder, shares):
    """Give the catches of 2012 as these shares of their mass."""

    def split(catches):
        of_2012 = catches[catches.survey_id.str.endswith("2012")]
        parts = [
            of_2012.assign(category=name, catch_kg=(of_2012.catch_kg * share).round(1))
            for name, share in shares.items()
        ]
        return pd.concat([catches.drop(of_2012.index), *parts])

    (folder / "drags.csv").unlink()
    (folder / "landings.csv").unlink()
    edit(folder, "survey_catches", split)
    return Chain(folder)


@pytest.mark.parametrize(
    "shares",
    [
        {"small": 0.3, "large": 0.7, "total": 1},
        {"male": 0.35, "female": 0.45, "juvenile": 0.2, "9": 1},
        {"small": 0.3, "large": 0.7, "": 1},
        {"large": 0.7, "All sizes": 1},
    ],
)
def test_a_category_that_is_the_sum_of_the_others_stops_the_build(worked_input, shares):
    stops = in_categories(worked_input, shares).stops()
    assert len(stops) == 2
    assert all("is the sum of the other categories" in stop and "2012" in stop for stop in stops)


@pytest.mark.parametrize(
    "shares", [{"male": 0.5, "female": 0.5}, {"small": 0.2, "medium": 0.2, "large": 0.6}, {"total": 1}]
)
def test_true_categories_add_up(worked_input, shares):
    chain = in_categories(worked_input, shares)
    assert messages(chain, "total_category") == []
    expected = pd.read_csv(case("worked/expected_omp_2010/survey_index.csv"))
    assert_matches(
        chain.table("survey_index"), expected[["survey_id", "species", "biomass_t"]], ["survey_id", "species"], 1e-3
    )


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"haul_limits": LIMITS + ",100,,,"}, "4 rows are removed by the rule duration_out_of_range"),
        ({"strata": "coast,stratum,area_nm2\nbight,a,1000\n"}, "No stratum is on the coast bay"),
        ({"hauls": "year,haul_id,coast,stratum,swept_area_nm2\n2020,1,bay,a,0.01\n"}, "There are no catches"),
    ],
)
def test_a_run_in_which_nothing_is_usable_fails_with_the_cause(tmp_path, files, cause):
    assert cause in " ".join(survey(tmp_path, **files).table("something_is_usable").problem)


def test_check_says_that_empty_templates_hold_no_data(tmp_path):
    write_templates(tmp_path, project_dir())
    checked = hake_omp("check", "--input", tmp_path)
    assert checked.returncode == 1
    assert "There are no data" in checked.stdout
    assert "Errors: 0" not in checked.stdout


def test_another_fisherys_survey_is_told_when_it_gets_south_africas_areas(tmp_path):
    hauls = "year,haul_id,coast,depth_m,swept_area_nm2,latitude,longitude,cod_kg\n2020,1,west,150,0.01,{},1\n"
    for position, warnings in (("57.1,11.2", 1), (",", 1), ("-32.5,17.2", 0)):
        write(tmp_path, {"hauls.csv": hauls.format(position)})
        assert len(messages(Chain(tmp_path), "assumed_strata")) == warnings


def test_a_survey_alone_speaks_of_no_tac_and_no_hake(survey_alone):
    said = (survey_alone.output / "STATUS.txt").read_text(encoding="utf-8").replace("No TAC was asked for", "", 1)
    assert "Survey biomass of cod, bay, 2020: 200 t." in said
    assert "some of it has no haul" in said
    page = (survey_alone.output / "report.html").read_text(encoding="utf-8").split("<main>")[1]
    assert [word for word in ("TAC", "paradoxus", "capensis", "drag") if word in said or word in page] == []


@pytest.mark.parametrize("name", ["medits_hake", "maine_silver_hake", "scotian_silver_hake", "bc_pacific_hake"])
def test_real_surveys_give_the_expected_biomass_as_they_are_saved(name):
    chain = Chain(reference(f"real/{name}/input"))
    assert chain.stops() == []
    assert_matches(chain.table("survey_index"), pd.read_csv(reference(f"real/{name}/expected.csv")), ["year"])
