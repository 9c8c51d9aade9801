"""Ordinary files, however they were saved, give the clean file's values."""

import gzip
import io
import re
from datetime import date

import openpyxl
import pandas as pd
import pytest
from reader_cases import CATCHES, DRAGS, HAULS, HEADER, ROWS, drags_with, read, values

from hake_omp.lib.errors import UserError
from hake_omp.lib.reader.dates import AmbiguousDatesError, read_dates
from hake_omp.runs.formats.resaving import resave_table


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return read(tmp_path_factory.mktemp("clean"), {"drags.csv": DRAGS})


def test_the_clean_file(clean):
    found = clean.sql(
        "select drag_id, drag_date, depth_m, target_species, hake_kg, snoek_kg, source_line from raw.drags"
    )
    assert found.order("drag_id").fetchall() == [
        ("1", date(2009, 3, 15), 260.5, "hake", 1743, 6, 2),
        ("2", date(2009, 3, 4), None, "m", 12148.25, None, 3),
    ]


def dates_as(pattern):
    return re.sub(r"\d{4}-\d\d-\d\d", lambda found: date.fromisoformat(found[0]).strftime(pattern), DRAGS)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def typed():
    return pd.read_csv(io.StringIO(DRAGS), parse_dates=["landing_date", "drag_date"])


def typed_rows():
    return typed().astype(object).where(typed().notna(), None).to_numpy().tolist()


