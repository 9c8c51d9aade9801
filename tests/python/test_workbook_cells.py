"""What a workbook shows is what is read, or the workbook is refused."""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from reader_cases import HEADER, ROWS, read

from hake_omp.lib.errors import UserError

COLUMNS = HEADER.split(",")


def drags_book(rows=3):
    book = openpyxl.Workbook()
    book.active.append(COLUMNS)
    for number in range(rows):
        book.active.append([number + 1, *ROWS[0].split(",")[1:]])
    return book


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def cell(book, name, row=2):
    return book.active.cell(row, COLUMNS.index(name) + 1)


def column(con, name):
    return [value for (value,) in con.sql(f"select {name} from raw.drags order by source_line").fetchall()]


def notices(con):
    return dict(con.sql("select kind, message from raw.input_notices").fetchall())


@pytest.mark.parametrize(("value", "shown_as"), [(0.1, "0%"), (10, "General"), (10, '0"%"'), ("10 %", "@")])
def test_a_percentage_is_read_as_shown(tmp_path, value, shown_as):
    book = openpyxl.Workbook()
    book.active.append(["year", "kind", "percentage", "reason"])
    book.active.append([2013, "minimum", value, "Because"])
    book.active["C2"].number_format = shown_as
    con = read(tmp_path, {"metarule_decisions.xlsx": saved(book)})
    assert con.sql("select percentage from raw.metarule_decisions").fetchall() == [(10,)]


def test_a_merged_cell_holds_for_each_row_but_a_merged_catch_counts_once(tmp_path):
    book = drags_book(4)
    for name in ("depth_m", "target_species", "snoek_kg"):
        letter = cell(book, name).column_letter
        book.active.merge_cells(f"{letter}2:{letter}4")
    cell(book, "depth_m", 5).value = None
    con = read(tmp_path, {"drags.xlsx": saved(book)})
    assert column(con, "depth_m") == [260.5, 260.5, 260.5, None]
    assert column(con, "target_species") == ["hake"] * 4
    assert column(con, "snoek_kg") == [6, None, None, 6]
    assert "line 2: snoek_kg is merged" in notices(con)["merged_amount"]


def with_formula(*stored):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, COLUMNS)
        sheet.write_row(1, 0, ROWS[0].split(","))
        sheet.write_formula(1, COLUMNS.index("hake_kg"), "=SUM(O2:Q2)", None, *stored)
    return file.getvalue()


def test_a_librarys_stored_zero_is_refused_and_a_real_result_is_read(tmp_path):
    with pytest.raises(UserError, match=r"formula in cell N2 has no stored result\. Open the workbook"):
        read(tmp_path, {"drags.xlsx": with_formula()})
    assert column(read(tmp_path, {"drags.xlsx": with_formula(1743)}), "hake_kg") == [1743]


def test_a_text_formula_with_no_value_is_refused(tmp_path):
    with zipfile.ZipFile(io.BytesIO(with_formula("x"))) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb'<v>x</v>| fullCalcOnLoad="1"', b"", old.read(name)))
    with pytest.raises(UserError, match="formula in cell N2 has no stored result"):
        read(tmp_path, {"drags.xlsx": file.getvalue()})


def test_a_hidden_sheet_is_named(tmp_path):
    book = drags_book(1)
    hidden = book.copy_worksheet(book.active)
    hidden.title, hidden.sheet_state, hidden["A2"] = "old copy", "hidden", 9
    assert (
        "Sheet old copy of drags.xlsx is hidden" in notices(read(tmp_path, {"drags.xlsx": saved(book)}))["hidden_sheet"]
    )


def test_serial_dates_count_from_the_workbooks_own_epoch(tmp_path):
    book = drags_book(1)
    book.epoch = CALENDAR_MAC_1904
    cell(book, "drag_date").value = (datetime.date(2009, 3, 15) - datetime.date(1904, 1, 1)).days
    assert column(read(tmp_path, {"drags.xlsx": saved(book)}), "drag_date") == [datetime.date(2009, 3, 15)]


def test_times_and_durations_in_cells(tmp_path):
    book = drags_book()
    cell(book, "effort_min", 2).value = datetime.time(2, 11)
    cell(book, "effort_min", 3).value = datetime.timedelta(hours=25)
    cell(book, "effort_min", 4).value = None
    for place, (name, value) in enumerate(
        {"start_time": datetime.datetime(2009, 3, 15, 23, 30), "end_time": datetime.time(1, 5)}.items()
    ):
        book.active.cell(1, len(COLUMNS) + 1 + place, name)
        book.active.cell(4, len(COLUMNS) + 1 + place, value)
    assert column(read(tmp_path, {"drags.xlsx": saved(book)}), "effort_min") == [131, 1500, 95]


@pytest.mark.parametrize("ending", ["xls", "xlsm", "ods"])
def test_other_spreadsheets_must_be_saved_as_xlsx(tmp_path, ending):
    with pytest.raises(UserError, match=rf"drags\.{ending} is in a format.*save it as \.xlsx"):
        read(tmp_path, {f"drags.{ending}": b"x"})
