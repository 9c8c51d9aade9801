"""The difference between two TACs, split by cause. Assessment scientists call this bridging.

It starts from the first run, and changes one cause at a time until it reaches the second. The control rule runs again
after each step, on that step's indices.
"""

from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from hake_omp.calculation.in_memory import INPUTS
from hake_omp.calculation.recalculate import Tac
from hake_omp.calculation.tac.case import Case
from hake_omp.lib.errors import UserError
from hake_omp.lib.wording import and_list, tonnes
from hake_omp.review.built import Built
from hake_omp.runs.history.data_changes import (
    InputChanges,
    Values,
    baseline_changes,
    exclusion_changes,
    value_changes,
    values_of,
)
from hake_omp.runs.history.differences import (
    CAUSES,
    EXCLUSIONS,
    NEW_DATA,
    PROCEDURE,
    REVISED_DATA,
    SETTINGS,
    SOFTWARE,
    differences,
    software_changes,
)
from hake_omp.runs.history.in_force import find_run
from hake_omp.runs.history.index_steps import Refit, index_steps
from hake_omp.runs.history.ledger import Ledger
from hake_omp.runs.history.refitting import Refitter
from hake_omp.runs.history.reopening import OpenRun
from hake_omp.runs.history.tac_basis import OBSERVED_KEY, TacBasis, basis_of, history_table
from hake_omp.runs.results.output_folder import Output

NO_DIFFERENCE = "No difference."
_NO_TAC = "This step alone gives no TAC, so its effect is counted in the next step."
_JOINED = "This includes the effect of the step before."

Result = tuple[float, float | None]
"""A TAC, and the same before the limits."""


@dataclass
class _Step:
    """`values` are the indices once this cause has changed."""

    cause: str
    sentences: list[str] = field(default_factory=list)
    values: Values = field(default_factory=dict)
    change_t: float = 0.0
    unconstrained_change_t: float = 0.0
    is_separated: bool = True

    def settle(self, before: Result, after: Result, waiting: "list[_Step]") -> None:
        """Put a change down to this step. Those that are `waiting` had no TAC of their own, and so join it."""
        self.change_t += after[0] - before[0]
        self.unconstrained_change_t += float("nan") if after[1] is None or before[1] is None else after[1] - before[1]
        for step in waiting:
            step.sentences.append(_NO_TAC)
            step.is_separated = self.is_separated = False
        if waiting:
            self.sentences.append(_JOINED)


def bridge_runs(first_run: OpenRun, second_run: OpenRun) -> pd.DataFrame:
    """Between two kept runs."""
    first, second = basis_of(first_run.run), basis_of(second_run.run)
    with Refitter(first, lambda: first_run, second, second_run) as refit:
        return bridge(first, second, refit)


def bridge_to_build(first: TacBasis, output: Path, second: TacBasis, built: Built) -> pd.DataFrame:
    """From a run in this output folder to the one that is being built."""
    with Refitter(first, lambda: OpenRun(find_run(Ledger(Output(output)), first.run_id)), second, built) as refit:
        return bridge(first, second, refit)


def bridge(first: TacBasis, second: TacBasis, refit: Refit) -> pd.DataFrame:
    """One row for each cause. They add up to the second TAC minus the first."""
    steps = _steps(first, second, refit)
    reached, software = (first.tac_t, first.unconstrained_t), steps[0]
    waiting: list[_Step] = []
    for step in steps:
        result = _result(first, second, step) if step.sentences or step is software else reached
        if step is software:
            step.sentences += _gap(first, "first", result)
        if result is None:
            waiting.append(step)
        elif step.sentences or step is software:
            step.settle(reached, result, waiting)
            reached, waiting = result, []

    recorded = second.tac_t, second.unconstrained_t
    if waiting:
        waiting[-1].settle(reached, recorded, waiting[:-1])
    else:
        # What today's code cannot reproduce of the second run is the software's doing too.
        software.sentences += _gap(second, "second", reached)
        software.settle(reached, recorded, [])
    rows = [
        (position, one.cause, " ".join(one.sentences) or NO_DIFFERENCE, one.change_t, one.unconstrained_change_t)
        for position, one in enumerate(steps, start=1)
    ]
    table = pd.DataFrame(rows, columns=["position", "cause", "detail", "change_t", "unconstrained_change_t"])
    return table.assign(is_separated=[one.is_separated for one in steps])


def _result(first: TacBasis, second: TacBasis, step: _Step) -> Result | None:
    done = CAUSES[: CAUSES.index(step.cause) + 1]
    data = second if NEW_DATA in done else first
    setup = second.setup if PROCEDURE in done else first.setup
    rule = replace(setup, settings=second.setup.settings).rule if SETTINGS in done else setup.rule
    if rule is None:
        return None
    observed = pd.DataFrame([(*key, value) for key, value in step.values.items()], columns=[*OBSERVED_KEY, "value"])
    observed["is_excluded"] = observed.value.isna()
    try:
        total = Tac.of_case(Case(rule, data.tac_year, observed, history_table(data.history))).total
    except UserError:
        return None
    return total.tac_t.item(), total.unconstrained_t.item()


def _gap(basis: TacBasis, which: str, today: Result | None) -> list[str]:
    if today is None:
        return [f"Today's code gives no TAC from what was kept of the {which} run."]
    if today[0] == basis.tac_t:
        return []
    return [f"For the {which} run, today's code gives {tonnes(today[0])}, but {tonnes(basis.tac_t)} was recorded."]


def _steps(first: TacBasis, second: TacBasis, refit: Refit) -> list[_Step]:
    steps = {cause: _Step(cause) for cause in CAUSES}
    steps[SOFTWARE].sentences += software_changes(first.setup, second.setup)
    steps[NEW_DATA].sentences += baseline_changes(first, second)
    steps[EXCLUSIONS].sentences += exclusion_changes(first, second)
    for difference in differences(first.setup, second.setup):
        steps[difference.cause].sentences.append(difference.sentence)

    for source in INPUTS:
        found, before = index_steps(first, second, source, refit), values_of(first.observed, source)
        for cause, step in steps.items():
            changes = list(value_changes(before, found.after[cause]))
            if cause == REVISED_DATA and (changes or cause in found.unseparated):
                revised = InputChanges.between(first, second, source).revised
                changes += [f"Changed inputs: {and_list(revised)}."] if revised else []
            step.sentences += changes
            step.values |= found.after[cause]
            before = found.after[cause]
        for cause in found.unseparated:
            others = and_list(other for other in found.unseparated if other != cause)
            steps[cause].sentences.append(f"Its effect on {source}_index cannot be told from {others}. {found.reason}")
            steps[cause].is_separated = False
    return list(steps.values())
