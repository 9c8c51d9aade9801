"""Every planted data error that moves the TAC, before its limits, by over 1% must stop the build or be named.

A warning names an error only if it is new, and points to the error's table and to its year, survey, vessel or line.
"""

import os
import shutil
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from hake_omp.lib.errors import UserError
from hake_omp.lib.reader.schema import input_tables
from hake_omp.lib.sql import file_literal
from verification import fisheries
from verification.chain import ROOT, Chain
from verification.slip_catalogue import Slip, slips
from verification.slip_places import changed_rows, pointing_to

MOVE = 0.01
WORKERS = int(os.environ.get("HAKE_OMP_VERIFY_WORKERS", "2"))
THROUGH_FILES_ONE_IN = 20
STOPPED, NAMED, HARMLESS, ESCAPED = "stopped", "named", "harmless", "ESCAPED"
# Each fishery, and the tables that errors are planted in there.
CASES: dict[Callable[[Path], Path], tuple[str, ...]] = {
    fisheries.write_logbook_case: ("drags", "landings", "survey_hauls", "survey_catches"),
    fisheries.write_own_strata_case: ("survey_hauls", "survey_strata", "gear_calibration"),
    fisheries.write_index_case: ("cpue_indices", "survey_indices", "catch_history"),
}


class Outcome(NamedTuple):
    """`detail` is the check that stopped or named the error, or else the change in the TAC."""

    verdict: str
    detail: str


class Result(NamedTuple):
    """One planted error. `through_files` is its outcome when it is saved and read again, if it is in that sample."""

    name: str
    outcome: Outcome
    through_files: Outcome | None


