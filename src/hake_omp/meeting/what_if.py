"""`what_if`: a kept run's TAC with changes. Only the indices that they can alter are calculated again."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from os import PathLike
from pathlib import Path

import pandas as pd

from hake_omp.calculation.given import Given, add_rows
from hake_omp.calculation.on_frames import Tac
from hake_omp.dbt_files.project import project_dir
from hake_omp.errors import UserError
from hake_omp.history.data_changes import INPUTS
from hake_omp.history.decision import Decision, decision_of
from hake_omp.history.differences import PROCEDURE, Difference, differences
from hake_omp.history.index_seeds import index_seeds
from hake_omp.history.kept_exclusions import EXCLUSIONS, could_match
from hake_omp.history.ledger import Ledger
from hake_omp.history.refitting import observed_in, reopened
from hake_omp.history.runs import KeptRun
from hake_omp.history.seals import sha256_of
from hake_omp.history.setup import Setup
from hake_omp.history.standing import cautions_about, find_run, latest_run
from hake_omp.meeting.questions import Cells, matched_values, rows_to_exclude, rows_to_scale
from hake_omp.results.output_folder import Output
from hake_omp.results.published import SIMULATED
from hake_omp.settings import load_settings
from hake_omp.wording import and_list, tonnes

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
    A mistake, or a change that leaves no TAC, raises UserError. A build's checks on the data are not run.
    """
    excluded, scaled = rows_to_exclude(_as_rows(exclude)), rows_to_scale(_as_rows(scale))
    overrides = {**(settings or {}), **({"procedure": str(procedure)} if procedure else {})}
    ledger = Ledger(Output(Path(output)))
    kept = latest_run(ledger) if run is None else find_run(ledger, str(run))
    question = _Question(kept, excluded, overrides)
    question.warnings[:0] = [*([f"{SIMULATED}."] if kept.is_demo else []), *cautions_about(ledger, kept)]
    return question.answer(scaled)


def _as_rows(rows: Sequence[Cells] | Cells) -> Sequence[Cells]:
    return [rows] if isinstance(rows, str | Mapping) else rows


class _Question:
    """`matches` counts the records that each row of `excluded` has matched so far."""

    def __init__(self, run: KeptRun, excluded: pd.DataFrame, overrides: dict[str, object]) -> None:
        self.run, self.excluded, self.overrides = run, excluded, overrides
        self.decision: Decision = decision_of(run)
        self.warnings: list[str] = []
        self.not_applied: list[str] = []
        self.matches = pd.Series(0, excluded.index)
        self.setup = self._changed_setup()
        self.differences = differences(self.decision.setup, self.setup)

    def _changed_setup(self) -> Setup:
        setup, checked = self.decision.setup, asdict(load_settings(project_dir(), self.overrides))
        settings = setup.settings | {name: checked[name] for name in self.overrides}
        self.tac_year = checked["tac_year"] or self.decision.tac_year
        if "procedure" not in self.overrides:
            return replace(setup, settings=settings)
        file = Given.chosen(None, self.overrides).procedure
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
        case = self.decision.case()
        before = after = case.observed
        for source in INPUTS:
            if again := self._calculated_again(source):
                before, after = (
                    pd.concat([table[table.source != source], rows], ignore_index=True)
                    for table, rows in zip((before, after), again, strict=True)
                )
        after = _scaled(self._without_values(after), scaled)
        changes = [*self.excluded.asked, *scaled.asked, *(f"{name}={value}" for name, value in self.overrides.items())]
        if changes and len(self.not_applied) == len(changes):
            raise UserError(self.warnings[-1])
        own = Tac.of_case(replace(case, observed=before))
        if own.tac_t != self.decision.tac_t:
            self.warnings.append(
                f"CAUTION: the run recorded {tonnes(self.decision.tac_t)}, but today's code gives {tonnes(own.tac_t)}. "
                "Both figures here are from today's code."
            )
        other = Tac.of_case(
            replace(case, procedure=self.setup.rule or case.procedure, tac_year=self.tac_year, observed=after)
        )
        rows = self.excluded.drop(columns="asked")
        return WhatIf(self.run.run_id, own, other, changes, rows, self.warnings, self.not_applied)

    def _calculated_again(self, source: str) -> tuple[pd.DataFrame, pd.DataFrame] | None:
        """The source's observations without the changes and with them. None if they are, or must stay, as kept."""
        (records, table), inputs = _RECORDS[source], self.decision.setup.inputs
        rows = could_match(self.excluded, records) if table in inputs else self.excluded[:0]
        bearing = [one for one in self.differences if one.bears_on & inputs.keys() & {*INPUTS[source]}]
        if rows.empty and not bearing:
            return None
        if not self.run.manifest.get("is_archived"):
            self._say_what_needs_the_archive(source, rows, bearing)
            return None
        before = self.decision.case().observed.query("source == @source")
        if not self.decision.setup.has_todays_code:
            with reopened(self.run, [source]) as calculation:
                before = observed_in(calculation, source)
        with reopened(self.run, [source], self.overrides) as calculation:
            if len(rows):
                add_rows(calculation.con, EXCLUSIONS, rows.drop(columns="asked"), _ASKED)
                audit = calculation.table("exclusion_audit", f"source_file = '{_ASKED}'").sort_values("source_line")
                self.matches[rows.index] += audit[records].to_numpy()
            return before, observed_in(calculation, source)

    def _say_what_needs_the_archive(self, source: str, rows: pd.DataFrame, bearing: list[Difference]) -> None:
        opening = (
            f"CAUTION: run {self.run.number} has no archive of its inputs, so {source}_index cannot be made again."
        )
        if any(one.cause == PROCEDURE for one in bearing):
            self.warnings.append(f"{opening} The procedure would have changed it. This is its control rule alone.")
        asked = [*rows.asked, *(f"{one.name}={one.new}" for one in bearing if one.cause != PROCEDURE)]
        if asked:
            self.not_applied += asked
            self.warnings.append(
                f"{opening} NOT APPLIED: {and_list(asked)}. Surveys and index values can still be excluded or scaled."
            )

    def _without_values(self, observed: pd.DataFrame) -> pd.DataFrame:
        rows = self.excluded[~self.excluded.asked.isin(self.not_applied)]
        pairs = matched_values(rows, observed)
        for row in rows[(self.matches[rows.index] == 0) & ~rows.index.isin(pairs.row)].itertuples():
            raise UserError(f"{row.asked} matches no drag, haul or index value of run {self.run.number}.")
        is_named = observed.index.isin(pairs.value)
        return observed.assign(value=observed.value.mask(is_named), is_excluded=observed.is_excluded | is_named)


def _scaled(observed: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    pairs, values = matched_values(rows, observed[observed.value.notna()]), observed.value.copy()
    for row in rows.itertuples():
        named = pairs.value[pairs.row == row.Index]
        if named.empty:
            raise UserError(f"{row.asked} matches no usable index value.")
        values[named] *= row.by
    return observed.assign(value=values)
