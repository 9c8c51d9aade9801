"""Each kind of bad input, and its message."""

import gzip
import io
import re
import zipfile

import pytest
from reader_cases import CATCHES, DRAGS, HAULS, HEADER, ROWS, drags_with, read
from test_reading_formats import workbook

from hake_omp.lib.errors import UserError
from hake_omp.lib.reader import options

INDICES = "year,species,coast,cpue_kg_per_min\n2009,capensis,west,1.5\n"
MAP = "table_name,column_name,header\n"


def refused(folder, files, message, **settings):
    with pytest.raises(UserError, match=re.escape(message)):
        read(folder, files, **settings)


@pytest.mark.parametrize(
    ("column", "value", "reason"),
    [
        ("hake_kg", "-5", "is negative"),
        ("hake_kg", "12 kg", "is not a number"),
        ("hake_kg", "1 2", "is not a number"),
        ("hake_kg", "#REF!", "is not a number"),
        ("hake_kg", "inf", "is not a finite number"),
        ("vessel_code", "30.5", "is not a whole number"),
        ("latitude", "3.5", "is outside the possible range, 22 to 40"),
        ("longitude", "-20.5", "is outside the possible range, 10 to 35"),
        ("effort_min", "NA", "is blank, but is required"),
        ("drag_date", "2009-02-30", "is not a date from 1950 to 2100"),
        ("drag_date", "2009-03-18", "is after its landing_date, 2009-03-17"),
        ("hake_kg", "1'); drop table raw.drags; --", "is not a number"),
    ],
)
def test_a_bad_value_stops_the_reading_or_is_kept_as_a_reject(tmp_path, column, value, reason):
    files = {"drags.csv": drags_with(**{column: value})}
    refused(
        tmp_path, files, f"1 of the 2 rows of drags cannot be used:\n  drags.csv, line 3: {column} {value!r} {reason}"
    )
    con = read(tmp_path, max_reject_share=0.5)
    assert con.sql("from raw.rejected_rows").fetchall() == [("drags", "drags.csv", 3, column, value, reason)]
    assert con.sql("select drag_id, is_rejected from raw.drags order by 1").fetchall() == [("1", False), ("2", True)]