class Trial:
    """One clean fishery, in which errors are planted one at a time."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.chain = folder, Chain(folder)
        assert not self.chain.stops(), self.chain.stops()
        self.clean_t = self.chain.row("tac_recommendation").unconstrained_t
        self.clean_warnings = set(self.chain.warnings().finding_key)

    def changes_anything(self, slip: Slip) -> bool:
        """A column of zeros times 1000 is no error, and must not count as one."""
        with self._planted(slip) as changed:
            return not changed.empty

    def outcome(self, slip: Slip) -> Outcome:
        """With the error planted in the tables that the reader made. This is the quick way."""
        with self._planted(slip) as changed:
            if _breaks_the_readers_limits(self.chain, slip.tables[0]):
                return Outcome(STOPPED, "the reader")
            return self._judge(self.chain, changed)

    def outcome_through_files(self, slip: Slip) -> Outcome:
        """With the error saved in the input files, which are then read from the start."""
        with self._planted(slip) as changed, tempfile.TemporaryDirectory() as scratch:
            folder = shutil.copytree(self.folder, Path(scratch) / "input")
            new_lines = pd.concat(self._save(table, folder) for table in slip.tables)
            changed = changed.merge(new_lines, how="left").drop(columns="source_line")
            try:
                chain = Chain(folder)
            except UserError:
                return Outcome(STOPPED, "the reader")
            return self._judge(chain, changed.rename(columns={"new_line": "source_line"}))

    @contextmanager
    def _planted(self, slip: Slip) -> Iterator[pd.DataFrame]:
        """Plants the error, gives the rows that it changed, and afterwards takes it out again."""
        for table in slip.tables:
            self.chain.con.execute(f"create or replace table raw.clean_{table} as from raw.{table}")
        self.chain.change(slip.sql, *slip.tables)
        try:
            yield changed_rows(self.chain.con, slip.tables)
        finally:
            restore = (f"create or replace table raw.{table} as from raw.clean_{table}" for table in slip.tables)
            self.chain.change("; ".join(restore), *slip.tables)

    def _save(self, table: str, folder: Path) -> pd.DataFrame:
        """Write a table over its file, and return the line that each row now has."""
        con, path = self.chain.con, folder / f"{table}.csv"
        given = set(pd.read_csv(path, nrows=0))
        counts = con.sql(f"select count(columns(* exclude (source_file, source_line, is_rejected))) from raw.{table}")
        columns = [name for name, count in counts.df().iloc[0].items() if count or name in given]
        rows = f"select {', '.join(map(str, columns))} from raw.{table} order by source_line"
        con.execute(f"copy ({rows}) to {file_literal(path)} (header)")
        return con.sql(
            f"select '{table}' as table_name, source_line, 1 + row_number() over (order by source_line) as new_line "
            f"from raw.{table}"
        ).df()

    def _judge(self, chain: Chain, changed: pd.DataFrame) -> Outcome:
        """The checks that need no fit come first, because most errors never need the slow part."""
        if len(errors := chain.table("input_findings", "severity = 'error' and status = 'failed'")):
            return Outcome(STOPPED, errors.check_name.iloc[0])
        if check := self._naming_check(chain, "input_findings", changed):
            return Outcome(NAMED, check)
        if any(len(chain.table(test)) for test in ("glm_can_be_fitted", "tac_can_be_computed")):
            return Outcome(STOPPED, "no TAC")
        moved = chain.row("tac_recommendation").unconstrained_t / self.clean_t - 1
        if abs(moved) <= MOVE:
            return Outcome(HARMLESS, f"{moved:+.2%}")
        if chain.stops():
            return Outcome(STOPPED, "the results")
        if check := self._naming_check(chain, "findings", changed):
            return Outcome(NAMED, check)
        return Outcome(ESCAPED, f"{moved:+.2%}")

    def _naming_check(self, chain: Chain, model: str, changed: pd.DataFrame) -> str | None:
        warnings = chain.warnings(model)
        return pointing_to(warnings[~warnings.finding_key.isin(self.clean_warnings)], changed)


def _breaks_the_readers_limits(chain: Chain, table: str) -> bool:
    """Whether a value is now outside the limits that the reader holds it to."""
    (declared,) = (one for one in input_tables(ROOT) if one.name == table)
    faults = ["false"]
    for column in declared.columns:
        size = f"abs({column.name})" if column.either_sign else column.name
        if column.min is not None:
            faults.append(f"{size} < {column.min}")
        if column.max is not None:
            faults.append(f"{size} > {column.max}")
        if column.positive:
            faults.append(f"{size} <= 0")
        if column.required == "value":
            faults.append(f"{size} is null")
    return bool(chain.con.execute(f"from raw.{table} where {' or '.join(faults)} limit 1").fetchall())


def _one_workers_results(write: Callable[[Path], Path], worker: int, only: str) -> list[Result]:
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(write(Path(folder)))
        planted = [slip for slip in slips(trial.chain) if slip.tables[0] in CASES[write] and only in slip.name]
        return [
            Result(
                slip.name,
                trial.outcome(slip),
                trial.outcome_through_files(slip) if number % THROUGH_FILES_ONE_IN == 0 else None,
            )
            for number, slip in list(enumerate(planted))[worker::WORKERS]
            if trial.changes_anything(slip)
        ]


def plant(only: str = "") -> list[Result]:
    """The result of each error whose name holds `only`."""
    with ProcessPoolExecutor(WORKERS) as pool:
        jobs = [pool.submit(_one_workers_results, write, worker, only) for write in CASES for worker in range(WORKERS)]
        return [result for job in jobs for result in job.result()]


def report(results: list[Result]) -> bool:
    """Print the counts and every escape. True if there is none."""
    escapes = 0
    for way, outcomes in (
        ("planted in SIMULATED fisheries", [(one.name, one.outcome) for one in results]),
        ("of them also sent through files", [(one.name, one.through_files) for one in results if one.through_files]),
    ):
        counts = Counter(outcome.verdict for _, outcome in outcomes)
        print(
            f"{len(outcomes):,} errors {way}: {counts[STOPPED]:,} stopped, {counts[NAMED]:,} named in a warning, "
            f"{counts[HARMLESS]:,} not named but moving the TAC by {MOVE:.0%} or less, {counts[ESCAPED]} escaped."
        )
        for name, outcome in outcomes:
            if outcome.verdict == ESCAPED:
                print(f"  ESCAPED: {name} ({outcome.detail})")
        escapes += counts[ESCAPED]
    for one in results:
        if one.through_files and one.through_files.verdict != one.outcome.verdict:
            print(f"  {one.name}: {one.outcome.verdict}, but {one.through_files.verdict} through files.")
    return not escapes


def study() -> bool:
    """Run the whole sweep. True if no error escapes."""
    return report(plant())
