"""How the nodes of a build ended, and their failures in words."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb

from hake_omp.calculation.findings import finding_lines
from hake_omp.calculation.gate import find_stops, gate_tests, stop_lines
from hake_omp.lib.dbt_files.models import Models
from hake_omp.lib.errors import DISK_FULL, is_disk_full
from hake_omp.lib.sql import cursor_of
from hake_omp.runs.build.run import Results

_ROWS_SHOWN = 12


@dataclass(frozen=True)
class Outcome:
    """How one node ended. `sql` is given only for a data test that failed."""

    unique_id: str
    name: str
    status: str
    message: str
    failures: int | None
    sql: str | None
    description: str

    @property
    def is_good(self) -> bool:
        """Whether the build may be published as far as this node goes."""
        return self.status in ("success", "pass", "warn", "no-op")

    @property
    def has_failed(self) -> bool:
        """A skipped node is not good, but the failure is another's."""
        return not self.is_good and self.status != "skipped"


def failure_lines(results: Results, project: Path, outcomes: Sequence[Outcome]) -> list[str]:
    """The warnings on the inputs, the stops of the gate, and then every other failure."""
    failed = [one for one in outcomes if one.has_failed]
    if not failed:
        return []
    if any(is_disk_full(one.message) for one in failed):
        return [DISK_FULL]
    others = [one for one in failed if one.name not in gate_tests(project) or one.sql is None]
    with cursor_of(results.con, *results.schemas) as con:
        lines = finding_lines(con, "input_findings", ("warning",)) if "input_findings" in results.built else []
        if len(others) < len(failed):
            # dbt skips what follows a failed test. So that every stop is given at once, the rest of the gate runs here.
            models = Models(con, project, is_temporary=True)
            models.built = set(results.built)
            selected = {one.name for one in outcomes}
            lines += stop_lines([stop for stop in find_stops(models) if stop.test in selected])
        return [*lines, *(_explain(con, one) for one in others)]


def _explain(con: duckdb.DuckDBPyConnection, outcome: Outcome) -> str:
    """A failed data test with its first rows, which dbt would only count. A test may word them as `problem`."""
    if outcome.sql is None:
        advice = "\n  Raise memory_limit." if "Out of Memory" in outcome.message else ""
        return f"{outcome.name}: {outcome.message.strip()}{advice}"
    rows = con.sql(outcome.sql).limit(_ROWS_SHOWN).to_arrow_table().to_pylist()
    lines = [row.get("problem") or ", ".join(f"{name} = {value}" for name, value in row.items()) for row in rows]
    if (more := (outcome.failures or 0) - len(rows)) > 0:
        lines.append(f"and {more:,} more")
    return "\n  ".join([f"{outcome.description or 'A data test failed.'} [{outcome.name}]", *lines])
