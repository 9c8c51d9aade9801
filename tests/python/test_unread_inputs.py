"""The reader says what it passed over, and stops or warns where that may change a result."""

import openpyxl
import pytest
from reader_cases import CATCHES, DRAGS, HAULS, HEADER, ROWS, read, values

from hake_omp.lib.errors import UserError

TOWS = "survey_id,haul_id,year,coast,season,gear,depth_m,speed_knots,duration_min,net_width_m"
INDICES = "year,coast,season,species,gear,biomass_t\n2005,west,summer,paradoxus,new,300000\n"
LANDINGS = "landing_id,landed_hake_kg,dne_small_kg\nL1,100,1\nL2,200,2\n"


def unread(con):
    return con.sql("select kind, subject, rows from raw.unread order by all").fetchall()


def warnings(con):
    return [message for (message,) in con.sql("select message from raw.input_notices").fetchall()]


def hauls_with(header, cells):
    rows = (f"W1,{n},2009,west,summer,new,250,3.5,30,25,{cell}" for n, cell in enumerate(cells, start=1))
    return {"survey_hauls.csv": "\n".join([f"{TOWS},{header}", *rows]) + "\n", "survey_catches.csv": CATCHES}


@pytest.mark.parametrize(
    ("header", "cells", "column"),
    [
        ("haul_valid", "Y Y N", "valid"),
        ("IsValid", "1 1 0", "valid"),
        ("Performance", "0 0 5", "valid"),
        ("bruikbaar", "ja ja nee", "valid"),
        ("QC", "good good torn", "valid"),
        ("tow_time", "30 31 60", None),
        ("Area swept (sq nm)", "0.02 0.03 0.02", "swept_area_nm2"),
        ("strat_code", "a a b", "stratum"),
        ("haul_valid", "Y Y Y", None),
        ("skipper", "Jan Jan Piet", None),
        ("bottom_temp", "8.1 9.0 7.7", None),
    ],
)
def test_an_ignored_column_is_listed_and_is_a_warning_if_it_could_be_an_absent_one(tmp_path, header, cells, column):
    con = read(tmp_path, hauls_with(header, cells.split()))
    assert unread(con) == [("column", f"survey_hauls.csv, column {header}", 3)]
    assert [f"the column {header} was not read. Is it {column}?" in text for text in warnings(con)] == [True] * bool(
        column
    )


@pytest.mark.parametrize(("header", "is_asked"), [("prime", True), ("filette", True), ("sea_temp", False)])
def test_any_number_could_be_an_absent_mass_unless_its_name_says_otherwise(tmp_path, header, is_asked):
    con = read(tmp_path, {"drags.csv": f"{HEADER},{header}\n{ROWS[0]},12\n{ROWS[1]},14\n"})
    assert ["counts as 0 kg" in text for text in warnings(con)] == [True] * is_asked


def test_a_column_that_is_ignored_by_request_is_listed_but_not_asked_about(tmp_path):
    files = hauls_with("haul_valid", "YN") | {
        "column_map.csv": "table_name,column_name,header\nsurvey_hauls,ignore,haul_valid\n"
    }
    con = read(tmp_path, files)
    assert (unread(con), warnings(con)) == ([("column", "survey_hauls.csv, column haul_valid", 2)], [])


def test_a_column_with_no_header_is_listed_only_if_it_holds_something(tmp_path):
    con = read(tmp_path, {"survey_indices.csv": INDICES.replace("_t\n", "_t,,\n").replace("000\n", "000,checked,\n")})
    assert unread(con) == [("column", "survey_indices.csv, column (number 7)", 1)]


def test_a_mass_that_only_some_files_of_a_table_have_is_a_warning(tmp_path):
    con = read(tmp_path, {"landings/2008.csv": LANDINGS, "landings/2009.csv": "landing_id,landed_hake_kg\nL3,5\n"})
    (warning,) = warnings(con)
    assert "dne_small_kg is in some files of landings, but not in landings/2009.csv" in warning


@pytest.mark.parametrize("row", ["Total,300,3", "TOTAL:,300,3", "Grand total,300,3", "Totaal,300,3", "L1 Total,100,1"])
def test_a_row_of_totals_in_the_landings_is_passed_over(tmp_path, row):
    con = read(tmp_path, {"landings.csv": f"{LANDINGS}{row}\n"})
    assert [landing[:2] for landing in values(con, "landings")] == [("L1", 100), ("L2", 200)]
    assert unread(con) == [("rows", "landings.csv, line 4", 1)]
    assert con.sql("select rows_read, rows_rejected from raw.input_files").fetchall() == [(2, 0)]


