"""The reader stops where it would have to guess, only if the result is at stake, and with a remedy that works."""

from datetime import date

import openpyxl
import pandas as pd
import pytest
from reader_cases import CATCHES, DRAGS, HAULS, HEADER, ROWS, drags_with, read, values, write
from remedies import follow
from support import case, copy_of, edit

from hake_omp.lib.errors import UserError
from hake_omp.lib.reader.dates import read_dates
from verification.chain import Chain


def findings(chain):
    return chain.table("input_findings", "status = 'failed' and suite = 'notices' and source_file is not null")


def stop(folder, check_name):
    """The folder's only stop by the reader."""
    (found,) = findings(Chain(folder)).query("severity == 'error'").itertuples()
    assert found.check_name == check_name
    return found


def answered(folder, found, when):
    chain = Chain(folder, **follow("\n".join(found.remedies), folder, when))
    assert findings(chain).query("severity == 'error'").empty
    return chain


def tac(chain):
    return chain.table("tac_recommendation").tac_t.item()


def biomass(chain):
    return list(chain.table("survey_index").sort_values(["survey_id", "species"]).biomass_t)


def stopping(con):
    """The notices that the reader itself does not class as only a warning."""
    return con.sql("select kind, remedies from raw.input_notices where not could_be_real").fetchall()


def warns_only(folder):
    """The reader's findings, none of which may be a stop."""
    found = Chain(folder).table("reader_findings")
    assert found.could_be_real.all()
    return sorted(found.check_name)


@pytest.fixture
def copy(tmp_path):
    return lambda name, to="in": copy_of(case(name), tmp_path / to)


@pytest.fixture(scope="module")
def clean_biomass():
    return biomass(Chain(case("doubtful/clean_hauls")))


@pytest.mark.parametrize(("name", "example"), [("decimal_guess", "'1,006'"), ("decimal_silent", "'1.006'")])
def test_a_mark_among_whole_numbers_stops_until_it_is_named(copy, clean_biomass, name, example):
    folder = copy(f"doubtful/{name}")
    found = stop(folder, "assumed_decimal_mark")
    assert (found.source_file, example in found.message) == ("survey_catches.csv", True)
    assert biomass(answered(folder, found, "marks thousands")) == pytest.approx(clean_biomass)


def indices(*cells):
    rows = (f"{2000 + n},capensis,west,{cell}\n" for n, cell in enumerate(cells))
    return {"cpue_indices.csv": "year,species,coast,cpue_kg_per_min\n" + "".join(rows)}


@pytest.mark.parametrize("cells", ["1.250 0.980", "1.250 2.345", "1.234 2 3.456", "0 0 0 1.234", "125.367 130 98.123"])
@pytest.mark.parametrize("setting", ["auto", "comma"])
def test_ordinary_decimals_are_not_in_doubt_whatever_another_file_needs(tmp_path, cells, setting):
    con = read(tmp_path, indices(*cells.split()), decimal_mark=setting)
    assert ([row[3] for row in values(con, "cpue_indices")], stopping(con)) == (list(map(float, cells.split())), [])


@pytest.mark.parametrize("cells", ["900 45.678 12", "950 1.006 1.120 1.300"])
def test_thousands_are_suspected_where_they_fit_the_whole_numbers(tmp_path, cells):
    assert [kind for kind, _ in stopping(read(tmp_path, indices(*cells.split())))] == ["assumed_decimal_mark"]


def test_a_whole_number_that_is_rejected_for_its_mark_gets_that_remedy(tmp_path):
    with pytest.raises(UserError) as error:
        read(tmp_path, {"other_companies.csv": "company_code;name\n1,005;a\n"})
    assert values(read(tmp_path, **follow(str(error.value), tmp_path, "thousands")), "other_companies")[0][0] == 1005


def test_doubts_about_what_the_tac_does_not_use_stop_nothing(copy):
    folder = copy("doubtful/clean_hauls")
    catches = (folder / "survey_catches.csv").read_text()
    old_survey = "year,species,coast,season,gear,biomass_t\n1990,paradoxus,west,summer,old,200000\n"
    write(
        folder,
        {
            "survey_catches.csv": catches + "W2012,1,kingklip,1.006\n",
            "survey_catches - Copy.csv": catches,
            "survey_catches_monk.csv": "survey_id,haul_id,species,catch_kg\nW2012,1,monk,5\n",
            "survey_catches_lengths.csv": "survey_id,haul_id,species,length_cm,fish\nW2012,1,paradoxus,31,5\n",
            "old surveys.txt": old_survey,
            "survey_indices.csv": old_survey.replace("1990", "1991"),
            "catch_history.csv": "year;tac_t;paradoxus_t;capensis_t\n2005;150,000;;\n2011;128000;101000;26000\n"
            "2012;132000;;\n",
            "recruitment.csv": "year;species;recruitment\n2009;capensis;1,250\n",
            "exclusions_notes.txt": "We agreed on none, for now.\n",
        },
    )
    assert warns_only(folder) == ["assumed_decimal_mark"] * 3 + ["unmatched_file"] * 5