FAULTS = {
    "missing column": (
        {"drags.csv": DRAGS.replace("effort_min", "effort")},
        "drags.csv, line 1: Column effort_min is missing. The nearest header is 'effort'.",
    ),
    "misspelt optional column": (
        {"landings.csv": "landing_id,dne_filet_kg\nL1,5\n"},
        "Optional column dne_fillet_kg seems misspelt. The nearest header is 'dne_filet_kg'.",
    ),
    "missing alternative": (
        {"survey_hauls.csv": HAULS.replace("swept_area_nm2", "km2")},
        "net_width_m; or swept_area_nm2",
    ),
    "column twice": ({"drags.csv": DRAGS.replace("snoek_kg", "Hake KG")}, "two columns could be hake_kg"),
    "no header": ({"drags.csv": "\n".join(ROWS)}, "These columns are missing: drag_id; landing_id;"),
    "empty file": ({"drags.csv": ""}, "drags.csv has no header"),
    "cut-off row": ({"drags.csv": DRAGS[:-12]}, "drags.csv, line 3: the row has 15 cells, but the header has 19"),
    "unquoted decimal comma": ({"drags.csv": drags_with(hake_kg="12,5")}, "line 3: the row has 20 cells"),
    "open quote": ({"drags.csv": DRAGS.replace("1,L1", '1,"L1')}, "drags.csv, line 2: a quotation mark is not closed"),
    "zero byte": ({"drags.csv": DRAGS + "\0"}, "drags.csv, line 4: holds a zero byte"),
    "two decimal marks in a column": (
        {"cpue_indices.csv": INDICES + '2010,capensis,west,2.5\n2011,capensis,west,"1,5"\n'},
        "line 4: cpue_kg_per_min '1,5' is not a number",
    ),
    "unknown code": (
        {"cpue_indices.csv": INDICES.replace("west", "east")},
        "coast 'east' is not one of west, south, combined",
    ),
    "misspelt species": (
        {"survey_hauls.csv": HAULS, "survey_catches.csv": CATCHES.replace("paradoxus", "M. paradoxis")},
        "looks like a misspelling of paradoxus",
    ),
    "decorated species": (
        {"survey_hauls.csv": HAULS, "survey_catches.csv": CATCHES.replace("paradoxus", "capensis (juv)")},
        "is a hake's name with something added",
    ),
    "line break in a value": (
        {"landings.csv": 'landing_id\n"L\n1"\n'},
        "line 2: landing_id 'L\\n1' holds a line break",
    ),
    "repeated key": (
        {"drags/a.csv": DRAGS, "drags/b.csv": f"{HEADER}\n{ROWS[1]}"},
        "drags/b.csv, line 2: drag_id '2' is repeated: it is also at drags/a.csv, line 3",
    ),
    "repeated catch": (
        {"survey_hauls.csv": HAULS, "survey_catches.csv": CATCHES + "W1,1,M. paradoxus,3\n"},
        "must have its own survey_id and haul_id and species.",
    ),
    "same file twice": ({"drags/a.csv": DRAGS, "drags/b.csv": DRAGS}, "drags/b.csv is the same file as drags/a.csv"),
    "same table twice": (
        {"drags.csv": DRAGS, "drags.txt": DRAGS},
        "supplied more than once, as drags.csv and drags.txt",
    ),
    "catch of an unknown haul": (
        {"survey_hauls.csv": HAULS, "survey_catches.csv": CATCHES + "W1,9,capensis,3\n"},
        "survey_catches.csv, line 3: survey_id, haul_id 'W1, 9' is not in survey_hauls",
    ),
    "survey of two years": (
        {"survey_hauls.csv": HAULS + "W1,2,2010,west,summer,new,250,0.025\n"},
        "survey_id W1 has more than one year: 2009 (survey_hauls.csv, line 2) and 2010 (survey_hauls.csv, line 3)",
    ),
    "logbooks and indices": ({"drags.csv": DRAGS, "cpue_indices.csv": INDICES}, "Two different fits cannot be joined"),
    "misnamed table": (
        {"drags.csv": DRAGS, "landing.csv": "x"},
        "landing.csv matches no table, and landings is not supplied",
    ),
    "old workbook": ({"drags/a.csv": DRAGS, "drags/b.xls": "x"}, "drags/b.xls is in a format that cannot be read"),
    "no tables": ({"notes.txt": "x"}, "holds none of the tables"),
    "workbook named as text": ({"drags.csv": workbook(a=[[1]])}, "drags.csv is a workbook or zip file, not text"),
    "damaged workbook": ({"drags.xlsx": DRAGS}, "drags.xlsx cannot be read as a workbook"),
    "damaged gzip": ({"drags.csv.gz": gzip.compress(DRAGS.encode(), mtime=0)[:-20]}, "damaged or incomplete gzip"),
    "damaged parquet": ({"drags.parquet": DRAGS}, "drags.parquet cannot be read as Parquet"),
    "uncalculated formula": (
        {"landings.xlsx": workbook(a=[["landing_id", "dne_pq_kg"], ["L1", "=1+1"]])},
        "the formula in cell B2 has no stored result",
    ),
    "error cell": (
        {"landings.xlsx": workbook(a=[["landing_id", "dne_pq_kg"], ["L1", "#DIV/0!"]])},
        "landings.xlsx, line 2: dne_pq_kg '#DIV/0!' is not a number",
    ),
    "bad column map": (
        {"drags.csv": DRAGS, "column_map.csv": MAP + "drags,hak_kg,x\n"},
        "column_map.csv, line 2: drags has no column hak_kg. Did you mean hake_kg?",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_faults(tmp_path, fault):
    refused(tmp_path, *FAULTS[fault])


def test_no_share_of_rejects_allows_a_repeated_key(tmp_path):
    refused(tmp_path, {"drags.csv": DRAGS + ROWS[0]}, "is repeated", max_reject_share=1)


def test_only_the_first_few_rejects_are_shown(tmp_path):
    refused(
        tmp_path,
        {"landings.csv": "landing_id,dne_pq_kg\n" + "L,-1\n" * 9},
        "line 6: dne_pq_kg '-1' is negative\n  and 4 more",
    )


def test_a_stray_file_is_reported(tmp_path):
    con = read(tmp_path, {"drags.csv": DRAGS, "dragz.csv": DRAGS, ".DS_Store": "x"})
    assert con.sql("select message from raw.input_notices").fetchall() == [
        ("dragz.csv matches no table and was not read. Did you mean drags?",)
    ]


def test_a_missing_folder(tmp_path):
    refused(tmp_path / "nowhere", {}, "does not exist")


def test_the_limit_on_a_line(tmp_path):
    refused(
        tmp_path,
        {"drags.csv": DRAGS + "x" * (options.MAX_LINE_BYTES + 1)},
        "drags.csv, line 4: longer than the limit of 1 MB",
    )


def test_the_limit_on_a_file(tmp_path):
    with (tmp_path / "drags.csv").open("wb") as sparse:
        sparse.truncate(options.MAX_FILE_BYTES + 1)
    refused(tmp_path, {}, "drags.csv is larger than the limit of 8192 MB")


def test_the_limits_on_unpacking(tmp_path):
    filler = b"1,1\n" * (17 * options.MB)
    refused(tmp_path / "a", {"drags.csv.gz": gzip.compress(filler)}, "drags.csv.gz unpacks to more than 64 MB")
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", filler)
    refused(tmp_path / "b", {"drags.xlsx": packed.getvalue()}, "drags.xlsx unpacks to more than 64 MB")
