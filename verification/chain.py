"""The calculation and its review in memory, for the tests and studies that need thousands of runs.

tests/python/test_calculation.py holds it to a real build.
"""

import tempfile
import weakref
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd

from hake_omp.calculation.gate import find_stops, stop_lines
from hake_omp.calculation.given import Given, note_procedure
from hake_omp.calculation.in_memory import InMemory
from hake_omp.extras import SIDE_BRANCHES
from hake_omp.extras.demo.input_folder import write_demo
from hake_omp.lib.dbt_files.models import RAW, Models
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.runs.build.loading import load_for_review
from hake_omp.runs.results.output_folder import Output

ROOT = project_dir()


class Chain(Models):
    """One input folder, or the demonstration for None, read as a build reads it. Models are built on demand.

    `past` is an output folder whose earlier runs it is compared with. Nothing is written there.
    """

    def __init__(
        self,
        folder: Path | None,
        branch: str | None = None,
        threads: int = 1,
        past: Path | None = None,
        project: Path = ROOT,
        **variables: object,
    ) -> None:
        given, now = Given.chosen(folder, variables, project), datetime.now(UTC)
        side_branch = SIDE_BRANCHES[branch] if branch else None
        with tempfile.TemporaryDirectory() as scratch:
            if not folder:
                given = replace(given, folder=(folder := Path(scratch) / "simulated"))
                (side_branch.simulate if side_branch else write_demo)(folder, project, given.settings.demo_size)
            calculation = InMemory(given, branch, threads)
            weakref.finalize(self, calculation.close)
            if side_branch:
                side_branch.load(calculation.loader, given)
            note_procedure(calculation.loader, given)
            load_for_review(calculation.con, given, Output(past or Path(scratch)), now, None)
        super().__init__(calculation.con, project)

    def change(self, sql: str, *tables: str) -> None:
        """Alter these raw tables by SQL. The models that rest on them are built again when they are next needed."""
        self.con.execute(sql)
        self.forget(*(RAW + table for table in tables))

    def warnings(self, model: str = "findings") -> pd.DataFrame:
        """The warnings that stand."""
        return self.table(model, "severity = 'warning' and status = 'failed'")

    def stops(self) -> list[str]:
        """Why a build would publish nothing: each stop of the gate, with the lines that answer it."""
        return ["\n".join(stop_lines([stop])) for stop in find_stops(self)]