def test_without_a_tac_every_year_and_species_is_the_result(copy):
    folder = copy("doubtful/clean_hauls")
    (folder / "catch_history.csv").unlink()
    write(folder, {"survey_catches_monk.csv": "survey_id,haul_id,species,catch_kg\nW2012,1,monk,5\n"})
    assert stop(folder, "unmatched_file").source_file == "survey_catches_monk.csv"


def test_a_column_of_failed_hauls_stops_until_it_is_mapped_or_ignored(copy):
    folder, ignored, twin = (copy("doubtful/valid_unread", to) for to in "abc")
    found = stop(folder, "ignored_column")
    assert found.full_name == "ignored_column:survey_hauls.csv:performance"
    edit(twin, "survey_hauls", lambda hauls: hauls.drop(columns="performance"))
    with_torn_nets = tac(Chain(twin))
    assert tac(answered(ignored, found, "something else")) == pytest.approx(with_torn_nets)

    hauls = pd.read_csv(folder / "survey_hauls.csv")
    hauls.assign(valid=hauls.pop("performance") == "good").to_csv(twin / "survey_hauls.csv", index=False)
    assert tac(answered(folder, found, "performance is valid")) == pytest.approx(tac(Chain(twin)))
    assert tac(Chain(twin)) - with_torn_nets == pytest.approx(1473, abs=1)


def hauls_with(header, cells):
    rows = (f"W1,{n},2009,west,summer,new,250,0.025,{cell}\n" for n, cell in enumerate(cells.split(","), start=1))
    return {"survey_hauls.csv": f"{HAULS.splitlines()[0]},{header}\n" + "".join(rows)}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("OK", "Y,Y,N"),
        ("net_damaged", "0,0,1"),
        ("net_damaged", "no,no,yes"),
        ("Performance", "0,0,5"),
        ("status", "1,1,2"),
        ("foul", ",,x"),
        ("QC", "ok,good,void"),
    ],
)
def test_the_printed_rows_read_any_marks_of_a_failed_haul_the_right_way_round(tmp_path, header, cells):
    ((_, remedies),) = stopping(read(tmp_path, hauls_with(header, cells)))
    follow("\n".join(remedies), tmp_path, f"{header} is valid")
    assert read(tmp_path).sql("select haul_id from raw.survey_hauls where valid is false").fetchall() == [("3",)]


@pytest.mark.parametrize(
    ("header", "cells"), [("daylight", "Y,N,Y,N"), ("quality", "ok,good,ok"), ("quarter", "1,1,1")]
)
def test_a_column_that_would_change_nothing_stops_nothing(tmp_path, header, cells):
    assert stopping(read(tmp_path, hauls_with(header, cells))) == []


def test_failed_hauls_in_a_year_that_the_tac_does_not_use_stop_nothing(copy):
    folder = copy("doubtful/clean_hauls")

    def with_an_old_survey(hauls):
        old = hauls[hauls.survey_id == "W2006"].assign(survey_id="W1995", year=1995, performance="torn")
        return pd.concat([hauls.assign(performance="good"), old])

    edit(folder, "survey_hauls", with_an_old_survey)
    assert warns_only(folder) == ["ignored_column"]


@pytest.mark.parametrize(("header", "is_stop"), [("PQ", True), ("skate kg", True), ("gross_tonnage", False)])
def test_a_number_in_the_logbooks_stops_only_if_it_seems_to_be_a_catch(tmp_path, header, is_stop):
    con = read(tmp_path, {"drags.csv": f"{HEADER},{header}\n{ROWS[0]},12\n{ROWS[1]},14\n"})
    assert bool(stopping(con)) == is_stop


@pytest.mark.parametrize(
    ("cells", "is_stop"), [("deep,deep,shallow", True), ("deep,deep,", False), ("13,13,14", False)]
)
def test_an_unread_stratum_stops_only_if_it_would_move_a_haul(tmp_path, cells, is_stop):
    strata = "coast,stratum,area_nm2,above_m,up_to_m\nwest,shallow,10,0,200\nwest,deep,10,200,500\n"
    write(tmp_path, hauls_with("strat_code", cells) | {"survey_strata.csv": strata})
    assert list(Chain(tmp_path).table("reader_findings").could_be_real) == [not is_stop]


