"""The spatio-temporal indices of hake, with maps of the fish and the fleet."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from hake_omp.runs.build.side_branch import SideBranch

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection


class Spatial(SideBranch):
    name = "spatial"
    help = "Fit spatio-temporal indices to the surveys and the logbooks, and map them. It never alters the TAC."
    caution = "These indices are outside the procedure."
    results = "spatial indices"
    has_findings = True

    def simulate(self, folder: Path, project: Path, size: float) -> None:
        from hake_omp.extras.demo.input_folder import write_demo

        write_demo(folder, project, size)

    def write_files(self, published: DuckDBPyConnection, folder: Path) -> None:
        from hake_omp.extras.spatial.report import write_report

        write_report(published, folder / "spatial.html")

    def summary(self, published: DuckDBPyConnection) -> list[str]:
        from hake_omp.extras.spatial.words import findings

        return findings(published)
