"""The difference between two TACs, split by cause. Assessment scientists call this bridging.

It starts from the first run, and changes one thing at a time until it reaches the second. The control rule runs
again after each step, on the kept indices. Nothing is fitted again.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd

from hake_omp.errors import UserError
from hake_omp.history.code import code_changes
from hake_omp.history.data_changes import SOURCES, IndexChanges, Key, baseline_changes, values_of
from hake_omp.history.decision import HISTORY_COLUMNS, OBSERVED_KEY, Decision, Row
from hake_omp.history.differences import (
    CAUSES,
    NEW_DATA,
    REVISED_DATA,
    SOFTWARE,
    Difference,
    differences,
    software_changes,
)
from hake_omp.tac.procedure import Procedure
from hake_omp.tac.tables import recommend
from hake_omp.wording import and_list, tonnes

COLUMNS = ["position", "cause", "detail", "change_t", "unconstrained_change_t"]
NO_DIFFERENCE = "No difference."
_NO_TAC = "This step alone gives no TAC, so its effect is counted in the next step."
_JOINED = "This includes the effect of the step before."

Tac = tuple[float, float | None]
"""A TAC, and the same before the limits."""


@dataclass(frozen=True)
class _State:
    """What the control rule is given, on the way from one run to the other."""

    procedure: Procedure | None
    tac_year: int
    values: dict[Key, float]
    history: list[Row]

    @classmethod
    def of(cls, decision: Decision) -> "_State":
        return cls(decision.setup.rule, decision.tac_year, values_of(decision), decision.history)

    def tac(self) -> Tac | None:
        if self.procedure is None:
            return None
        observed = pd.DataFrame([(*key, value) for key, value in self.values.items()], columns=[*OBSERVED_KEY, "value"])
        history = pd.DataFrame(self.history, columns=HISTORY_COLUMNS).astype(float).astype({"year": int})
        try:
            tables = recommend(self.procedure, {"is_tac_wanted": True, "tac_year": self.tac_year}, observed, history)
        except UserError:
            return None
        return (tables["total"].tac_t.item(), tables["total"].unconstrained_t.item()) if "total" in tables else None


Change = Callable[[_State], _State]


@dataclass
class _Step:
    cause: str
    sentences: list[str]
    changes: list[Change]


def bridge(first: Decision, second: Decision) -> pd.DataFrame:
    """One row for each step, and at least one for each cause. They add up to the second TAC minus the first."""
    steps = _steps(first, second)
    state, reached = _State.of(first), (first.tac_t, first.unconstrained_t)
    steps[0].sentences += _gap(first, "first", state.tac())

    rows: list[dict[str, Any]] = []
    waiting: list[dict[str, Any]] = []
    for step in steps:
        for change in step.changes:
            state = change(state)
        row = {"cause": step.cause, "sentences": step.sentences, "change_t": 0.0, "unconstrained_change_t": 0.0}
        rows.append(row)
        if not step.sentences:
            continue
        if (tac := state.tac()) is None:
            waiting.append(row)
            continue
        _settle(row, waiting, reached, tac)
        reached, waiting = tac, []

    recorded = second.tac_t, second.unconstrained_t
    if waiting:
        _settle(waiting[-1], waiting[:-1], reached, recorded)
    else:
        # What today's rule cannot reproduce of the second run is the software's doing too.
        rows[0]["sentences"] += _gap(second, "second", reached)
        _settle(rows[0], [], reached, recorded)
    table = pd.DataFrame(rows)
    table["detail"] = [" ".join(sentences) or NO_DIFFERENCE for sentences in table.sentences]
    return table.assign(position=range(1, len(table) + 1))[COLUMNS]


def _settle(row: dict[str, Any], waiting: Sequence[dict[str, Any]], before: Tac, after: Tac) -> None:
    """Put a change down to this row. The rows in `waiting` had no TAC of their own, and so join it."""
    row["change_t"] += after[0] - before[0]
    row["unconstrained_change_t"] += float("nan") if after[1] is None or before[1] is None else after[1] - before[1]
    for earlier in waiting:
        earlier["sentences"].append(_NO_TAC)
    if waiting:
        row["sentences"].append(_JOINED)


def _gap(decision: Decision, which: str, today: Tac | None) -> list[str]:
    if today is None:
        return [f"Today's rule gives no TAC from what was kept of the {which} run."]
    if today[0] == decision.tac_t:
        return []
    return [f"For the {which} run, today's rule gives {tonnes(today[0])}, but {tonnes(decision.tac_t)} was recorded."]


def _steps(first: Decision, second: Decision) -> list[_Step]:
    """In the order of CAUSES."""
    differing = differences(first.setup, second.setup)
    software = _Step(SOFTWARE, software_changes(first.setup, second.setup), [])
    revised, new = _Step(REVISED_DATA, [], []), _Step(NEW_DATA, list(baseline_changes(first, second)), [])
    new.changes.append(partial(replace, tac_year=second.tac_year, history=second.history))
    of_method = [_Step(one.cause, [one.sentence], [partial(_with_difference, one)]) for one in differing]
    is_other_release = first.setup.software["hake-omp"] != second.setup.software["hake-omp"]
    is_other_release |= bool(code_changes(first.setup.code, second.setup.code))

    for changes in (IndexChanges.between(first, second, source) for source in SOURCES):
        if not changes.are_any:
            continue
        pairs = zip(differing, of_method, strict=True)
        suspects = [(one.name, step) for one, step in pairs if one.bears_on & changes.tables]
        if is_other_release or (changes.has_same_inputs and not suspects):
            suspects.append(("The software", software))
        names = [name.replace("The ", "the ").replace("In the", "in the") for name, _ in suspects]
        if changes.has_same_inputs:
            _blame_method(suspects[0][1], changes, names[1:])
        else:
            _blame_data(revised, new, changes, names)

    steps = [software, revised, new, *of_method]
    steps += [_Step(cause, [], []) for cause in CAUSES if cause not in {step.cause for step in steps}]
    return sorted(steps, key=lambda step: CAUSES.index(step.cause))


def _with_difference(difference: Difference, state: _State) -> _State:
    return replace(state, procedure=difference.apply(state.procedure) if state.procedure else None)


def _blame_method(step: _Step, changes: IndexChanges, others: list[str]) -> None:
    """The inputs are the same, so the index changed because of a setting, the procedure or the software."""
    changed = changes.named([*changes.revised, *changes.withdrawn, *changes.added])
    step.sentences += [f"The inputs are the same, but {changed} changed.", *_cannot_tell(changes, others)]
    step.changes += [partial(_with_revisions, changes), partial(_with_additions, changes)]


def _blame_data(revised: _Step, new: _Step, changes: IndexChanges, others: list[str]) -> None:
    if changes.revised or changes.withdrawn:
        revised.sentences += _revisions(changes)
        revised.changes.append(partial(_with_revisions, changes))
    if changes.added:
        new.sentences.append(f"Added: {changes.named(changes.added)}.")
        new.changes.append(partial(_with_additions, changes))
    (revised if changes.revised or changes.withdrawn else new).sentences += _cannot_tell(changes, others)


def _revisions(changes: IndexChanges) -> Iterator[str]:
    if changes.revised:
        yield f"Revised: {changes.named(changes.revised)}."
    if changes.withdrawn:
        yield f"Withdrawn: {changes.named(changes.withdrawn)}."
    if changes.revised_inputs:
        yield f"Changed inputs: {and_list(changes.revised_inputs)}."
    if changes.revised and "drags" in changes.tables:
        yield "Any new or changed logbooks change the fitted CPUE of every year."


def _cannot_tell(changes: IndexChanges, others: list[str]) -> list[str]:
    if not others:
        return []
    return [
        f"{changes.source}_index also depends on {and_list(others)}. These causes cannot be told apart without a refit."
    ]


def _with_revisions(changes: IndexChanges, state: _State) -> _State:
    return replace(state, values=changes.with_revisions(state.values))


def _with_additions(changes: IndexChanges, state: _State) -> _State:
    return replace(state, values=state.values | changes.added)
