"""Every planted slip that moves the TAC before its limits by over 1% must be stopped or named."""

import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd

from hake_omp.inputs.schema import input_tables
from verification import fisheries
from verification.chain import ROOT, Chain
from verification.slip_catalogue import Slip, slips

MOVE = 0.01
WORKERS = 2
# Each fishery, and the tables that slips are planted in there.
CASES: dict[Callable[[Path], Path], tuple[str, ...]] = {
    fisheries.write_logbook_case: ("drags", "landings", "survey_hauls", "survey_catches"),
    fisheries.write_own_strata_case: ("survey_hauls", "survey_strata", "gear_calibration"),
    fisheries.write_index_case: ("cpue_indices", "survey_indices", "catch_history"),
}


class Trial:
    """One clean fishery, in which slips are planted one at a time."""

    def __init__(self, folder: Path) -> None:
        self.chain = Chain(folder)
        assert not self.chain.stops(), self.chain.stops()
        self.clean_t = self.chain.row("tac_recommendation").unconstrained_t
        self.known = set(self._warnings("findings").key)

    def outcome(self, slip: Slip) -> tuple[str, str]:
        """stopped, named, harmless or ESCAPED; and by what, or by how much."""
        con, table = self.chain.con, slip.tables[0]
        vessels = "'vessel ' || vessel_code" if table == "drags" else "null"
        touched = con.sql(
            f"select source_file, source_line, {vessels} as subject from raw.{table} where {slip.rows}"
        ).df()
        for name in slip.tables:
            con.execute(f"create or replace table raw.clean_{name} as from raw.{name}")
        self.chain.change(slip.sql, *slip.tables)
        try:
            return self._judge(table, touched)
        finally:
            restore = (f"create or replace table raw.{name} as from raw.clean_{name}" for name in slip.tables)
            self.chain.change("; ".join(restore), *slip.tables)

    def _judge(self, table: str, touched: pd.DataFrame) -> tuple[str, str]:
        chain = self.chain
        if self._is_rejected(table):
            return "stopped", "the reader"
        if len(errors := chain.table("input_findings", "severity = 'error' and status = 'failed'")):
            return "stopped", errors.check_name.iloc[0]
        if len(new := self._warnings("input_findings").query("key not in @self.known")):
            return "named", new.check_name.iloc[0]
        if chain.stops():
            return "stopped", "no TAC"
        moved = chain.row("tac_recommendation").unconstrained_t / self.clean_t - 1
        if abs(moved) <= MOVE:
            return "harmless", f"{moved:+.2%}"
        found = self._warnings("findings")
        is_worth = found.check_name == "influential_record"
        # A warning of a record's worth names the slip only if it is about a record that the slip touched.
        is_touched = found.subject.isin(touched.subject.dropna()) if touched.subject.nunique() == 1 else False
        is_touched |= found.source_file.isin(touched.source_file) & found.source_line.isin(touched.source_line)
        named = found[(is_worth & is_touched) | (~is_worth & ~found.key.isin(self.known))]
        return ("named", named.check_name.iloc[0]) if len(named) else ("ESCAPED", f"{moved:+.2%}")

    def _warnings(self, model: str) -> pd.DataFrame:
        found = self.chain.table(model, "severity = 'warning' and status = 'failed'")
        return found.assign(key=found.finding.fillna(found.check_name))

    def _is_rejected(self, table: str) -> bool:
        """Whether a value is now outside the limits that the reader holds it to."""
        (declared,) = (one for one in input_tables(ROOT) if one.name == table)
        tests = ["false"]
        for column in declared.columns:
            size = f"abs({column.name})" if column.either_sign else column.name
            tests += [f"{size} < {column.min}"] * (column.min is not None)
            tests += [f"{size} > {column.max}"] * (column.max is not None)
            tests += [f"{size} <= 0"] * column.positive + [f"{size} is null"] * (column.required == "value")
        return bool(self.chain.con.execute(f"from raw.{table} where {' or '.join(tests)} limit 1").fetchall())


def _share(job: tuple[Path, tuple[str, ...], int, str]) -> list[tuple[str, str, str]]:
    folder, tables, worker, only = job
    trial = Trial(folder)
    planted = [slip for slip in slips(trial.chain) if slip.tables[0] in tables and only in slip.name]
    return [(slip.name, *trial.outcome(slip)) for slip in planted[worker::WORKERS]]


def plant(only: str = "") -> list[tuple[str, str, str]]:
    """Each slip whose name holds `only`, its outcome, and the detail."""
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(WORKERS) as pool:
        folders = pool.map(_write, CASES, [Path(scratch) / write.__name__ for write in CASES])
        jobs = [(f, tables, w, only) for f, tables in zip(folders, CASES.values(), strict=True) for w in range(WORKERS)]
        return [row for rows in pool.map(_share, jobs) for row in rows]


def _write(write: Callable[[Path], Path], folder: Path) -> Path:
    return write(folder)


def study() -> bool:
    """Print the counts and every escape. True if there is none."""
    outcomes = plant()
    counts = Counter(outcome for _, outcome, _ in outcomes)
    print(
        f"{len(outcomes):,} slips planted in SIMULATED fisheries: {counts['stopped']:,} stopped, "
        f"{counts['named']:,} named "
        f"in a warning, {counts['harmless']:,} unnamed but moving the TAC by {MOVE:.0%} or less, "
        f"{counts['ESCAPED']} escaped."
    )
    for name, outcome, detail in outcomes:
        if outcome == "ESCAPED":
            print(f"  ESCAPED: {name} ({detail})")
    return not counts["ESCAPED"]
