"""The indices on the way from one run to another, where only some of the causes have changed."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import duckdb

from hake_omp.calculation.gate import Stop
from hake_omp.calculation.given import Given
from hake_omp.calculation.in_memory import INPUTS, InMemory
from hake_omp.calculation.recalculate import recalculate
from hake_omp.calculation.settings import of_the_method
from hake_omp.lib.dbt_files.bundle import records
from hake_omp.lib.errors import UserError
from hake_omp.lib.reader.schema import input_tables
from hake_omp.review.built import Built
from hake_omp.runs.history.data_changes import Values, values_of
from hake_omp.runs.history.differences import CAUSES, EXCLUSIONS, NEW_DATA, PROCEDURE, SETTINGS, SOFTWARE, differences
from hake_omp.runs.history.kept_exclusions import full_exclusions
from hake_omp.runs.history.reopening import OpenRun
from hake_omp.runs.history.tac_basis import TacBasis, history_table, of_hake


class Refitter(ExitStack):
    """The `Refit` from the first run to the second. The first is opened only if a step needs it."""

    def __init__(
        self, first: TacBasis, open_first: Callable[[], OpenRun], second: TacBasis, second_run: OpenRun | Built
    ) -> None:
        super().__init__()
        self.first, self.open_first, self.second, self.second_run = first, open_first, second, second_run
        self.memory = {"memory_limit": second.setup.settings["memory_limit"]}

    @cached_property
    def first_run(self) -> OpenRun:
        """See the class."""
        return self.open_first()

    def __call__(self, source: str, cause: str) -> Values:
        """See `Refit`."""
        with ExitStack() as stack:
            if cause == SOFTWARE:
                others = {name: index for name, index in self.first_run.recorded_indices.items() if name != source}
                done = stack.enter_context(self.first_run.recalculated(others, self.memory))
            else:
                done = stack.enter_context(recalculate(*self._step(source, cause, stack), self._allows))
            if done.stops:
                raise UserError(f"A build of the step between them would stop. {done.public_stops}")
            return values_of(records(of_hake(done.table("tac_observations"))), source)

    def _allows(self, stop: Stop) -> bool:
        """A step has only one source of indices, so it has no TAC of its own."""
        return stop.test == "tac_can_be_computed" or self.second_run.allows(stop) or self.first_run.allows(stop)

    @cached_property
    def _second_inputs(self) -> tuple[duckdb.DuckDBPyConnection, Path]:
        """A connection whose schema `raw` has them, and the dbt project with that run's seeds."""
        if isinstance(self.second_run, Built):
            return self.second_run.con, self.second_run.given.project
        given = self.enter_context(self.second_run.restored(INPUTS, {}))
        return self.enter_context(closing(InMemory(given))).con, given.project

    def _step(self, source: str, cause: str, stack: ExitStack) -> tuple[Given, Callable[[InMemory], None]]:
        """The second run's inputs, with the first run's part for each cause that is still to come."""
        to_come = CAUSES[CAUSES.index(cause) + 1 :]
        data, set_up, ruled = (self.first if one in to_come else self.second for one in (NEW_DATA, SETTINGS, PROCEDURE))
        (con, project), tables = self._second_inputs, [*INPUTS[source], "accepted_findings"]
        settings = of_the_method(set_up.setup.settings) | self.memory | {"tac_year": data.tac_year}
        changes = differences(self.first.setup, self.second.setup)
        if PROCEDURE in to_come and any(one.cause == PROCEDURE and one.bears_on & {*tables} for one in changes):
            given = replace(stack.enter_context(self.first_run.restored([], settings)), folder=None)
        else:
            given = Given.chosen(None, settings | {"procedure": self.second.setup.based_on}, project)
            tables += [table.name for table in input_tables(project, "procedure")]

        def change(models: InMemory) -> None:
            if EXCLUSIONS in to_come and self._have_other_exclusions:
                models.add_rows(EXCLUSIONS, full_exclusions(self.first_run.run), EXCLUSIONS)
            else:
                models.copy_rows(con, EXCLUSIONS)
            is_early = f"year(drag_date) in {self._first_years}"
            cuts = {"drags": is_early, "drag_catches": f"drag_id in (select drag_id from raw.drags where {is_early})"}
            for table in tables:
                models.copy_rows(con, table, cuts.get(table, "true") if NEW_DATA in to_come else "true")
            models.add_rows("catch_history", history_table(data.history), "catch_history")
            models.use_rule(ruled.setup.procedure or {})

        return given, change

    @property
    def _have_other_exclusions(self) -> bool:
        return self.first.setup.inputs.get(EXCLUSIONS) != self.second.setup.inputs.get(EXCLUSIONS)

    @property
    def _first_years(self) -> list[int]:
        return [row["year"] for row in self.first.input_years if row["table_name"] == "drags" and row["year"]]
