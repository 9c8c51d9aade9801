"""`what_if`: a kept run's TAC with changes. Only the indices that they can alter are calculated again."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from os import PathLike
from pathlib import Path

import pandas as pd

from hake_omp.calculation.given import Given
from hake_omp.calculation.in_memory import INPUTS, InMemory
from hake_omp.calculation.procedures.procedure_file import with_parameters
from hake_omp.calculation.procedures.shipped import index_seeds
from hake_omp.calculation.recalculate import Tac
from hake_omp.calculation.settings import load_settings
from hake_omp.calculation.tac.procedure import SeriesKey
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.lib.errors import Notice, UserError
from hake_omp.lib.files import sha256_of
from hake_omp.lib.wording import and_list, tonnes
from hake_omp.runs.history.differences import PROCEDURE, Difference, differences
from hake_omp.runs.history.in_force import cautions_about, find_run, latest_run
from hake_omp.runs.history.kept_exclusions import EXCLUSIONS, could_match
from hake_omp.runs.history.ledger import Ledger
from hake_omp.runs.history.reopening import Indices, OpenRun, indices_of
from hake_omp.runs.history.setup import Setup
from hake_omp.runs.history.tac_basis import basis_of
from hake_omp.runs.meeting.questions import (
    Cells,
    as_asked,
    names_records,
    rows_to_exclude,
    rows_to_scale,
    scaled_indices,
    unused_notes,
)
from hake_omp.runs.meeting.scaled_records import scale_records
from hake_omp.runs.results.output_folder import Output
from hake_omp.runs.results.published import SIMULATED

# The records of each source that an exclusion can match, and their input table.
_RECORDS = {"cpue": ("drags", "drags"), "survey": ("hauls", "survey_hauls")}
_ASKED, _PARAMETER = "the question", "--parameter"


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
    parameters: Mapping[str, object] | None = None,
) -> WhatIf:
    """What a run in this output folder would give with these changes. Nothing is written there.

    run: its number or name, or a TAC year for that year's adopted run. The default is the latest run.
    exclude: rows of exclusions, such as {"vessel_code": 35, "year": 2011}. A year can be a range, such as "2007-2009".
    scale: such rows, each with a factor `by`. It multiplies index values, or the hake of drags or hauls.
    parameters: other values for the procedure's parameters, such as {"lambda_up": 1, "paradoxus.a_t": 100000}.
    A mistake raises UserError. So does a change for which a build would stop, unless the run itself has that stop.
    The warnings are in the result, and are Python warnings too.
    """
    overrides = {**(settings or {}), **({"procedure": str(procedure)} if procedure else {})}
    answer = ask(Path(output), run, _as_rows(exclude), _as_rows(scale), overrides, parameters or {})
    for warning in answer.warnings:
        warnings.warn(warning, stacklevel=2)
    return answer


def _as_rows(rows: Sequence[Cells] | Cells) -> Sequence[Cells]:
    return [rows] if isinstance(rows, str | Mapping) else rows


def ask(
    output: Path,
    run: int | str | None,
    exclude: Sequence[Cells],
    scale: Sequence[Cells],
    overrides: dict[str, object],
    parameters: Mapping[str, object],
) -> WhatIf:
    """`what_if`, for a caller that shows the warnings itself. The procedure is among the `overrides`."""
    excluded, scaled = rows_to_exclude(exclude), rows_to_scale(scale)
    ledger = Ledger(Output(output))
    kept = latest_run(ledger) if run is None else find_run(ledger, str(run))
    question = _Question(OpenRun(kept), excluded, scaled, overrides, parameters)
    question.warnings[:0] = [*([f"{SIMULATED}."] if kept.is_demo else []), *cautions_about(ledger, kept)]
    return question.answer()


def _setting_to_accept(full_name: str) -> str:
    return f"set accepted_checks={full_name}"


class _Question:
    """The changes to one run."""

    def __init__(
        self,
        run: OpenRun,
        excluded: pd.DataFrame,
        scaled: pd.DataFrame,
        overrides: dict[str, object],
        parameters: Mapping[str, object],
    ) -> None:
        self.run, self.number, self.overrides, self.parameters = run, run.run.number, overrides, parameters
        self.excluded, self.scaled = excluded, scaled
        self.basis = basis_of(run.run)
        self.case = self.basis.case()
        self.warnings: list[str] = []
        self.not_applied: list[str] = []
        checked = asdict(load_settings(project_dir(), overrides))
        self.settings = {name: checked[name] for name in overrides if checked[name] is not None}
        self.tac_year = checked["tac_year"] or self.basis.tac_year
        self.setup = self._changed_setup()
        self.notices: list[Notice] = []
        if parameters:
            if not self.setup.procedure:
                raise UserError(f"The procedure of run {self.number} cannot be made again. Name one with --procedure.")
            rule, self.notices = with_parameters(self.setup.procedure, parameters, _PARAMETER)
            self.setup = replace(self.setup, procedure=rule)
            self.warnings += [f"Warning: {one}" for one in self.notices]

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

    def answer(self) -> WhatIf:
        own, indices = self._without_changes()
        kept = {source: index for source, index in indices.items() if not self._needs_the_inputs(source)}
        changes = [
            *(text for rows in (self.excluded, self.scaled) for text in as_asked(rows).asked),
            *(f"{_PARAMETER} {name}={value}" for name, value in self.parameters.items()),
            *(f"{name}={value}" for name, value in self.overrides.items()),
        ]
        if changes and len(self.not_applied) == len(changes):
            raise UserError(self.warnings[-1])
        excluded, scaled = (rows[~rows.asked.isin(self.not_applied)] for rows in (self.excluded, self.scaled))
        other, indices, unmatched = self._calculated(kept, excluded, scaled[names_records(scaled)])
        if len(of_values := scaled[~names_records(scaled)]):
            other, *_ = self._calculated(scaled_indices(indices, of_values), excluded[:0], scaled[:0])
        # All the drags feed one fit, so a year that the rule does not read still moves the others.
        if "drags" in self.setup.inputs:
            excluded = excluded.drop(could_match(excluded, "drags").index)
        for rows in (rows for rows in (excluded, scaled) if len(rows)):
            self.warnings += unused_notes(indices, rows, self._years_used)
        # A build would stop at the row of a year that matches nothing.
        is_idle = [(one.asked, one.year) in unmatched for one in self.excluded.itertuples()]
        rows = self.excluded[~pd.Series(is_idle, dtype=bool).to_numpy()].drop(columns="asked").reset_index(drop=True)
        return WhatIf(self.basis.run_id, own, other, changes, rows, self.warnings, self.not_applied)

    @property
    def _years_used(self) -> dict[SeriesKey, set[int]]:
        return replace(self.case, procedure=self.setup.rule or self.case.procedure, tac_year=self.tac_year).years_used()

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

    def _calculated(
        self, indices: Indices, excluded: pd.DataFrame, scaled: pd.DataFrame
    ) -> tuple[Tac, Indices, set[tuple[str, int]]]:
        """The last result has each year of a range that matches nothing, with the row as it was asked."""
        unmatched: set[tuple[str, int]] = set()

        def change(models: InMemory) -> None:
            scale_records(models, scaled)
            models.add_rows(EXCLUSIONS, excluded.drop(columns="asked"), _ASKED)
            audit = models.table("exclusion_audit", f"source_file = '{_ASKED}' and drags + hauls + index_values = 0")
            idle = excluded.iloc[audit.source_line - 2]
            for asked, count in idle.asked.value_counts(sort=False).items():
                if count == (excluded.asked == asked).sum():
                    raise UserError(f"{asked} matches no drag, haul or index value of run {self.number}.")
            unmatched.update(zip(idle.asked, idle.year, strict=True))
            if self.parameters and self.setup.procedure:
                models.use_rule({"parameters": self.setup.procedure["parameters"]})
            for notice in self.notices:
                models.loader.notice(_PARAMETER, "procedure_file", notice.only_warning(not notice.remedies))

        with self.run.recalculated(indices, self.settings, change, _setting_to_accept) as done:
            return done.tac(), indices_of(done), unmatched

    def _needs_the_inputs(self, source: str) -> bool:
        """Whether the source's index must be calculated again, and can be. Years that are newly used need checking."""
        (records, table), inputs = _RECORDS[source], self.basis.setup.inputs
        of_records = (self.excluded, self.scaled[names_records(self.scaled)]) if table in inputs else ()
        rows = [text for rows in of_records for text in as_asked(could_match(rows, records)).asked]
        tables = inputs.keys() & {*INPUTS[source]}
        bearing = [one for one in differences(self.basis.setup, self.setup) if one.bears_on & tables]
        if not self.run.is_archived:
            self._say_what_needs_the_archive(source, rows, bearing)
            return False
        used = self.case.years_used()
        new_years = (years - used.get(key, set()) for key, years in self._years_used.items() if key[0] == source)
        return bool(rows or bearing or any(new_years))

    def _say_what_needs_the_archive(self, source: str, rows: list[str], bearing: list[Difference]) -> None:
        opening = f"CAUTION: run {self.number} has no archive of its inputs, so {source}_index cannot be made again."
        if any(one.cause == PROCEDURE for one in bearing):
            self.warnings.append(f"{opening} The procedure would have changed it. This is its control rule alone.")
        asked = [*rows, *(f"{one.name}={one.new}" for one in bearing if one.cause != PROCEDURE)]
        if asked:
            self.not_applied += asked
            self.warnings.append(
                f"{opening} NOT APPLIED: {and_list(asked)}. Surveys and index values can still be excluded or scaled."
            )
