"""The split of the difference between two TACs by cause."""

import io
from dataclasses import replace

import pandas as pd
import pytest
from control_cases import history, indices
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, command

from hake_omp.history.bridge import bridge
from hake_omp.history.decision import Decision
from hake_omp.history.setup import Setup
from hake_omp.procedures.procedure_file import parse_procedure
from hake_omp.tac.case import Case

CAUSES = ["software", "revised_data", "new_data", "settings", "procedure"]
SETTINGS = {
    **{"procedure": "own", "quantile_source": "published", "coast_boundary": "browns_bank", "glm_engine": "sparse"},
    **{"empty_stratum": "leave_empty", "date_order": "auto", "decimal_mark": "auto", "schedule_year": "current"},
    **{"single_haul_variance": "biomass", "max_reject_share": 0},
}
START = {
    **{"year": 2014, "previous_t": 100_000, "cpue_factor": 1.0, "survey_factor": 1.0, "recorded_gap": 0},
    **{"text": "", "settings": {}, "release": "1.2.0", "drags": "a", "hauls": "a", "seed": "a", "without": "false"},
}


def decision(**edits):
    """A run on indices that rise by 1% a year. The two factors change one year of paradoxus."""
    run = START | edits
    table = indices(0.01).query(f"year <= {run['year']} - 1 - (source == 'cpue')")
    table = table if run["without"] == "false" else table.query(f"not ({run['without']})")
    factors = table.source.map({"cpue": run["cpue_factor"], "survey": run["survey_factor"]})
    table = table.assign(value=table.value * factors.where((table.year == 2012) & (table.species == "paradoxus"), 1))
    file = parse_procedure(f"name: own\nbased_on: omp_2010\n{run['text']}".encode(), ROOT / "own.yml", ROOT)
    inputs = {"drags": [f"{run['drags']} {run['year']}"], "survey_hauls": [f"{run['hauls']} {run['year']}"]}
    settings, seeds = SETTINGS | run["settings"], {"gear_factors": {"factor": run["seed"]}}
    setup = Setup(file.row, file.base, settings, {"hake-omp": run["release"]}, inputs, "all", seeds)
    catches = history(run["year"], run["previous_t"])
    total = Case(setup.rule, run["year"], table, catches).outcome() | {"tac_year": run["year"]}
    total["tac_t"] += run["recorded_gap"]
    return Decision.from_tables("run", setup, total, table, catches, pd.DataFrame())


def by_cause(first, second, column="change_t"):
    return bridge(first, second).groupby("cause")[column].sum().loc[lambda parts: parts.abs() > 1e-6].to_dict()


factors = st.floats(0.5, 0.9) | st.floats(1.1, 1.5)
EDITS = {
    "software": st.integers(1, 500).map(lambda gap: {"recorded_gap": gap})
    | factors.map(lambda factor: {"cpue_factor": factor, "release": "1.3.0"}),
    "revised_data": factors.map(lambda factor: {"cpue_factor": factor, "drags": "b"})
    | factors.map(lambda factor: {"survey_factor": factor, "hauls": "b"}),
    "new_data": st.integers(2015, 2019).map(lambda year: {"year": year})
    | st.integers(105_000, 140_000).map(lambda mass: {"previous_t": mass}),
    "settings": st.just({"settings": {"schedule_year": "tac"}})
    | factors.map(lambda factor: {"cpue_factor": factor, "settings": {"coast_boundary": "division"}}),
    "procedure": st.integers(60_000, 95_000).map(lambda mass: {"text": f"parameters: {{a_t: {mass}}}"})
    | st.just({"text": "formula: {total: {unconstrained_t: 1.01 * previous_tac_t}}"})
    | st.just({"text": "series: {west_cpue: {reference_years: [2000, 2002]}}"})
    | factors.map(lambda factor: {"survey_factor": factor, "seed": "b"}),
}
single_edits = st.sampled_from(CAUSES).flatmap(lambda cause: st.tuples(st.just(cause), EDITS[cause]))
runs = st.lists(single_edits, max_size=4).map(lambda edits: {k: v for _, edit in edits for k, v in edit.items()})


@given(single_edits)
def test_a_single_edit_is_put_down_to_its_own_cause(edit):
    cause, edits = edit
    first, second = decision(), decision(**edits)
    change = second.tac_t - first.tac_t
    assert by_cause(first, second) == ({cause: change} if change else {})
    assert set(by_cause(first, second, "unconstrained_change_t")) <= {cause}


@given(runs, runs)
def test_the_parts_add_up_in_a_fixed_order(one, other):
    first, second = decision(**one), decision(**other)
    steps = bridge(first, second)
    assert steps.change_t.sum() == second.tac_t - first.tac_t
    assert steps.unconstrained_change_t.sum() == pytest.approx(second.unconstrained_t - first.unconstrained_t, abs=1e-6)
    assert list(dict.fromkeys(steps.cause)) == CAUSES


def details(first, second, cause):
    return " ".join(bridge(first, second).query("cause == @cause").detail)


def test_causes_that_need_a_refit_are_said_to():
    second = decision(cpue_factor=1.2, drags="b", settings={"coast_boundary": "division"})
    assert details(decision(), second, "revised_data").startswith("Revised: cpue_index (2012).")
    assert "also depends on coast_boundary. These causes cannot be told apart" in details(
        decision(), second, "revised_data"
    )
    assert details(decision(), second, "settings") == "coast_boundary was browns_bank, and is now division."


def test_a_step_that_has_no_tac_joins_the_next():
    first, second = decision(), decision(year=2016, without="source == 'cpue' and year == 2007")
    assert by_cause(first, second) == {"new_data": second.tac_t - first.tac_t}
    assert "Withdrawn: cpue_index (2007). This step alone gives no TAC" in details(first, second, "revised_data")
    assert "This includes the effect of the step before" in details(first, second, "new_data")


def test_a_binding_limit_hides_a_step_that_shows_before_the_limits():
    first, second = (decision(text=f"parameters: {{w: 0, a_t: {mass}}}") for mass in (200_000, 210_000))
    assert (by_cause(first, second), by_cause(first, second, "unconstrained_change_t")) == (
        {},
        {"procedure": pytest.approx(20_000)},
    )


def test_a_run_whose_procedure_is_lost_still_adds_up():
    first, second = decision(), decision(previous_t=120_000)
    first = replace(first, setup=replace(first.setup, procedure=None))
    assert bridge(first, second).change_t.sum() == second.tac_t - first.tac_t
    assert "Today's rule gives no TAC from what was kept of the first run" in details(first, second, "software")


def test_a_build_compares_itself_with_last_year_as_the_command_does(two_years):
    built = two_years.table("tac_change")
    assert built.groupby("cause").change_t.sum().loc[lambda parts: parts != 0].to_dict() == {
        "new_data": 154_880 - 140_800
    }
    assert (built.is_last_year & built.is_previous_run & built.is_adopted).all()
    printed = pd.read_csv(io.StringIO(command("compare", 2010, 2, "--csv", "--output", two_years.output).stdout))
    columns = ["cause", "detail", "change_t"]
    assert printed[columns].to_numpy().tolist() == built[columns].to_numpy().tolist()
    opening = "The adopted run for 2010 (run 1) gave 140 800 t. This run gives 154 880 t, a change of +14 080 t."
    assert f"{opening} The main cause is new data" in two_years.log
    assert "Plot: From run 1 to this run" in (two_years.output / "report.html").read_text(encoding="utf-8")
