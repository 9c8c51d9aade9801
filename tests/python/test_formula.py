"""The language of formulas, `advise`, and a hake procedure with a shape of its own."""

import math
import random
import re

import openpyxl
import pandas as pd
import pytest
from control_cases import history, indices
from own_procedures import SOFT_FLOOR, described, write_recent
from support import ROOT, command, recalculate, reference

from hake_omp import UserError, advise, standardise
from hake_omp.calculation.tac.case import Case
from hake_omp.calculation.tac.procedure import SEEDS, load_procedure
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.review.tac.contributions import contributions
from verification.chain import Chain

pytestmark = pytest.mark.filterwarnings("ignore::hake_omp.any_fishery.verdicts.InputWarning")

approx = pytest.approx
EXAMPLES = ROOT / "src" / "hake_omp" / "any_fishery" / "advice" / "examples"
DATA = pd.DataFrame({"year": [2018, 2019, 2021, 2022], "index": [1.0, 2.0, 8.0, 16.0]})


def rule(folder, terms, more=""):
    lines = "".join(f"  {name}: '{expression}'\n" for name, expression in terms.items())
    (folder / "rule.yml").write_text(f"formula:\n{lines}{more}", encoding="utf-8")
    return folder / "rule.yml"


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        *(("-3^2", -9), ("2^3^2", 512), ("2^-1", 0.5), ("1 - 2 - 3", -4), ("8 / 4 / 2", 1), ("1 + 2 * 3", 7)),
        *(("round(2.5)", 3), ("round(-2.5)", -3), ("round(1.005, 2)", 1.01), ("round(1250, -2)", 1300)),
        *(("not 1 < 2 or 3 >= 3 and 1 != 1", 0), ("0.1 + 0.2 == 0.3", 1), ("clamp(5, 1, 3)", 3), ("min(4, 2, 3)", 2)),
        *(("if(1, 5, 1 / 0)", 5), ("ln(exp(2)) + sqrt(9) + abs(-1)", 6), ("Y", 2023)),
        *(("interpolate(1.5, 1, 10, 2, 30)", 20), ("interpolate(9, 1, 10, 2, 30)", 30), ("step(2, 1, 10, 2, 30)", 30)),
        *(("value(index, Y-1)", 16), ("mean(index, 2019, 2021)", 5), ("slope(index, 2018, 2022)", math.log(2))),
    ],
)
def test_each_operator_and_function(tmp_path, expression, expected):
    terms = advise(DATA, rule(tmp_path, {"tac_t": "1000 + x", "x": expression}), 2023).terms
    assert terms.set_index("term").value["x"] == approx(expected)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        (
            {"tac_t": "ratoi", "ratio": "1"},
            "rule.yml, line 2: tac_t: there is no term or parameter ratoi. Did you mean ratio?",
        ),
        ({"tac_t": "a", "a": "b", "b": "a"}, "these terms go in a circle: a needs b needs a"),
        ({"tac_t": "min(a, 3)", "a": "1 / 0"}, "rule.yml, line 3: a has no value, because it divides 1 by 0"),
        ({"tac_t": "step(0, 1, 5)"}, "0 is below the first step"),
        ({"tac_t": "value(index, 2020)"}, "index has no value for 2020"),
        ({"tac_t": "-5"}, "a catch cannot be negative"),
        ({"tac_t": '__import__("os")'}, "it cannot be read from character 12"),
        ({"tac_t": "2 ** 3"}, "Write a power as x^2"),
        ({"tac_t": "-" * 60 + "1"}, "more than 50 operations deep"),
        ({"tac_t": "1" + " " * 2 + "+1" * 1001}, "more than 2000 characters"),
    ],
)
def test_a_formula_that_gives_no_advice_names_its_line_term_and_cause(tmp_path, terms, message):
    with pytest.raises(UserError, match=re.escape(message)):
        advise(DATA, rule(tmp_path, terms), 2023)


def test_a_term_that_is_not_needed_asks_for_no_data_and_a_gap_in_a_window_warns(tmp_path):
    terms = {"tac_t": "if(given(old), old, mean(index, 2019, 2022))", "old": "value(index, 1990)"}
    advice = advise(DATA, rule(tmp_path, terms), 2023)
    assert advice.tac_t == approx((2 + 8 + 16) / 3)
    assert list(advice.verdict.table.name) == ["gap_in_series:index:2020"]
    with pytest.raises(UserError, match="bufer: there is no such parameter"):
        advise(DATA, rule(tmp_path, {"tac_t": "1"}, "parameters: {bufer: 0.9}"), 2023)


def test_advise_reads_the_index_of_standardise_as_it_is(tmp_path):
    shots = pd.DataFrame({"year": [2020, 2020, 2021, 2021], "catch": [1, 4, 4, 16], "effort": 1})
    standardise(shots, {"catch": "catch", "effort": "effort", "year": "year", "simulated": True}, tmp_path / "index")
    file = rule(tmp_path, {"tac_t": "100 * value(cpue, Y-1) / value(cpue, Y-2)"})
    done = command(
        "advise", tmp_path / "index" / "index.csv", "--procedure", file, "--year", 2022, "--output", tmp_path / "a"
    )
    assert "SIMULATED" in done.stdout
    assert pd.read_csv(tmp_path / "a" / "terms.csv").value.item() == approx(100 * 8 / 2)
    assert "no more than 400" in (tmp_path / "a" / "report.html").read_text(encoding="utf-8")


def test_ices_plaice_and_spotted_ray():
    plaice = advise(reference("real/ices_plaice_7hk/series.csv"), EXAMPLES / "ices_rfb.yml", 2025)
    assert plaice.tac_t == approx(130.1462, abs=5e-5)
    ray = advise(reference("real/ices_spotted_ray/series.csv"), EXAMPLES / "ices_spotted_ray.yml", 2016)
    assert (round(ray.tac_t, 2), round(ray.terms.set_index("term").value["ratio"], 6)) == (291.06, 1.428757)


