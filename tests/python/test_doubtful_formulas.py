"""Formulas and series that give a number, but perhaps not the one that was meant."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from support import recalculate, reference

from hake_omp import advise
from hake_omp.any_fishery import advice
from hake_omp.calculation.procedures.procedure_file import read_procedure
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.lib.errors import UserError

pytestmark = pytest.mark.filterwarnings("ignore::hake_omp.any_fishery.verdicts.InputWarning")

STOCK = pd.DataFrame({"year": range(2019, 2025), "index": [1, 1, 1, 2, 4, 3.0], "advice": 1000})


def advised(tmp_path, terms, parameters=None, data=STOCK, output=None):
    lines = [f"parameters: {parameters}"] * bool(parameters) + ["formula:", *(f"  {term}" for term in terms)]
    (tmp_path / "rule.yml").write_text("\n".join(lines))
    return advise(data, tmp_path / "rule.yml", 2025, output)


@pytest.mark.parametrize(
    ("expression", "one", "two"),
    [
        ("min(value(advice, Y-1), 12,000)", "12000", "12, 0"),
        ("min(value(advice,Y-1),12,000)", "12000", "12, 0"),
        ("max(900, 12,500)", "12500", "12, 500"),
        ("max(0,8, 0.5)", "0.8", "0, 8"),
        ("round(900 * 1,05)", "1.05", "1, 5"),
    ],
)
def test_a_comma_that_is_probably_in_a_number_is_refused(expression, one, two, tmp_path):
    with pytest.raises(UserError, match=f"line 2: .*write {one}. .*comma: {two}."):
        advised(tmp_path, [f"tac_t: {expression}"])


@pytest.mark.parametrize("expression", ["max(900,1,2)", "min(900 * 1,5, 2000)", "round(900 * 1,5)"])
def test_one_that_could_be_either_stops_only_a_term_that_is_needed(expression, tmp_path):
    with pytest.raises(UserError, match=r"\[comma_in_formula:formula.tac_t:"):
        advised(tmp_path, [f"tac_t: {expression}"])
    assert advised(tmp_path, [f"shown: {expression}", "tac_t: 7"]).tac_t == 7


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("max(1,2)", 2),
        ("clamp(3,0.8,1.2)", 1.2),
        ("clamp(50,0,100)", 50),
        ("round(10 / 3,2)", 3.33),
        ("step(3,0,1,2,7)", 7),
        ("mean(advice,2020,2022)", 1000),
        ("max(12, 500)", 500),
    ],
)
def test_a_formula_with_no_spaces_still_works(expression, value, tmp_path):
    result = advised(tmp_path, [f"tac_t: {expression}"])
    assert (result.tac_t, result.warnings) == (value, [])


def test_a_hake_procedure_is_held_to_the_same(tmp_path):
    path = tmp_path / "own.yml"
    path.write_text("based_on: omp_2010\nformula:\n  total:\n    tac_t: max(previous_tac_t * 0.9, 125,000)\n")
    with pytest.raises(UserError, match="write 125000"):
        read_procedure(path, project_dir())


def test_a_term_that_the_advice_does_not_use(tmp_path):
    (warning,) = advised(tmp_path, ["capped: min(tac_t, 900)", "tac_t: value(advice, Y-1)"]).warnings
    assert "capped: is shown, but the TAC does not use it" in warning


def test_the_four_functions_in_the_engine_and_the_workbook(tmp_path):
    """2, 4 and 3 have a sample SD of 1. The normal CDF of 1.96 is 0.975."""
    terms = [
        "s: sd(index, Y-3, Y)",
        "h: highest(index, 2020, 2022)",
        "l: lowest(index, Y-2, Y-1)",
        "p: normal_cdf(1.96)",
    ]
    result = advised(tmp_path, [*terms, "tac_t: 1000 * s + 100 * h + 10 * l + p"], output=tmp_path / "out")
    assert result.tac_t == pytest.approx(1230.975, abs=1e-5)
    with pytest.raises(UserError, match="an SD needs two years"):
        advised(tmp_path, ["tac_t: sd(index, Y-1, Y)"])
    again = recalculate([tmp_path / "out" / "calculation.xlsx"], tmp_path / "again") / "calculation.xlsx"
    rows = openpyxl.load_workbook(again, data_only=True)["TAC"].iter_rows(values_only=True)
    assert {row[0]: row[1] for row in rows}["TAC, t"] == pytest.approx(1230.975, abs=1e-5)


@pytest.mark.parametrize("rule", ["type_2", "type_3"])
def test_japans_flathead_flounder(rule):
    folder = reference("real/japan_flathead_flounder")
    result = advise(folder / "series.csv", Path(advice.__file__).with_name("examples") / f"japan_{rule}.yml", 2019)
    expected = pd.read_csv(folder / "expected.csv").set_index("rule").abc_t[rule]
    assert (result.tac_t, result.warnings) == (pytest.approx(expected, rel=1e-9), [])