def assert_gives_expected(chain, name):
    expected, found = pd.read_csv(case(f"surveys/{name}/expected.csv")), chain.table("survey_index").sort_values("year")
    assert found[["biomass_t", "se_t"]].to_numpy() == pytest.approx(
        expected[["biomass_t", "se_t"]].to_numpy(), abs=0.06
    )


def test_repeated_tows_stop_until_the_station_is_mapped_or_ignored(copy):
    folder, ignored = copy("surveys/repeat_tows/input"), copy("surveys/repeat_tows/input", "ignored")
    found = stop(folder, "ignored_column")
    assert_gives_expected(answered(folder, found, "is station_id"), "repeat_tows")
    hauls = pd.read_csv(folder / "hauls.csv").query("year == 2018")
    densities = (hauls.lingcod_kg / hauls.swept_area_km2).groupby(hauls.stratum).mean()
    areas = pd.read_csv(folder / "strata.csv").set_index("stratum").area_km2
    assert biomass(answered(ignored, found, "something else"))[0] == pytest.approx(densities @ areas / 1000)


def test_a_subsample_stops_until_its_mass_is_mapped_or_its_factor_ignored(copy):
    folder, ignored, twin = (copy("surveys/subsampled/input", to) for to in "abc")
    (found,) = Chain(folder).table("input_findings", "severity = 'error' and status = 'failed'").itertuples()
    assert found.check_name == "raising_factor_not_applied"
    assert_gives_expected(answered(folder, found, "only the sample"), "subsampled")
    edit(twin, "survey_catches", lambda catches: catches.drop(columns="raising_factor"))
    assert biomass(answered(ignored, found, "whole catch")) == pytest.approx(biomass(Chain(twin)))


def test_an_unread_raising_factor_stops_until_it_is_mapped(copy):
    folder = copy("surveys/subsampled/input")
    edit(folder, "survey_catches", lambda catches: catches.rename(columns={"raising_factor": "RF"}))
    assert_gives_expected(answered(folder, stop(folder, "ignored_column"), "only samples"), "subsampled")


@pytest.mark.parametrize("name", ["survey_indices_2010.csv", "new.xlsx", "latest.parquet", "survey_indices 2010/a.csv"])
def test_a_year_in_a_stray_file_stops(copy, name):
    folder = copy("doubtful/stray_year")
    rows = pd.read_csv(folder / "survey_indices_2010.csv")
    (folder / "survey_indices_2010.csv").unlink()
    (path := folder / name).parent.mkdir(exist_ok=True)
    {".csv": rows.to_csv, ".xlsx": rows.to_excel, ".parquet": rows.to_parquet}[path.suffix](path, index=False)
    found = Chain(folder).table("reader_findings", "not could_be_real")
    assert list(zip(found.check_name, found.source_file, strict=True)) == [("unmatched_file", name.split("/")[0])]


def test_a_stray_year_that_is_added_to_its_table_is_used(copy):
    folder = copy("doubtful/stray_year")
    assert "add them to survey_indices.csv" in stop(folder, "unmatched_file").remedies[0]
    without = tac(Chain(folder))
    edit(folder, "survey_indices", lambda rows: pd.concat([rows, pd.read_csv(folder / "survey_indices_2010.csv")]))
    assert (tac(Chain(folder)) - without, warns_only(folder)) == (pytest.approx(1574, abs=1), ["unmatched_file"])


@pytest.mark.parametrize(
    ("name", "text", "is_stop"),
    [
        ("drags/2010.dat", DRAGS, True),
        ("drags/2010.sas7bdat", "SAS FILE\0", True),
        ("drags/2009.csv.bak", DRAGS, False),
        ("drags/how.text", "Made on Monday.\nAsk Jan.\n", False),
        ("drags_2010.xls", "", True),
        ("last_year/drags.csv", drags_with(drag_id="7"), False),
    ],
)
def test_other_files_stop_only_if_they_seem_to_be_part_of_a_table(tmp_path, name, text, is_stop):
    assert bool(stopping(read(tmp_path, {"drags/2009.csv": DRAGS, name: text}))) == is_stop


def test_a_hidden_sheet_stops_until_it_is_deleted(copy):
    folder = copy("doubtful/hidden_sheet")
    assert stop(folder, "hidden_sheet").source_file == "exclusions.xlsx[proposed, not agreed]"
    with_draft, book = tac(Chain(folder)), openpyxl.load_workbook(folder / "exclusions.xlsx")
    book["proposed, not agreed"]["B2"] = 1990
    book.save(folder / "exclusions.xlsx")
    assert warns_only(folder) == ["hidden_sheet"]
    del book["proposed, not agreed"]
    book.save(folder / "exclusions.xlsx")
    assert (tac(Chain(folder)) - with_draft, warns_only(folder)) == (pytest.approx(950, abs=1), [])


