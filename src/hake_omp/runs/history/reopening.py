"""Calculating a kept run again, as it was or with a change. It passed the checks of its day, so it stays open."""

import tempfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from hake_omp.calculation.gate import Acceptance, Stop, stop_lines
from hake_omp.calculation.given import Given
from hake_omp.calculation.in_memory import INPUTS, InMemory
from hake_omp.calculation.recalculate import Change, Recalculation, Tac, recalculate
from hake_omp.calculation.settings import of_the_method
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.runs.history.acceptances import acceptances_of
from hake_omp.runs.history.archive import whole_table
from hake_omp.runs.history.earlier_runs import load_last_year
from hake_omp.runs.history.faults import DamageError
from hake_omp.runs.history.ledger import Ledger
from hake_omp.runs.history.restoring import restore_run
from hake_omp.runs.history.runs import KeptRun
from hake_omp.runs.history.setup import setup_of
from hake_omp.runs.history.tac_basis import basis_of, history_table

Indices = Mapping[str, pd.DataFrame]
"""The tables cpue_index and survey_index, under their sources: cpue and survey."""
_THE_RUN = "run"


def no_change(models: InMemory) -> None:
    """The inputs stay as they were loaded."""


def indices_of(done: Recalculation) -> Indices:
    """Both tables."""
    return {source: done.table(f"{source}_index") for source in INPUTS}


@dataclass(frozen=True)
class Today:
    """What today's code makes of a run. `stops` are the errors that it finds, whether or not the run accepted them."""

    indices: Indices
    tac: Tac | None
    stops: list[Stop]


class OpenRun:
    """A kept run. Its own errors stop no calculation of it, but any new one does."""

    def __init__(self, run: KeptRun) -> None:
        self.run, self.setup = run, setup_of(run)
        self.is_archived = run.manifest["is_archived"]

    @cached_property
    def recorded_indices(self) -> Indices:
        """From its record, which needs no archive."""
        return {source: whole_table(self.run, f"{source}_index") for source in INPUTS}

    @cached_property
    def today(self) -> Today:
        """From the archive. If the run has none that is whole, only its recorded indices can be checked."""
        try:
            return self._checked({} if self.is_archived else self.recorded_indices)
        except DamageError:
            return self._checked(self.recorded_indices)

    def _checked(self, indices: Indices) -> Today:
        def with_last_year(models: InMemory) -> None:
            load_last_year(models.con, Ledger(self.run.output), self.run.is_demo, self.setup, self.run.tac_year)

        with (
            self._loaded(indices, {}, with_last_year) as (given, change),
            recalculate(given, change, lambda stop: stop.is_finding or stop.is_idle_exclusion) as done,
        ):
            errors = [stop for stop in done.allowed if stop.is_finding]
            findings = done.table("input_findings")
            believed = done.models.con.sql(f"from raw.accepted_findings where source_file = '{_THE_RUN}'").df()
            zeros = findings[findings.finding_key.isin(believed.finding)]
            absences = [
                Stop(one.check_name, one.finding_key, one.check_name, one.message, one.full_name)
                for one in zeros.itertuples()
            ]
            return Today(indices_of(done), done.tac() if self.run.tac_year else None, [*errors, *absences])

    def _believed_zeros(self, models: InMemory) -> set[str]:
        """The findings for which today's code would withhold a survey's estimate, where the run gave one."""
        given = self.recorded_indices["survey"].dropna(subset="biomass_t")[["survey_id", "species"]]
        return set(models.table("unrecorded_species").merge(given).finding_name)

    @cached_property
    def _accepted(self) -> set[str]:
        return {one.finding_key for one in acceptances_of(self.run)}

    @property
    def later_stops(self) -> list[Stop]:
        """What today's checks would have stopped. A run that today's code made has passed them."""
        if self.setup.has_todays_code:
            return []
        return [stop for stop in self.today.stops if stop.key not in self._accepted]

    def caution_lines(self) -> list[str]:
        """The later stops, for whoever reads a number from this run."""
        if not self.later_stops:
            return []
        opening = (
            f"CAUTION: run {self.run.number} passed the checks of its day, but today's checks would have stopped it:"
        )
        return ["\n  ".join([opening, *stop_lines(self.later_stops, None)])]

    def allows(self, stop: Stop) -> bool:
        """Whether the run itself has this stop."""
        if stop.is_idle_exclusion or stop.key in self._accepted:
            return True
        return stop.is_finding and stop.key in {one.key for one in self.later_stops}

    @contextmanager
    def recalculated(
        self,
        indices: Indices,
        overrides: Mapping[str, Any],
        change: Change = no_change,
        acceptance: Acceptance | None = None,
    ) -> Iterator[Recalculation]:
        """The `indices` are taken as they are. Any other is calculated again, from the archive."""
        with (
            self._loaded(indices, overrides, change) as (given, whole_change),
            recalculate(given, whole_change, self.allows, acceptance) as done,
        ):
            yield done

    @contextmanager
    def _loaded(self, indices: Indices, overrides: Mapping[str, Any], change: Change) -> Iterator[tuple[Given, Change]]:
        sources = INPUTS.keys() - indices.keys()
        overrides = {"tac_year": self.run.tac_year, **overrides}

        def whole_change(models: InMemory) -> None:
            for source, index in indices.items():
                models.use_index(source, index)
            if not sources and self.run.tac_year:
                models.add_rows("catch_history", history_table(basis_of(self.run).history), "catch_history")
                if "procedure" not in overrides:
                    models.use_rule(self.setup.procedure or {})
            if "survey" in sources and (zeros := sorted(self._believed_zeros(models))):
                believed = pd.DataFrame({"finding": zeros, "reason": "As in the run"})
                models.add_rows("accepted_findings", believed, _THE_RUN)
            change(models)

        with ExitStack() as stack:
            if sources:
                given = stack.enter_context(self.restored(sources, overrides))
            else:
                settings = of_the_method(self.setup.settings) | {"procedure": self.setup.based_on}
                given = Given.chosen(None, settings | overrides)
            yield given, whole_change

    @contextmanager
    def restored(self, sources: Collection[str], overrides: Mapping[str, Any]) -> Iterator[Given]:
        """What the run was given, with the inputs of these sources only. Another procedure has today's seeds."""
        unread = [table for source, tables in INPUTS.items() if source not in sources for table in tables]
        with tempfile.TemporaryDirectory(prefix="hake-omp-") as folder:
            restored = restore_run(self.run.output, self.run, Path(folder), unread)
            project = project_dir() if "procedure" in overrides else restored.project
            accepted = [*restored.settings["accepted_checks"], *overrides.get("accepted_checks", ())]
            settings = {**restored.settings, **overrides, "accepted_checks": accepted}
            yield Given.chosen(restored.input_folder, settings, project)
