"""`what_if`: a kept run's TAC with changes. Only the indices that they can alter are calculated again."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from os import PathLike
from pathlib import Path

import pandas as pd

from hake_omp.calculation.given import Given
from hake_omp.calculation.in_memory import INPUTS, InMemory
from hake_omp.calculation.procedures.shipped import index_seeds
from hake_omp.calculation.recalculate import Tac
from hake_omp.calculation.settings import load_settings
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.lib.errors import UserError
from hake_omp.lib.files import sha256_of
from hake_omp.lib.wording import and_list, tonnes
from hake_omp.runs.history.differences import PROCEDURE, Difference, differences
from hake_omp.runs.history.in_force import cautions_about, find_run, latest_run
from hake_omp.runs.history.kept_exclusions import EXCLUSIONS, could_match
from hake_omp.runs.history.ledger import Ledger
from hake_omp.runs.history.reopening import Indices, OpenRun, indices_of
from hake_omp.runs.history.setup import Setup
from hake_omp.runs.history.tac_basis import basis_of
from hake_omp.runs.meeting.questions import Cells, rows_to_exclude, rows_to_scale, scaled_indices
from hake_omp.runs.results.output_folder import Output
from hake_omp.runs.results.published import SIMULATED

# The records of each source that an exclusion can match, and their input table.
_RECORDS = {"cpue": ("drags", "drags"), "survey": ("hauls", "survey_hauls")}
_ASKED = "the question"


@dataclass(frozen=True)
class WhatIf:
    """The calculation of a `run`, and the same with the changes.

    `exclusions` has the rows that would make this a decision. `warnings` must be read with the figures.
    `not_applied` names what was asked but needs an archive that the run lacks.
    """

    run_id: str
    run: Tac
    what_if: Tac
    changes: list[str]
    exclusions: pd.DataFrame
    warnings: list[str]
    not_applied: list[str] = field(default_factory=list)

    @property
    def table(self) -> pd.DataFrame:
        """Both TACs, before and after the limits."""
        totals = {"run": self.run.total, "what_if": self.what_if.total}
        return pd.concat(
            [total.assign(case=case)[["case", "unconstrained_t", "tac_t"]] for case, total in totals.items()],
            ignore_index=True,
        )

    @property
    def tac_t(self) -> float:
        """The TAC with the changes, in whole tonnes."""
        return self.what_if.tac_t


def what_if(
    output: str | PathLike[str] = "output",
    run: int | str | None = None,
    exclude: Sequence[Cells] | Cells = (),
    scale: Sequence[Cells] | Cells = (),
    settings: Mapping[str, object] | None = None,
    procedure: str | PathLike[str] | None = None,
) -> WhatIf:
    """What a run in this output folder would give with these changes. Nothing is written there.

    run: its number or name, or a TAC year for that year's adopted run. The default is the latest run.
    exclude: rows of exclusions, such as {"vessel_code": 35, "year": 2011}.
    scale: rows that name index values, each with a factor `by`.
    A mistake raises UserError. So does a change for which a build would stop, unless the run itself has that stop.
    The warnings are in the result, and are Python warnings too.
    """
    overrides = {**(settings or {}), **({"procedure": str(procedure)} if procedure else {})}
    answer = ask(Path(output), run, _as_rows(exclude), _as_rows(scale), overrides)
    for warning in answer.warnings:
        warnings.warn(warning, stacklevel=2)
    return answer


def _as_rows(rows: Sequence[Cells] | Cells) -> Sequence[Cells]:
    return [rows] if isinstance(rows, str | Mapping) else rows


def ask(
    output: Path, run: int | str | None, exclude: Sequence[Cells], scale: Sequence[Cells], overrides: dict[str, object]
) -> WhatIf:
    """`what_if`, for a caller that shows the warnings itself. The procedure is among the `overrides`."""
    excluded, scaled = rows_to_exclude(exclude), rows_to_scale(scale)
    ledger = Ledger(Output(output))
    kept = latest_run(ledger) if run is None else find_run(ledger, str(run))
    question = _Question(OpenRun(kept), excluded, overrides)
    question.warnings[:0] = [*([f"{SIMULATED}."] if kept.is_demo else []), *cautions_about(ledger, kept)]
    return question.answer(scaled)


def _setting_to_accept(full_name: str) -> str:
    return f"set accepted_checks={full_name}"


class _Question:
    """The changes to one run, other than those that scale its indices."""

    def __init__(self, run: OpenRun, excluded: pd.DataFrame, overrides: dict[str, object]) -> None:
        self.run, self.number, self.excluded, self.overrides = run, run.run.number, excluded, overrides
        self.basis = basis_of(run.run)
        self.case = self.basis.case()
        self.warnings: list[str] = []
        self.not_applied: list[str] = []
        checked = asdict(load_settings(project_dir(), overrides))
        self.settings = {name: checked[name] for name in overrides if checked[name] is not None}
        self.tac_year = checked["tac_year"] or self.basis.tac_year
        self.setup = self._changed_setup()

    def _changed_setup(self) -> Setup:
        setup = self.basis.setup
        settings = setup.settings | self.settings
        if "procedure" not in self.settings:
            return replace(setup, settings=settings)
        file = Given.chosen(None, self.settings).procedure
        self.warnings += [f"Warning: {one}" for one in file.warnings_for(self.tac_year, settings["schedule_year"])]
        inputs = {name: hashes for name, hashes in setup.inputs.items() if not name.startswith("own_")}
        return replace(
            setup,
            procedure=file.row,
            based_on=file.base,
            settings=settings | {"procedure": file.name},
            inputs=inputs | {f"own_{name}": [sha256_of(path)] for name, path in file.tables.items()},
            index_seeds=index_seeds(project_dir(), file.row["logbook_version"]),
        )

    def answer(self, scaled: pd.DataFrame) -> WhatIf:
        own, indices = self._without_changes()
        kept = {source: index for source, index in indices.items() if not self._needs_the_inputs(source)}
        changes = [*self.excluded.asked, *scaled.asked, *(f"{name}={value}" for name, value in self.overrides.items())]
        if changes and len(self.not_applied) == len(changes):
            raise UserError(self.warnings[-1])
        applied = self.excluded[~self.excluded.asked.isin(self.not_applied)]
        other, indices = self._calculated(kept, applied)
        if len(scaled):
            other, _ = self._calculated(scaled_indices(indices, scaled), applied[:0])
        rows = self.excluded.drop(columns="asked")
        return WhatIf(self.basis.run_id, own, other, changes, rows, self.warnings, self.not_applied)

    def _without_changes(self) -> tuple[Tac, Indices]:
        """If other code made the run, today's repeats it, so that the difference is due only to the changes."""
        if self.run.setup.has_todays_code:
            return Tac.of_case(self.case), self.run.recorded_indices
        own = self.run.today.tac or Tac.of_case(self.case)
        self.warnings += self.run.caution_lines()
        if own.tac_t != self.basis.tac_t:
            self.warnings.append(
                f"CAUTION: the run recorded {tonnes(self.basis.tac_t)}, but today's code gives {tonnes(own.tac_t)}. "
                "Both figures here are from today's code."
            )
        return own, self.run.today.indices

    def _calculated(self, indices: Indices, excluded: pd.DataFrame) -> tuple[Tac, Indices]:
        def exclude(models: InMemory) -> None:
            models.add_rows(EXCLUSIONS, excluded.drop(columns="asked"), _ASKED)
            unmatched = f"source_file = '{_ASKED}' and drags + hauls + index_values = 0"
            for line in models.table("exclusion_audit", unmatched).source_line:
                asked = excluded.asked.iloc[line - 2]
                raise UserError(f"{asked} matches no drag, haul or index value of run {self.number}.")

        with self.run.recalculated(indices, self.settings, exclude, _setting_to_accept) as done:
            return done.tac(), indices_of(done)

    def _needs_the_inputs(self, source: str) -> bool:
        """Whether the source's index must be calculated again, and can be. Years that are newly used need checking."""
        (records, table), inputs = _RECORDS[source], self.basis.setup.inputs
        rows = could_match(self.excluded, records) if table in inputs else self.excluded[:0]
        tables = inputs.keys() & {*INPUTS[source]}
        bearing = [one for one in differences(self.basis.setup, self.setup) if one.bears_on & tables]
        if not self.run.is_archived:
            self._say_what_needs_the_archive(source, rows, bearing)
            return False
        used = self.case.years_used()
        asked = replace(self.case, procedure=self.setup.rule or self.case.procedure, tac_year=self.tac_year)
        new_years = (years - used.get(key, set()) for key, years in asked.years_used().items() if key[0] == source)
        return bool(len(rows) or bearing or any(new_years))

    def _say_what_needs_the_archive(self, source: str, rows: pd.DataFrame, bearing: list[Difference]) -> None:
        opening = f"CAUTION: run {self.number} has no archive of its inputs, so {source}_index cannot be made again."
        if any(one.cause == PROCEDURE for one in bearing):
            self.warnings.append(f"{opening} The procedure would have changed it. This is its control rule alone.")
        asked = [*rows.asked, *(f"{one.name}={one.new}" for one in bearing if one.cause != PROCEDURE)]
        if asked:
            self.not_applied += asked
            self.warnings.append(
                f"{opening} NOT APPLIED: {and_list(asked)}. Surveys and index values can still be excluded or scaled."
            )