@pytest.mark.parametrize(("rows", "is_stop"), [([ROWS[0].split(",")] * 2, True), ([["Checked by"], ["Jan"]], False)])
def test_a_sheet_with_no_header_stops_if_it_is_like_the_data(tmp_path, rows, is_stop):
    book = openpyxl.Workbook()
    for line in DRAGS.splitlines():
        book.active.append(line.split(","))
    other = book.create_sheet("more")
    for row in rows:
        other.append(row)
    book.save(tmp_path / "drags.xlsx")
    assert bool(stopping(read(tmp_path))) == is_stop


@pytest.mark.parametrize(("kg", "is_stop"), [(900, True), (0, False)])
def test_a_catch_that_is_merged_over_hauls_stops_unless_it_is_nothing(tmp_path, kg, is_stop):
    book = openpyxl.Workbook()
    for row in (
        ["haul_id", "year", "depth_m", "swept_area_nm2", "cod_kg"],
        [1, 2009, 90, 0.02, kg],
        [2, 2009, 95, 0.02],
    ):
        book.active.append(row)
    book.active.merge_cells("E2:E3")
    book.save(tmp_path / "hauls.xlsx")
    assert [kind for kind, _ in stopping(read(tmp_path))] == ["merged_amount"] * is_stop


@pytest.mark.parametrize(("cells", "is_stop"), [("yes,no", True), ("yes,yes", False)])
def test_a_column_that_only_some_files_have_stops_if_it_changes_a_row(tmp_path, cells, is_stop):
    files = {
        "survey_hauls/a.csv": hauls_with("valid", cells)["survey_hauls.csv"],
        "survey_hauls/b.csv": HAULS.replace("W1", "W2"),
    }
    assert [kind for kind, _ in stopping(read(tmp_path, files))] == ["uneven_columns"] * is_stop


def test_a_survey_over_the_new_year_stops_until_it_has_a_year(tmp_path):
    hauls = "haul_id,haul_date,depth_m,swept_area_nm2\n1,2008-12-30,90,0.02\n2,2009-01-02,95,0.02\n"
    assert [kind for kind, _ in stopping(read(tmp_path, {"hauls.csv": hauls}))] == ["survey_spans_new_year"]
    con = read(tmp_path, {"hauls.csv": hauls.replace("nm2", "nm2,year").replace("0.02", "0.02,2009")})
    assert (con.sql("select distinct survey_id from raw.survey_hauls").fetchall(), stopping(con)) == ([("2009",)], [])


@pytest.mark.parametrize("word", ["#N/A", "?", "NA", " - ", "null"])
def test_only_an_empty_cell_widens_an_exclusion(tmp_path, word):
    rows = f"reason,company_code,vessel_code,decided_by\nWhole fleet,7,,?\nMisreported,4321,{word},\n"
    con = read(tmp_path, {"drags.csv": DRAGS, "exclusions.csv": rows})
    ((kind, facts, words),) = con.sql(
        "select kind, facts, message || remedies::varchar from raw.input_notices"
    ).fetchall()
    assert (kind, facts, "4321" in words) == ("unclear_exclusion", ["3", "vessel_code"], False)


def test_an_unclear_haul_stops_until_it_is_filled_in(copy):
    folder, twin = copy("doubtful/clean_hauls"), copy("doubtful/clean_hauls", "twin")
    write(folder, {"exclusions.csv": "reason,survey_id,haul_id\nTorn,W2012,?\n"})
    assert stop(folder, "unclear_exclusion").full_name == "unclear_exclusion:exclusions.csv:2:haul_id"
    write(folder, {"exclusions.csv": "reason,survey_id,haul_id\nTorn,W2012,4\n"})
    for table in ("survey_hauls", "survey_catches"):
        edit(twin, table, lambda rows: rows[(rows.survey_id != "W2012") | (rows.haul_id.astype(int) != 4)])
    assert (tac(Chain(folder)), warns_only(folder)) == (pytest.approx(tac(Chain(twin))), [])


