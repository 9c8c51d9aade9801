"""Calculating a past run's indices again from the archive: as they were, or on the way to another run's."""

import tempfile
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import duckdb
import pandas as pd

from hake_omp.calculation.alone import Calculation, calculate
from hake_omp.calculation.given import Given, add_rows
from hake_omp.dbt_files.bundle import records
from hake_omp.dbt_files.project import project_dir
from hake_omp.errors import UserError
from hake_omp.history.data_changes import INPUTS, Values, values_of
from hake_omp.history.decision import Decision, of_hake
from hake_omp.history.differences import CAUSES, EXCLUSIONS, NEW_DATA, PROCEDURE, SETTINGS, SOFTWARE, differences
from hake_omp.history.kept_exclusions import full_exclusions
from hake_omp.history.restoring import restore_run
from hake_omp.history.runs import KeptRun
from hake_omp.inputs.schema import input_tables
from hake_omp.settings import CHOICES
from hake_omp.sql import literal

Inputs = tuple[duckdb.DuckDBPyConnection, Path]
"""A connection whose schema `raw` has a run's inputs, and the dbt project with that run's seeds."""


@contextmanager
def reopened(
    run: KeptRun, sources: Collection[str], settings: Mapping[str, object] | None = None
) -> Iterator[Calculation]:
    """The run's calculation, with the inputs of these sources. Another procedure in `settings` has today's seeds."""
    unread = [table for source, tables in INPUTS.items() if source not in sources for table in tables]
    with tempfile.TemporaryDirectory(prefix="hake-omp-") as folder:
        restored = restore_run(run.output, run, Path(folder), unread)
        project = project_dir() if "procedure" in (settings or {}) else restored.project
        given = Given.chosen(restored.input_folder, {**restored.settings, **(settings or {})}, project)
        with closing(calculate(given if sources else replace(given, folder=None))) as calculation:
            yield calculation


def observed_in(calculation: Calculation, source: str) -> pd.DataFrame:
    """One source's rows of tac_observations."""
    test = "glm_can_be_fitted" if source == "cpue" else "gear_factors_agree"
    if problems := list(calculation.table(test).problem):
        raise UserError(" ".join(problems))
    return of_hake(calculation.table("tac_observations", f"source = {literal(source)}"))


class Refitter(ExitStack):
    """The `Refit` from the first run to the second. The second is a kept run, or the inputs of a build."""

    def __init__(
        self, first: Decision, first_run: Callable[[], KeptRun], second: Decision, second_run: KeptRun | Inputs
    ) -> None:
        super().__init__()
        self.first, self.first_run, self.second, self.second_run = first, first_run, second, second_run
        self.memory = {"memory_limit": second.setup.settings["memory_limit"]}

    def __call__(self, source: str, cause: str) -> Values:
        """See `Refit`."""
        step = reopened(self.first_run(), [source], self.memory) if cause == SOFTWARE else self._step(source, cause)
        with step as calculation:
            return values_of(records(observed_in(calculation, source)), source)

    @cached_property
    def _second_inputs(self) -> Inputs:
        if not isinstance(self.second_run, KeptRun):
            return self.second_run
        calculation = self.enter_context(reopened(self.second_run, INPUTS))
        return calculation.con, calculation.project

    @contextmanager
    def _step(self, source: str, cause: str) -> Iterator[Calculation]:
        """The second run's inputs, with the first run's part for each cause that is still to come."""
        to_come = CAUSES[CAUSES.index(cause) + 1 :]
        (con, project), tables = self._second_inputs, list(INPUTS[source])
        setup = (self.first if SETTINGS in to_come else self.second).setup
        own_settings = {name: setup.settings[name] for name in CHOICES} | self.memory
        settings = own_settings | {"procedure": self.second.setup.based_on}
        changes = differences(self.first.setup, self.second.setup)
        with ExitStack() as stack:
            if PROCEDURE in to_come and any(one.cause == PROCEDURE and one.bears_on & {*tables} for one in changes):
                calculation = stack.enter_context(reopened(self.first_run(), [], own_settings))
            else:
                calculation = stack.enter_context(closing(calculate(Given.chosen(None, settings, project))))
                tables += [table.name for table in input_tables(project, "procedure")]
            hashes = [one.setup.inputs.get(EXCLUSIONS) for one in (self.first, self.second)]
            if EXCLUSIONS in to_come and hashes[0] != hashes[1]:
                add_rows(calculation.con, EXCLUSIONS, full_exclusions(self.first_run()), EXCLUSIONS)
            else:
                tables.append(EXCLUSIONS)
            for table in tables:
                is_cut = table == "drags" and NEW_DATA in to_come
                _copy(con, calculation.con, table, f"year(drag_date) in {self._first_years}" if is_cut else "true")
            _copy(con, calculation.con, "input_files", f"table_name in {tables}")
            yield calculation

    @property
    def _first_years(self) -> list[int]:
        return [row["year"] for row in self.first.input_years if row["table_name"] == "drags" and row["year"]]


def _copy(source: duckdb.DuckDBPyConnection, target: duckdb.DuckDBPyConnection, table: str, where: str) -> None:
    target.register("copied", source.sql(f"from raw.{table} where {where}").to_arrow_table())
    target.execute(f"insert into raw.{table} by name from copied")
    target.unregister("copied")
