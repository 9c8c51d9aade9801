"""Files as Excel and other programs really save them: escapes, time zones, and workbooks that cannot be read."""

import io
import zipfile

import duckdb
import pandas as pd
import pytest
import xlsxwriter
from reader_cases import DRAGS, read

from hake_omp.lib.errors import UserError


def write_landings(path):
    """XlsxWriter stores a carriage return as Excel does, as _x000D_."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("landings")
        sheet.write_row(0, 0, ["Landing\r\nid", "Landed\r\nhake kg"])
        sheet.write_row(1, 0, ["L1\r\n", 500])


def test_a_header_or_a_value_with_an_escape_is_read(tmp_path):
    write_landings(tmp_path / "landings.xlsx")
    query = "select landing_id, landed_hake_kg from raw.landings"
    assert read(tmp_path).sql(query).fetchall() == [("L1", 500)]
    exported = {"landings.csv": "landing_id,Landed_x000D_ hake kg\nL1,500\n"}
    assert read(tmp_path / "exported", exported).sql(query).fetchall() == [("L1", 500)]


def dates_read(folder, zone, machine_zone, moved_to=None):
    drags = pd.read_csv(io.StringIO(DRAGS))
    moments = pd.to_datetime(drags.drag_date).dt.tz_localize(zone)
    drags.assign(drag_date=moments.dt.tz_convert(moved_to or zone)).to_parquet(folder / "drags.parquet")
    con = read(folder, con=duckdb.connect().execute(f"set TimeZone = '{machine_zone}'"))
    dates = [str(day) for (day,) in con.sql("select drag_date from raw.drags order by drag_id").fetchall()]
    return dates, [kind for (kind,) in con.sql("select kind from raw.input_notices").fetchall()]


@pytest.mark.parametrize("machine_zone", ["UTC", "America/Los_Angeles", "Pacific/Auckland"])
@pytest.mark.parametrize("zone", ["Africa/Johannesburg", "+02:00", "America/St_Johns", "UTC"])
def test_a_date_is_the_date_where_it_was_recorded(tmp_path, zone, machine_zone):
    assert dates_read(tmp_path, zone, machine_zone) == (["2009-03-15", "2009-03-04"], [])


def test_local_midnights_that_were_saved_in_utc_take_their_date_in_south_africa(tmp_path):
    assert dates_read(tmp_path, "Africa/Johannesburg", "UTC", moved_to="UTC") == (["2009-03-15", "2009-03-04"], [])


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: change(name, archive.read(name)) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            if content:
                archive.writestr(name, content)


def as_strict(_, content):
    transitional = b"schemas.openxmlformats.org/%s/2006/"
    for part in (b"officeDocument", b"spreadsheetml"):
        content = content.replace(transitional % part, b"purl.oclc.org/ooxml/%s/" % part)
    return content


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: rewritten(path, as_strict), "Strict Open XML"),
        (lambda path: rewritten(path, lambda name, content: None if "sheet1" in name else content), "sheet landings"),
        # A workbook with a password is stored in Office's older container.
        (lambda path: path.write_bytes(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600)), "has a password"),
    ],
)
def test_a_workbook_of_several_tables_that_cannot_be_read_says_why(tmp_path, spoil, cause):
    write_landings(tmp_path / "extract.xlsx")
    spoil(tmp_path / "extract.xlsx")
    with pytest.raises(UserError, match=f"extract.xlsx .*{cause}"):
        read(tmp_path, {"drags.csv": DRAGS})