@pytest.mark.parametrize(
    ("moment", "day"),
    [
        ("2008-12-31T22:00:00Z", date(2009, 1, 1)),
        ("2009-03-14 23:59:59.5+00:00", date(2009, 3, 15)),
        ("14/03/2009 10:30 PM UTC", date(2009, 3, 15)),
        ("2009-03-14T21:59:00Z", date(2009, 3, 14)),
        ("2009-03-14 22:00", date(2009, 3, 14)),
        ("2009-03-14T23:00:00+02:00", date(2009, 3, 14)),
    ],
)
def test_a_moment_in_utc_takes_its_date_in_south_africa(moment, day):
    assert read_dates([moment], "auto")[0] == {moment: day}


@pytest.mark.parametrize(
    ("name", "text", "units"),
    [
        ("drags.csv", DRAGS, ",,,,,dd/mm/yyyy,min,,,m,,°S,°E,kg,kg,kg,kg,kg,kg"),
        ("survey_hauls.csv", HAULS, ",,,,,,(m),nm2"),
    ],
)
def test_a_row_of_units_is_called_a_second_row_of_the_header(tmp_path, name, text, units):
    with pytest.raises(UserError, match=f"{name}, line 2: is a second row of the header") as error:
        read(tmp_path, {name: text.replace("\n", f"\n{units}\n", 1)})
    assert len(str(error.value).splitlines()) == 2


@pytest.mark.parametrize("missing", ["NA", "#N/A", "-", ""])
def test_a_first_row_whose_only_number_is_missing_is_not_called_a_header(tmp_path, missing):
    with pytest.raises(UserError, match=r"landing_catches.csv, line 2: mass_kg"):
        read(tmp_path, {"landing_catches.csv": f"landing_id,product_code,mass_kg\nL1,HG,{missing}\nL2,HG,50\n"})


def test_the_printed_share_lets_a_few_rejects_pass(tmp_path):
    rows = "".join(f"L{number},{number - 1}\n" for number in range(30))
    with pytest.raises(UserError) as error:
        read(tmp_path, {"landings.csv": f"landing_id,landed_hake_kg\n{rows}"})
    share = float(follow(str(error.value), tmp_path, "go on without")["max_reject_share"])
    assert len(values(read(tmp_path, max_reject_share=share), "landings")) == 30


def catch_rows(*rows):
    header = "survey_id,haul_id,species,catch_kg,length_cm,sex\n"
    return {"survey_hauls.csv": HAULS, "survey_catches.csv": header + "".join(f"W1,1,cod,{row}\n" for row in rows)}


def test_rows_that_repeat_the_whole_catch_are_never_offered_a_longer_key(tmp_path):
    with pytest.raises(UserError, match="3 of these rows also repeat the mass") as error:
        read(tmp_path, catch_rows("9,20,f", "9,21,f", "9,22,f", "4,20,m", "4,21,m"))
    assert "sample_id" not in str(error.value)


def test_parts_of_a_catch_are_offered_the_column_that_tells_them_apart(tmp_path):
    with pytest.raises(UserError) as error:
        read(tmp_path, catch_rows("9,20,f", "4,20,m"))
    follow(str(error.value), tmp_path, "separate part")
    assert read(tmp_path).sql("select sum(catch_kg), max(sample_id) from raw.survey_catches").fetchall() == [(13, "m")]


def test_a_header_in_another_unit_is_not_offered_a_row_that_would_misread_it(tmp_path):
    with pytest.raises(UserError, match="convert it from t to kg") as error:
        read(tmp_path, {"survey_hauls.csv": HAULS, "survey_catches.csv": CATCHES.replace("catch_kg", "catch_t")})
    assert "add to column_map" not in str(error.value)


def test_all_the_faults_of_a_folder_come_at_once_with_their_rows(tmp_path):
    files = {
        "drags.csv": DRAGS.replace("effort_min", "effort"),
        "cpue_indices/a.csv": "year,species,coast,cpue\n",
        "landings.csv": "landing_id,landed_hake_kg\nL1,5\nL1,5\nL2,-1\n",
        "survey_hauls.csv": HAULS.replace("swept_area_nm2", "swept area (sq km)"),
        "exclusions.csv": "reason,year,vessel\nMisreported,2009,30\n",
    }
    with pytest.raises(UserError, match=r"(?s)line 4: landed_hake_kg '-1'.*line 3: landing_id 'L1' is rep") as error:
        read(tmp_path, files)
    for when in ("is effort_min", "is cpue_kg_per_min", "is swept_area", "is vessel_code"):
        follow(str(error.value), tmp_path, when)
    con = read(tmp_path, {"landings.csv": "landing_id\nL1\n"})
    found = "select max(effort_min), max(swept_area_km2), max(e.vessel_code)"
    assert con.sql(f"{found} from raw.drags, raw.survey_hauls, raw.exclusions as e").fetchall() == [(151, 0.025, 30)]
