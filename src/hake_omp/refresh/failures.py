"""How the nodes of a build ended, and their failures in words."""

from collections.abc import Sequence
from dataclasses import dataclass

import duckdb

from hake_omp.errors import DISK_FULL, is_disk_full
from hake_omp.quality.findings import finding_lines

_ROWS_SHOWN = 12
_FINDINGS_TEST = "inputs_have_no_errors"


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


def failure_lines(con: duckdb.DuckDBPyConnection, outcomes: Sequence[Outcome], findings: str | None) -> list[str]:
    """`findings` is the table of findings on the inputs, if it was built.

    A fault in the data is the likeliest cause of any other failure, so those findings come first.
    """
    failed = [one for one in outcomes if one.has_failed]
    if any(is_disk_full(one.message) for one in failed):
        return [DISK_FULL]
    if not (failed and findings):
        return other_failures(con, outcomes)
    advice = [one.description for one in failed if one.name == _FINDINGS_TEST]
    return [*advice, *finding_lines(con, findings, ("error", "warning")), *other_failures(con, outcomes)]


def other_failures(con: duckdb.DuckDBPyConnection, outcomes: Sequence[Outcome]) -> list[str]:
    """The failures that the findings on the inputs do not describe."""
    return [_explain(con, one) for one in outcomes if one.has_failed and one.name != _FINDINGS_TEST]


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