COMMAS = DRAGS.replace(",", ";").replace(".", ",")
VARIANTS = {
    "byte-order mark": DRAGS.encode("utf-8-sig"),
    "UTF-16": DRAGS.replace(",", "\t").encode("utf-16"),
    "UTF-16, big-endian": ("\ufeff" + DRAGS).encode("utf-16-be"),
    "Windows-1252": ("Sleepnette vir März\n" + DRAGS).encode("cp1252"),
    "semicolons": DRAGS.replace(",", ";"),
    "decimal commas": COMMAS,
    "spaces in thousands": COMMAS.replace("1743", "1 743").replace("12148", "12\xa0148"),
    "points in thousands": COMMAS.replace("1743", "1.743").replace("12148", "12.148"),
    "commas in thousands": DRAGS.replace("1743", '"1,743"').replace("12148.25", '"12,148.25"'),
    "a column that Excel left as text": COMMAS.replace("1,6", "1.6").replace(";2,1;", ";2.1;"),
    "title and empty rows": "Hake drags, 2009\n\nsep=,\n" + DRAGS.replace("\n", "\n\n") + ",,,\n",
    "row of empty cells": DRAGS + "," * 18 + "\n",
    "CRLF": DRAGS.replace("\n", "\r\n"),
    "CR": DRAGS.replace("\n", "\r"),
    "mixed line endings": DRAGS.replace("\n", "\r\n", 1).rstrip(),
    "spelled-out headers": DRAGS.replace(HEADER, HEADER.replace("_", " ").title().replace(" Kg", " (kg)")),
    "padded and quoted cells": "\n".join(", ".join(f'" {c} "' for c in line.split(",")) for line in DRAGS.splitlines()),
    "reordered and extra columns": "\n".join(
        ",".join(["x", *line.split(",")[::-1], ""]) for line in DRAGS.splitlines()
    ),
    "words for blank": drags_with(depth_m="#N/A", snoek_kg=" null "),
    "NaN for blank": drags_with(depth_m="NaN", snoek_kg="-"),
    "whole numbers as decimals": drags_with(drag_id="2.0", vessel_code="30.00"),
    "hake spelled out": DRAGS.replace(",H,", ",Hake,"),
    "2009/03/15": dates_as("%Y/%m/%d"),
    "15/03/2009": dates_as("%d/%m/%Y"),
    "03/15/09": dates_as("%m/%d/%y"),
    "Excel serials": DRAGS.replace("2009-03-17", "39889")
    .replace("2009-03-15", "39887.5")
    .replace("2009-03-04", "39876"),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_text_variants(tmp_path, clean, name):
    assert values(read(tmp_path, {"drags.csv": VARIANTS[name]})) == values(clean)


@pytest.mark.parametrize(
    "files",
    [
        lambda: {" DRAGS.TXT": DRAGS},
        lambda: {"drags.csv.gz": gzip.compress(DRAGS.encode())},
        lambda: {"drags.parquet": typed().to_parquet()},
        lambda: {
            "drags.xlsx": workbook(notes=[["Extract of 2009"]], data=[["Title"], [], HEADER.split(","), *typed_rows()])
        },
        lambda: {
            "drags.xlsx": workbook(a=[HEADER.split(","), typed_rows()[0]], b=[HEADER.split(","), ROWS[1].split(",")])
        },
        lambda: {
            "drags/year=1/[a]*.csv": f"{HEADER}\n{ROWS[0]}",
            "drags/it's b.csv": f"x,{HEADER}\n1,{ROWS[1]}",
            "drags/~$b.xlsx": "x",
        },
        lambda: {
            "drags.csv": DRAGS.replace("hake_kg", "Stokvis"),
            "column_map.csv": "table_name,column_name,header\ndrags,hake_kg,stokvis",
        },
    ],
    ids=["file name", "gzip", "parquet", "workbook", "a sheet a year", "folder", "column map"],
)
def test_other_formats(tmp_path, clean, files):
    assert values(read(tmp_path, files())) == values(clean)


def test_codes_and_identifiers_in_any_spelling(tmp_path):
    hauls = HAULS + "W1,02,2009,West Coast,SUMMER, New ,250,0.025\nW2,1,2009,SC,Autumn,old,250,0.025\n"
    catches = CATCHES + "w1,2,M. paradoxus,1\nW2,1,Merluccius  Capensis,1\nW2,1,Genypterus capensis,1\n"
    con = read(tmp_path, {"Survey Hauls.csv": hauls, "survey-catches.csv": catches})
    assert [row[3:6] for row in values(con, "survey_hauls")] == [("west", "summer", "new")] * 2 + [
        ("south", "autumn", "old")
    ]
    assert [row[:3] for row in values(con, "survey_catches")] == [
        ("W1", "02", "paradoxus"),
        ("W1", "1", "paradoxus"),
        ("W2", "1", "capensis"),
        ("W2", "1", "genypterus capensis"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "2009-3-15",
        "2009.03.15",
        "20090315",
        "15-Mar-09",
        "15MAR2009",
        "15 Maart 2009",
        "March 15th, 2009",
        "Sunday, 15 March 2009",
        "2009-03-15T06:30:00Z",
        "2009/03/15 6:30 PM",
        "39887",
    ],
)
def test_date_spellings(text):
    assert read_dates([text], "auto")[0] == {text: date(2009, 3, 15)}


@pytest.mark.parametrize(
    "text", ["2009-02-30", "2009", "2009-03", "15/03", "150309", "0209-03-15", "soon", "March 2009"]
)
def test_what_is_no_date(text):
    assert read_dates([text], "auto")[0] == {text: None}


def test_which_end_a_two_digit_year_is_at():
    assert read_dates(["09/03/01", "09/03/28"], "auto")[0]["09/03/01"] == date(2009, 3, 1)
    assert read_dates(["01/03/09", "28/03/09"], "auto")[0]["01/03/09"] == date(2009, 3, 1)
    with pytest.raises(AmbiguousDatesError, match="dmy or mdy or ymd"):
        read_dates(["05-03-24"], "auto")
    with pytest.raises(AmbiguousDatesError, match="mixes dmy and mdy"):
        read_dates(["13/03/2009", "03/14/2009"], "auto")


def test_date_order_is_settled_by_each_files_evidence_and_then_by_the_setting(tmp_path):
    unclear = f"{HEADER}\n" + ROWS[1].replace("2009-03-17", "12/12/2009").replace("2009-03-04", "03/04/2009")
    clear = f"{HEADER}\n" + ROWS[0].replace("2009-03-17", "03/17/2009").replace("2009-03-15", "03/04/2009")
    files = {"drags/a.csv": clear, "drags/b.csv": unclear}
    with pytest.raises(
        UserError,
        match=r"drags/b.csv, line 2: '03/04/2009': nothing in the file says .*\n.*2009-04-03, set date_order=dmy",
    ):
        read(tmp_path, files)
    assert [row[4] for row in values(read(tmp_path, date_order="dmy"))] == [date(2009, 3, 4), date(2009, 4, 3)]


@pytest.mark.parametrize(
    ("history", "mark"),
    [
        ("year;tac_t;paradoxus_t;capensis_t\n2012;132.000;;\n", "comma"),
        ('year,tac_t,paradoxus_t,capensis_t\n2012,"132,000"\n', "point"),
    ],
)
def test_an_unsettled_thousands_mark_is_never_read_silently(tmp_path, history, mark):
    notices = "select kind, column_name, lines from raw.input_notices"
    assert read(tmp_path, {"catch_history.csv": history}).sql(notices).fetchall() == [
        ("assumed_decimal_mark", "tac_t", [2])
    ]
    con = read(tmp_path, decimal_mark=mark)
    assert (values(con, "catch_history")[0][1], con.sql(notices).fetchall()) == (132_000, [])


def test_lines_are_those_of_the_file(tmp_path):
    text = f'Title\n\n{HEADER},note\n{ROWS[0]},"two\nlines"\n\n{ROWS[1]},\n'
    assert read(tmp_path, {"drags.csv": text}).sql("select source_line from raw.drags order by drag_id").fetchall() == [
        (4,),
        (7,),
    ]


def test_lines_are_right_in_a_file_of_several_batches(tmp_path):
    rest = ROWS[0].split(",", 1)[1]
    con = read(tmp_path, {"drags.csv": HEADER + "".join(f"\n{line},{rest}" for line in range(2, 120_002))})
    assert con.sql("select count(*) from raw.drags where cast(drag_id as bigint) = source_line").fetchall() == [
        (120_000,)
    ]


def joined_extracts(first_encoding, second_encoding):
    header, first, second = DRAGS.replace(",L1,", ",Môrester 1,").splitlines(keepends=True)
    return (header + first).encode(first_encoding) + second.encode(second_encoding)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_an_accent_is_read_even_far_down_a_file(tmp_path, encoding):
    rows = "".join(f"L{number},5\n" for number in range(150_000))
    con = read(tmp_path, {"landings.csv": f"landing_id,dne_pq_kg\n{rows}Môrester,7\n".encode(encoding)})
    assert con.sql("select landing_id from raw.landings where dne_pq_kg = 7").fetchall() == [("Môrester",)]


@pytest.mark.parametrize("encodings", [("utf-8", "cp1252"), ("utf-8-sig", "cp1252"), ("cp1252", "utf-8")])
def test_two_encodings_are_refused_unless_the_file_is_from_the_archive(tmp_path, encodings):
    with pytest.raises(UserError, match=r"drags\.csv has two encodings: line [12] is in .* and line 3 is in"):
        read(tmp_path, {"drags.csv": joined_extracts(*encodings)})
    resave_table(tmp_path / "drags.csv")
    assert read(tmp_path).sql("select landing_id from raw.drags").fetchall() == [("Môrester 1",)] * 2


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf_16_needs_its_mark_unless_the_file_is_from_the_archive(tmp_path, clean, encoding):
    with pytest.raises(UserError, match=r"drags\.csv, line 1: holds a zero byte.*UTF-8"):
        read(tmp_path, {"drags.csv": DRAGS.encode(encoding)})
    resave_table(tmp_path / "drags.csv")
    assert values(read(tmp_path)) == values(clean)
