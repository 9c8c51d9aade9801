"""What a side branch can do at either end of its build. The command line imports it, so it imports little itself."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from hake_omp.calculation.given import Given
    from hake_omp.lib.reader.tables import Loader


class SideBranch:
    """`help` describes its command. `caution` is said before any of its figures. `results` names them.

    With `has_findings`, it passes the gate, and so has the warnings of input_findings.
    """

    name: str
    help: str
    caution: str | None = None
    results: str | None = None
    has_findings: bool = False

    def simulate(self, folder: Path, project: Path, size: float) -> None:
        """Write the simulated inputs of a build that has no input folder."""
        raise NotImplementedError

    def load(self, loader: Loader, given: Given) -> None:
        """Fill any raw tables that are not in its source."""

    def require_inputs(self, con: DuckDBPyConnection) -> None:
        """Refuse a whole build that lacks an input."""

    def write_files(self, published: DuckDBPyConnection, folder: Path) -> None:
        """Write its report, and any other files that go out beside its database, from the shareable tables."""
        raise NotImplementedError

    def summary(self, published: DuckDBPyConnection) -> list[str]:
        """Its results, for the terminal."""
        return []
