"""The first page and the section on changes must name the same cause."""

import pandas as pd
import pytest

from hake_omp.report.change_words import CAUSES, effect_of_decision, main_cause

SINCE = "since the previous run (run 3, for 2028)"


def steps(unseparated=(), **effects):
    """Each effect is a pair: the change in the TAC, and the change before its limits."""
    rows = [(cause, *effects.get(cause, (0, 0.0)), cause not in unseparated) for cause in CAUSES]
    table = pd.DataFrame(rows, columns=["cause", "change_t", "unconstrained_change_t", "is_separated"])
    return table.assign(against_run_id="0003_a", against_tac_year=2028, is_last_year=False)


@pytest.mark.parametrize(
    ("table", "cause", "effect"),
    [
        pytest.param(
            steps(new_data=(10, 10.0), procedure=(-5000, 0.0)),
            "The main cause is the procedure: -5 000 t.",
            f"A change in the procedure {SINCE} makes this TAC 5 000 t lower than it would have been.",
            id="a new limit is the cause",
        ),
        pytest.param(steps(software=(0, 1e-9)), "", None, id="the last digits of a sum differ"),
        pytest.param(steps(exclusions=(0, 0.8)), "", None, id="the change is lost in the rounding"),
        pytest.param(
            steps(new_data=(300, 300.0), settings=(0, -900.0)),
            "The main cause is the settings: -900 t before the limits, and 0 t after them.",
            f"A change in the settings {SINCE} counts only before the limits: -900 t.",
            id="a limit hides the cause",
        ),
        pytest.param(
            steps(new_data=(900, 900.0), revised_data=(300, 300.0)),
            "The main cause is new data: +900 t.",
            None,
            id="new data are left to the explanation by series",
        ),
        pytest.param(
            steps(revised_data=(900, float("nan")), new_data=(300, 2000.0)),
            "The main cause is revised data: +900 t.",
            f"A revision of the data {SINCE} makes this TAC 900 t higher than it would have been.",
            id="one effect before the limits is not known",
        ),
    ],
)
def test_both_name_the_same_cause(table, cause, effect):
    assert (main_cause(table), effect_of_decision(table)) == (cause, effect)


def test_causes_that_cannot_be_separated_count_as_one():
    """Together they give 300 + 400 t, which is more than the procedure's 500 t."""
    table = steps(
        ("revised_data", "settings"), revised_data=(300, 300.0), settings=(400, 400.0), procedure=(-500, -500.0)
    )
    cause = (
        "The effects of revised data and the settings cannot be separated. Together they are the main cause: +700 t."
    )
    assert (main_cause(table), effect_of_decision(table)) == (cause, f"More than the data has changed {SINCE}. {cause}")


@pytest.mark.parametrize(("other", "is_said"), [("revised_data", False), ("settings", True)])
def test_a_decision_that_cannot_be_separated_from_new_data_is_on_the_first_page(other, is_said):
    assert (effect_of_decision(steps(("new_data", other), new_data=(700, 700.0))) is not None) == is_said