def test_iccat_swordfish(tmp_path):
    folder = reference("real/iccat_swordfish")
    steps = ", ".join(map(str, pd.read_csv(folder / "steps.csv").to_numpy().ravel()))
    terms = {
        "ratio": "mean(index, 2020, 2022) / mean(index, 2017, 2019)",
        "tac_t": f"round(12600 * 0.756222283813747 * step(ratio, {steps}))",
    }
    assert advise(folder / "series.csv", rule(tmp_path, terms), 2025).tac_t == 14_769


def random_expression(rng, depth):
    """Halves, negative powers and the edges of steps are common in it."""
    if not depth:
        return rng.choice(["0", "1", "2", "0.5", "2.5", "1.15", "-1.5", "value(index, 2019)", "slope(index, 2018, Y)"])
    forms = [
        *(
            "({} + {})",
            "({} - {})",
            "({} * {})",
            "({} / {})",
            "-({})^2",
            "(-{}^2)",
            "(2^-({}))",
            "({} < {})",
            "({} >= {})",
        ),
        *("({} and {})", "({} or {})", "(not {})", "min({}, {})", "max({}, {})", "abs({})", "ln({})", "sqrt({})"),
        *("round({})", "round({}, 1)", "clamp({}, {}, 3)", "if({}, {}, {})", "step({}, 0.5, {}, 1.15, 7, 2, {})"),
        "interpolate({}, -1, {}, 2.5, {})",
    ]
    return rng.choice(forms).format(*(random_expression(rng, rng.randrange(depth)) for _ in range(3)))


def test_libreoffice_agrees_with_the_engine_on_random_formulas(tmp_path):
    rng, expected = random.Random(24), {}
    for book in range(3):
        terms = {f"t{number}": random_expression(rng, 3) for number in range(150)}
        terms |= {"edge": "step(2.3 / 2, 1, 5, 1.15, 7)", "half": "round(0.285 * 100)", "sign": "-2^2", "tac_t": "1"}
        expected[f"{book}.xlsx"] = advise(DATA, rule(tmp_path, terms), 2023, tmp_path / "advice").terms
        openpyxl.load_workbook(tmp_path / "advice" / "calculation.xlsx").save(tmp_path / f"{book}.xlsx")
    computed = recalculate([tmp_path / name for name in expected], tmp_path / "computed")
    for name, terms in expected.items():
        cells = {row[0]: row[1] for row in openpyxl.load_workbook(computed / name, data_only=True)["TAC"].values}
        assert 0 < terms.value.isna().sum() < 75
        for term in terms.itertuples():
            found = cells[term.term]
            assert str(found).startswith("#") if pd.isna(term.value) else float(found) == approx(term.value), (
                term.expression
            )


@pytest.mark.parametrize(("theta", "expected"), [(1 / 0.76, 125_000), (1 / 0.74, None)])
def test_the_soft_floor_on_each_side_of_its_threshold(tmp_path, theta, expected):
    """Flat indices give each species a level of 1 ÷ θ. Below 0.75 the floor is lifted."""
    text = SOFT_FLOOR.replace("floor_t: 125000", f"floor_t: 125000, theta: {{paradoxus: {theta}, capensis: 2.5}}")
    case = Case(described(tmp_path, text).procedure(), 2020, indices(0), history(2020, 128_000))
    by_hand = 220_000 * (1 / theta - 0.2) + 60_000 * (1 / 2.5 - 0.3)
    assert case.outcome()["unconstrained_t"] == approx(by_hand)
    # At a level of 0.76 the formula gives 129 200 t, so the floor is tried with a lower last TAC as well.
    assert case.outcome()["tac_t"] == round(by_hand)
    low = Case(case.procedure, 2020, indices(0), history(2020, 100_000))
    assert low.outcome()["tac_t"] == (expected or 110_000)
    assert contributions(low.calculate()).contribution_t.sum() == approx(low.outcome()["tac_t"] - 100_000)


def test_every_table_follows_an_own_formula(tmp_path):
    folder = write_recent(tmp_path / "in")
    (folder / "procedure.yml").write_text(
        SOFT_FLOOR
        + "series:\n"
        + "".join(
            f"  {name}: {{reference_years: [2015, 2017]}}\n"
            for name in ("west_cpue", "south_cpue", "west_survey", "south_survey")
        )
    )
    chain = Chain(folder)
    assert chain.stops() == []
    terms = chain.table("tac_terms").set_index(["species", "term"])
    assert terms.source["paradoxus", "unconstrained_t"] == "procedure.yml, line 6"
    assert terms.value["paradoxus", "unconstrained_t"] == approx(220_000 * (terms.value["paradoxus", "level"] - 0.2))
    for table in ("next_year_tac", "tac_influence", "tac_interval", "tac_left_out", "reading_effects"):
        assert len(chain.table(table)), table
    for test in ("contributions_add_up", "tac_follows_from_its_terms"):
        assert chain.table(test).empty


def test_a_new_term_of_a_built_in_procedure_is_one_row_of_one_seed():
    *others, terms = map(read_seed, SEEDS)
    row = {"procedure": "omp_2010", "scope": "total", "term": "max_tac_t", "expression": "previous_tac_t + 500"}
    procedure = load_procedure(
        "omp_2010", *others, pd.concat([terms, pd.DataFrame([row | {"label": "cap", "source": "x"}])])
    )
    assert Case(procedure, 2020, indices(0.1), history(2020)).outcome()["tac_t"] == 100_500