@pytest.mark.parametrize(
    ("table", "text", "rows"),
    [
        ("drags", DRAGS + "Total,,,,,,282,,,,,,,13891,734,1574,1277,6,22\n", 2),
        ("drags", DRAGS + ",,,,,Sum,282,,,,,,,13891,734,1574,1277,6,22\n", 2),
        ("catch_history", "year,tac_t,paradoxus_t,capensis_t\n2008,9,5,4\nMean,9,5,4\n", 1),
        ("catch_history", "note,year,tac_t,paradoxus_t,capensis_t\n,2008,9,5,4\nTotal,,9,5,4\n", 1),
        ("survey_strata", "coast,stratum,area_nm2\nwest,a,1\nwest,b,2\nwest,Total,3\n", 2),
    ],
)
def test_a_row_of_totals_is_passed_over_in_any_table(tmp_path, table, text, rows):
    con = read(tmp_path, {f"{table}.csv": text})
    assert len(values(con, table)) == rows
    assert [count for kind, _, count in unread(con) if kind == "rows"] == [1]


def test_data_that_only_use_the_word_total_are_kept(tmp_path):
    files = {
        "survey_strata.csv": "coast,stratum,area_nm2\nwest,total,3\n",
        "survey_hauls.csv": HAULS,
        "survey_catches.csv": CATCHES + "W1,1,total,99\n",
    }
    con = read(tmp_path, files)
    assert (len(values(con, "survey_strata")), len(values(con, "survey_catches")), unread(con)) == (1, 2, [])


def test_a_faulty_row_is_not_taken_for_a_total_because_of_its_comment(tmp_path):
    with pytest.raises(UserError, match="line 2: tac_t '-9' is not above zero"):
        read(tmp_path, {"catch_history.csv": "year,tac_t,paradoxus_t,capensis_t,note\n2008,-9,5,4,total\n"})


@pytest.mark.parametrize("name", ["survey_index.csv", "Survey Indexes.csv", "2012 survey indices.csv", "surveys.csv"])
@pytest.mark.parametrize("template", [{}, {"survey_indices.csv": INDICES.splitlines()[0]}], ids=["", "by a template"])
def test_a_table_under_a_near_name_stops_the_build(tmp_path, name, template):
    with pytest.raises(UserError, match=f"{name} matches no table, and survey_indices is not supplied"):
        read(tmp_path, {"drags.csv": DRAGS, name: INDICES} | template)


def test_a_sheet_under_a_near_name_stops_the_build(tmp_path):
    book = openpyxl.Workbook()
    for title, text in {"landings": LANDINGS, "survey_index": INDICES}.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(tmp_path / "extract.xlsx")
    with pytest.raises(UserError, match=r"extract.xlsx\[survey_index\] matches no table, and survey_indices is not"):
        read(tmp_path)


def test_every_other_file_is_listed_and_only_data_draw_a_warning(tmp_path):
    files = {"biomass.csv": INDICES, "README.md": "Notes", "old.xls": "", "annual_catches.csv": "year,species,catch_t"}
    con = read(tmp_path, {"drags.csv": DRAGS} | files)
    assert unread(con) == [("file", name, None) for name in sorted(files)]
    as_table, as_format = warnings(con)
    assert "biomass.csv matches no table and was not read. It has the columns of survey_indices" in as_table
    assert "old.xls is in a format that cannot be read" in as_format


TWO_YEARS = "year,haul_id,stratum,swept_area_nm2\n2008,1,a,0.02\n2009,1,a,0.02\n2009,2,a,0.02\n"


@pytest.mark.parametrize(
    ("catches", "survey"),
    [("haul_id,species,catch_kg\n2,cod,5\n", "2009"), ("year,haul_id,species,catch_kg\n2008,1,cod,5\n", "2008")],
)
def test_a_catch_that_names_no_survey_takes_that_of_its_haul(tmp_path, catches, survey):
    con = read(tmp_path, {"hauls.csv": TWO_YEARS, "catches.csv": catches})
    assert con.sql("select survey_id, is_rejected from raw.survey_catches").fetchall() == [(survey, False)]


def test_a_catch_that_could_be_of_two_surveys_is_refused(tmp_path):
    with pytest.raises(UserError, match=r"catches.csv, line 3: haul 1 could be in any of the surveys 2008, 2009"):
        read(tmp_path, {"hauls.csv": TWO_YEARS, "catches.csv": "haul_id,species,catch_kg\n2,cod,5\n1,cod,5\n"})


def test_another_genus_is_not_a_misspelt_hake(tmp_path):
    files = {"survey_hauls.csv": HAULS, "survey_catches.csv": CATCHES + "W1,1,Psychrolutes paradoxus,2\n"}
    assert {row[2] for row in values(read(tmp_path, files), "survey_catches")} == {
        "paradoxus",
        "psychrolutes paradoxus",
    }
    for name in ("medium paradoxus", "Merlucius paradoxus"):
        with pytest.raises(UserError, match="is a hake's name with something added"):
            read(tmp_path, {"survey_catches.csv": CATCHES + f"W1,1,{name},2\n"})
