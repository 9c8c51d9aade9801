"""calculation.xlsx, as any viewer shows it and as LibreOffice recalculates it."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from control_cases import history, indices, procedure
from own_procedures import SOFT_FLOOR, described
from support import recalculate

from hake_omp.calculation.tac.case import Case
from hake_omp.report.workbook import write_calculation

RUN = {"is_demo": False, "run_id": "=1+1"}
OWN = "name: '=SUM(1)'\nbased_on: omp_2010\n"
# The procedure, the indices' slope, and the limit that binds.
CASES = {
    "2006": ("omp_2006", 0.01, "none"),
    "2006 down": ("omp_2006", -0.2, "max_decrease"),
    "2010": ("omp_2010", -0.005, "none"),
    "2010 up": ("omp_2010", 0.1, "max_increase"),
    "2010 sliding": ("omp_2010", -0.1, "max_decrease"),
    "level only": (OWN + "parameters: {w: 0, max_increase: 1}", 0.01, "none"),
    "cap": (OWN + "parameters: {w: 0, max_tac_t: 101000}", 0.05, "max_tac"),
    "floor": (OWN + "parameters: {w: {capensis: 0}, min_tac_t: 99000}", -0.1, "min_tac"),
    "own formula": (SOFT_FLOOR, 0.03, "min_tac"),
    "CPUE excluded": ("omp_2010", -0.005, "none"),
    "fixed": (OWN + "fixed_tac_t: {2020: 123456}", 0, "fixed_tac"),
    "constant": (OWN + "parameters: {w: 0, a_t: 51000, b_t: 0, c_t: 0, max_decrease_when_low: 0.05}", 0, "none"),
}
# The series, the year, and the factor or None for a blank.
EDITS = {
    "edited": ("paradoxus west CPUE", "source == 'cpue' and coast == 'west' and year == 2018", 2018, 1.2),
    "survey blanked": ("paradoxus west survey", "source == 'survey' and coast == 'west' and year == 2019", 2019, None),
    "CPUE blanked": ("paradoxus west CPUE", "source == 'cpue' and coast == 'west' and year == 2016", 2016, None),
}


def case_of(folder, text, slope):
    """Noisy indices, with the south survey missing in three of the last four years."""
    table = indices(slope).query("not (source == 'survey' and coast == 'south' and year in (2016, 2017, 2019))")
    table = table.assign(value=table.value * np.random.default_rng(1).lognormal(0, 0.03, len(table)))
    return Case(described(folder, text).procedure() if "\n" in text else procedure(text), 2020, table, history(2020))


def cells(path):
    book = openpyxl.load_workbook(path, data_only=True)
    return {
        (sheet.title, cell.coordinate): cell.value
        for sheet in book
        for row in sheet
        for cell in row
        if cell.value not in (None, "")
    }


def shown(path):
    rows = {row[0]: row[1] for row in openpyxl.load_workbook(path, data_only=True)["TAC"].values}
    return {"tac_t": rows["TAC, t"], "binding_limit": rows["Limit that bound"]}


@pytest.fixture(scope="module")
def workbooks(tmp_path_factory):
    """Each is saved again by openpyxl, which drops the stored results, so that LibreOffice must compute them."""
    folder, cases = tmp_path_factory.mktemp("workbooks"), {}
    (folder / "bare").mkdir()
    for name, (text, slope, _) in CASES.items():
        cases[name] = case_of(folder, text, slope)
        if name == "CPUE excluded":
            table = cases[name].observed
            cases[name] = replace(
                cases[name], observed=table.assign(is_excluded=table.eval("source == 'cpue' and year == 2017"))
            )
        write_calculation(cases[name], folder / f"{name}.xlsx", RUN)
        openpyxl.load_workbook(folder / f"{name}.xlsx").save(folder / "bare" / f"{name}.xlsx")
    for name, (heading, condition, year, factor) in EDITS.items():
        book, table = openpyxl.load_workbook(folder / "2010.xlsx"), cases["2010"].observed
        column = next(cell.column for row in book["Indices"] for cell in row if str(cell.value).startswith(heading))
        cell = book["Indices"].cell(next(row[0].row for row in book["Indices"] if row[0].value == year), column)
        cell.value = factor and cell.value * factor
        book.save(folder / "bare" / f"{name}.xlsx")
        is_edited = table.eval(f"species == 'paradoxus' and {condition}")
        cases[name] = replace(cases["2010"], observed=table.assign(value=table.value.mask(is_edited, cell.value)))
    recalculate((folder / "bare").iterdir(), folder / "computed")
    return folder, cases


def test_libreoffice_gives_the_products_tac_and_every_stored_result(workbooks):
    folder, cases = workbooks
    for name, (*_, limit) in CASES.items():
        assert shown(folder / "bare" / f"{name}.xlsx")["tac_t"] is None
        expected = {"tac_t": cases[name].outcome()["tac_t"], "binding_limit": limit}
        assert shown(folder / "computed" / f"{name}.xlsx") == expected, name
        assert cells(folder / "computed" / f"{name}.xlsx") == pytest.approx(cells(folder / f"{name}.xlsx")), name

    for name in ("edited", "survey blanked"):
        tac = shown(folder / "computed" / f"{name}.xlsx")["tac_t"]
        assert tac == cases[name].outcome()["tac_t"] != cases["2010"].outcome()["tac_t"]
    assert cases["CPUE blanked"].outcome()["tac_t"] is None
    assert shown(folder / "computed" / "CPUE blanked.xlsx")["tac_t"] == "#N/A"


def test_a_build_stores_its_tac_and_says_that_it_is_simulated(demo):
    assert shown(demo.output / "calculation.xlsx")["tac_t"] == demo.row("tac_recommendation").tac_t
    assert all(
        sheet["A1"].value.startswith("SIMULATED") for sheet in openpyxl.load_workbook(demo.output / "calculation.xlsx")
    )


def test_users_text_stays_text(tmp_path):
    write_calculation(case_of(tmp_path, OWN, 0), tmp_path / "own.xlsx", RUN)
    cell = openpyxl.load_workbook(tmp_path / "own.xlsx")["TAC"]["A1"]
    assert (cell.value, cell.data_type) == ("Hake TAC for 2020, under =SUM(1)", "s")
