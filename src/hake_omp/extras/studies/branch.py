"""The thesis's hake and rock lobster models."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from hake_omp.runs.build.side_branch import SideBranch

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection


class Studies(SideBranch):
    name = "studies"
    help = "Fit the thesis's hake and rock lobster models. They never alter the TAC."

    def simulate(self, folder: Path, project: Path, size: float) -> None:
        from hake_omp.extras.demo.input_folder import write_demo
        from hake_omp.extras.demo.lobster import write_study_demo

        write_demo(folder, project, size)
        write_study_demo(folder, project, size)

    def write_files(self, published: DuckDBPyConnection, folder: Path) -> None:
        from hake_omp.extras.studies.report import write_report

        write_report(published, folder / "studies.html")
