"""The gate: the data tests that a user's inputs can fail. No TAC is given unless they pass.

They have the tag `gate` in tests/data/_tests.yml. dbt runs them in a build, and `find_stops` runs them without dbt.
"""

import csv
import io
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import duckdb

from hake_omp.lib.dbt_files.bundle import rows
from hake_omp.lib.dbt_files.models import Models, ancestors
from hake_omp.lib.dbt_files.project import read_yaml

GATE = "gate"
_FIT = "cpue_fit"
_SHOWN_OF_ONE_KIND = 25


@dataclass(frozen=True)
class Stop:
    """One row that fails a test of the gate. `title` never names a vessel, but the other texts can.

    A stop that is a finding has its finding_key as `key`, and is accepted by its `full_name`. `cause` is the key of
    another finding that probably explains it. Any other stop has its problem as `key`, and cannot be accepted.
    """

    test: str
    key: str
    title: str
    problem: str
    full_name: str | None = None
    remedies: Sequence[str] = ()
    cause: str | None = None
    is_accepted_in_part: bool = False

    @property
    def is_finding(self) -> bool:
        """Whether it can be accepted."""
        return self.full_name is not None

    @property
    def is_idle_exclusion(self) -> bool:
        """An exclusion of a run may match nothing once that run's inputs are changed, or only some are loaded."""
        return self.test == "exclusions_match_something"


Allowed = Callable[[Stop], bool]
"""Says which stops a calculation may go on with, because they are not its own doing."""

Acceptance = Callable[[str], str]
"""Gives the words that accept a finding of this full name."""


def nothing_allowed(stop: Stop) -> bool:
    """As in a build."""
    return False


def row_of_acceptance(full_name: str) -> str:
    """How a finding is accepted in an input folder."""
    csv.writer(row := io.StringIO(), lineterminator="").writerow([full_name, "your reason"])
    return f"add to accepted_findings.csv (finding,reason): {row.getvalue()}"


@cache
def gate_tests(project: Path) -> dict[str, str]:
    """Each test's description, by its name. A cause comes before its effects."""
    tests = read_yaml(project / "tests" / "data" / "_tests.yml")["data_tests"]
    return {test["name"]: test["description"] for test in tests if GATE in test.get("config", {}).get("tags", ())}


def find_stops(models: Models, allowed: Allowed = nothing_allowed) -> list[Stop]:
    """Every stop that needs no fit. If all of those are allowed, also the stops of the fit and of the control rule."""
    stops: list[Stop] = []
    for test, description in gate_tests(models.project).items():
        is_stopped = not all(map(allowed, stops))
        if is_stopped and _FIT in ancestors(test, models.project):
            continue
        try:
            stops += [_stop(test, description, row) for row in rows(models.relation(test))]
        except duckdb.Error:
            # A table that is already known to be wrong can break the models that read it.
            if not is_stopped:
                raise
    return stops


def _stop(test: str, description: str, row: dict[str, Any]) -> Stop:
    if "finding_key" not in row:
        return Stop(test, row["problem"], description, row["problem"])
    return Stop(
        test,
        key=row["finding_key"],
        title=row["title"],
        problem=row["problem"],
        full_name=row["full_name"],
        remedies=row["remedies"] or (),
        cause=row["follows_from"],
        is_accepted_in_part=bool(row["acceptance_names"]),
    )


def stop_lines(stops: Sequence[Stop], acceptance: Acceptance | None = row_of_acceptance) -> list[str]:
    """Each stop, with the lines that answer it. With no `acceptance`, they are only listed."""
    keys = {stop.key for stop in stops}
    kinds: dict[str, list[Stop]] = defaultdict(list)
    effects: dict[str | None, list[Stop]] = defaultdict(list)
    for stop in stops:
        (effects[stop.cause] if stop.cause in keys else kinds[stop.title]).append(stop)
    lines = []
    for title, of_kind in kinds.items():
        shown = of_kind[:_SHOWN_OF_ONE_KIND]
        if of_kind[0].is_finding:
            lines += [line for stop in shown for line in _finding_lines(stop, effects[stop.key], acceptance)]
        else:
            lines += [f"Error: {title}", *(f"  {stop.problem}" for stop in shown)]
        if len(of_kind) > len(shown):
            lines.append(f"  There are {len(of_kind) - len(shown):,} more like this.")
    return lines


def _finding_lines(stop: Stop, effects: list[Stop], acceptance: Acceptance | None) -> Iterator[str]:
    yield f"Error: {stop.problem} [{stop.full_name}]"
    if effects:
        titles = dict.fromkeys(one.title[0].lower() + one.title[1:] for one in effects)
        yield f"  This probably also explains: {'; '.join(titles)}."
    if acceptance is None:
        return
    if stop.is_accepted_in_part:
        yield "  Your acceptance does not cover it. An error needs its full name, with its present value."
    yield from (f"  {remedy}" for remedy in stop.remedies)
    for one in (stop, *effects[:_SHOWN_OF_ONE_KIND]):
        yield f"  If it is right as it is, {acceptance(str(one.full_name))}"
