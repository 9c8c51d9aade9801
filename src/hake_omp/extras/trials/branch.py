"""The assessment update and the closed-loop trials."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING

from hake_omp.extras.trials import STANDING
from hake_omp.lib.errors import UserError
from hake_omp.runs.build.side_branch import SideBranch

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from hake_omp.calculation.given import Given
    from hake_omp.lib.reader.tables import Loader


class Trials(SideBranch):
    name = "trials"
    has_findings = True
    help = "Update the assessment, and try each candidate procedure in closed loop. It never alters the TAC."
    caution = STANDING

    def simulate(self, folder: Path, project: Path, size: float) -> None:
        """The trials have a simulated stock of their own, because the simulated logbooks follow no population model."""
        from hake_omp.extras.demo.stock import write_stock_demo

        write_stock_demo(folder, project)

    def load(self, loader: Loader, given: Given) -> None:
        from hake_omp.extras.trials.candidate_files import load_candidates

        assert given.folder
        load_candidates(loader, given.folder, given.procedure, given.project)

    def require_inputs(self, con: DuckDBPyConnection) -> None:
        if not con.execute("from raw.annual_catches limit 1").fetchall():
            raise UserError(
                "The trials need the table annual_catches: year, species and catch_t, from the start of the fishery. "
                "`hake-omp demo DIR --trials` writes an example."
            )

    def write_files(self, published: DuckDBPyConnection, folder: Path) -> None:
        from hake_omp.extras.trials.report import write_report
        from hake_omp.runs.results.exports import write_csv

        write_report(published, folder / "trials.html")
        (files := folder / "trials").mkdir()
        write_csv(published.table("projected_bounds").df(), files / "indicator_bounds.csv")
        tuned = "select candidate, tuned_file from trial_candidates where tuned_file is not null"
        for name, text in published.execute(tuned).fetchall():
            (files / (re.sub(r"[^\w-]+", "_", name) + ".yml")).write_text(text, encoding="utf-8")

    def summary(self, published: DuckDBPyConnection) -> list[str]:
        from hake_omp.extras.trials.conclusions import terminal_lines

        return list(terminal_lines(published))
