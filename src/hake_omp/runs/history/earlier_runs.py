"""What a build needs to know of the runs before it, loaded into the `raw` schema.

Real runs and simulated runs are never compared with each other. Damage to the past never stops a build: whatever
cannot be trusted is left out, and one warning says what was not compared.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import duckdb

from hake_omp.calculation.given import Given
from hake_omp.calculation.past_tables import KEYS, OF_LOGBOOKS
from hake_omp.lib.dbt_files.bundle import records
from hake_omp.lib.errors import Notice, UserError
from hake_omp.lib.reader.tables import add_notice
from hake_omp.lib.wording import and_list
from hake_omp.runs.history.acceptances import acceptances_of
from hake_omp.runs.history.archive import whole_table
from hake_omp.runs.history.differences import differences
from hake_omp.runs.history.entries import number_of
from hake_omp.runs.history.faults import DamageError
from hake_omp.runs.history.in_force import InForce, adopted_years, find_run, in_force, with_a_tac
from hake_omp.runs.history.kept_exclusions import WITHHELD, full_exclusions, recorded_exclusions
from hake_omp.runs.history.ledger import HISTORY, Ledger
from hake_omp.runs.history.runs import KeptRun
from hake_omp.runs.history.setup import Setup, setup_of
from hake_omp.runs.history.tac_basis import basis_of, input_years_of


def load_earlier_runs(
    con: duckdb.DuckDBPyConnection, ledger: Ledger, given: Given, setup: Setup, tac_year: int | None
) -> str | None:
    """Fill calculation.past_tables. Returns the name of the previous run, if this one can be compared with it."""
    this_run = [json.dumps(asdict(setup)), str(ledger.output.root.resolve())]
    con.execute("update raw.this_run set setup = ?, output = ?", this_run)
    past = _Past(con, ledger, given.is_demo)
    previous_run_id = past.load_previous_indices()
    past.load_acceptances()
    if tac_year:
        past.load_compared_runs(setup, tac_year)
        past.load_adopted_procedure(tac_year)
    past.warn()
    return previous_run_id


def load_last_year(
    con: duckdb.DuckDBPyConnection, ledger: Ledger, is_demo: bool, setup: Setup, tac_year: int | None
) -> None:
    """Only what shows whether a kept run contradicts the record."""
    if tac_year:
        _Past(con, ledger, is_demo).load_compared_runs(setup, tac_year)


class _Past:
    """`left_out` has what could not be done, under each cause."""

    def __init__(self, con: duckdb.DuckDBPyConnection, ledger: Ledger, is_demo: bool) -> None:
        self.con, self.ledger, self.is_demo = con, ledger, is_demo
        self.names = [Path(place).name for place in ledger.places(HISTORY) if place.endswith("_demo") == is_demo]
        self.runs = {run.run_id: run for run in ledger.runs if run.is_demo == is_demo}
        self.left_out: dict[str, dict[str, None]] = {}
        self.facts: list[str] = []

    @contextmanager
    def _trying(self, what: str, fact: object) -> Iterator[None]:
        try:
            yield
        except UserError as error:
            cause = error.fault.text if isinstance(error, DamageError) else str(error)
            self.left_out.setdefault(cause, {})[what] = None
            self.facts.append(str(fact))

    def _insert(self, table: str, rows: list[tuple[Any, ...]]) -> None:
        if rows:
            self.con.executemany(f"insert into raw.{table} values ({', '.join('?' * len(rows[0]))})", rows)

    def _latest(self, names: list[str]) -> KeptRun:
        """After a fork, two runs can both be the latest."""
        if len(twins := [name for name in names if number_of(name) == number_of(names[-1])]) > 1:
            raise UserError(f"{and_list(twins)} have the same number.")
        return find_run(self.ledger, names[-1])

    def load_previous_indices(self) -> str | None:
        if self.names:
            number = number_of(self.names[-1])
            with self._trying(f"compare its inputs and indices with run {number}", number):
                run = self._latest(self.names)
                with run.reading():
                    _ = run.manifest
                    self.con.register("kept_years", input_years_of(run))
                    self.con.register("kept_cpue", whole_table(run, "cpue_index"))
                    self.con.register("kept_surveys", run.table("survey_index", as_text=True))
                    self.con.execute("""
                        insert into raw.previous_input_years by name from kept_years;
                        insert into raw.previous_indices
                            select 'cpue_index', concat_ws(' ', species, coast), year, cpue_kg_per_min from kept_cpue
                            union all
                            select 'survey_index', concat_ws(' ', species, survey_id), year, biomass_t from kept_surveys
                    """)
                return run.run_id
        return None

    def load_acceptances(self) -> None:
        for run in self.runs.values():
            with self._trying(f"recall what was accepted in run {run.number}", run.number), run.reading():
                self._insert("earlier_acceptances", list(acceptances_of(run)))

    def load_compared_runs(self, setup: Setup, tac_year: int) -> None:
        """The previous run that had a TAC, and the run that stands for the last TAC year before this one."""
        years = {run.run_id: run.recommendation["tac_year"] for run in with_a_tac(self.runs.values())}
        rows: dict[str, dict[str, Any]] = {}
        # A run that cannot be read may have had a TAC.
        if names := [name for name in self.names if name in years or not self._is_readable(name)]:
            with self._trying(f"compare its TAC with run {number_of(names[-1])}", number_of(names[-1])):
                run = self._latest(names)
                rows[run.run_id] = self._row_of(run) | {"is_previous_run": True}
        adopted = (year for year in adopted_years(self.ledger) if in_force(self.ledger, year, self.is_demo).sentence)
        year = max((year for year in (*years.values(), *adopted) if year < tac_year), default=None)
        if year and (row := self._last_year(year, [name for name in years if years[name] == year], setup)):
            rows[row["run_id"]] = rows.get(row["run_id"], {}) | row
        columns = self.con.table("raw.earlier_runs").columns
        blank = {"is_previous_run": False, "is_last_year": False, "is_in_doubt": False}
        self._insert("earlier_runs", [tuple((blank | row).get(name) for name in columns) for row in rows.values()])

    def load_adopted_procedure(self, tac_year: int) -> None:
        """That of the latest adoption up to this year. If it cannot be read, it is not taken to be the default."""
        years = sorted((year for year in adopted_years(self.ledger) if year <= tac_year), reverse=True)
        adoptions = (in_force(self.ledger, year, self.is_demo).adoption for year in years)
        if adoption := next(filter(None, adoptions), None):
            name = None
            with suppress(UserError):
                name = setup_of(find_run(self.ledger, adoption.run_id)).name
            update = "update raw.this_run set adopted_procedure = ?, adopted_for_year = ?"
            self.con.execute(update, [name, adoption.tac_year])

    def _is_readable(self, name: str) -> bool:
        with suppress(DamageError):
            return name in self.runs and self.runs[name].recommendation is not None
        return False

    def _row_of(self, run: KeptRun) -> dict[str, Any]:
        total = run.recommendation
        adoption = in_force(self.ledger, total["tac_year"], self.is_demo).adoption
        row = {name: total.get(name) for name in ("tac_year", "tac_t", "metarule_tac_t")}
        row["adopted_tac_t"] = adoption.tac_t if adoption and adoption.run_id == run.run_id else None
        return row | {"run_id": run.run_id, "basis": basis_of(run).as_json()}

    def _last_year(self, year: int, its_runs: list[str], setup: Setup) -> dict[str, Any]:
        """The adoption gives the TAC in force even if its run is lost. Each part is taken if it can be trusted."""
        found: InForce = in_force(self.ledger, year, self.is_demo)
        row: dict[str, Any] = {}
        if one := found.adoption:
            row = {"run_id": one.run_id, "tac_year": year, "tac_t": one.recommended_t, "adopted_tac_t": one.tac_t}
        if found.doubt:
            self.left_out[found.doubt] = {f"check the TAC in force for {year}": None}
            self.facts.append(str(year))
        if names := ([one.run_id] if one else its_runs):
            with self._trying(f"compare its procedure and settings with those for {year}", year):
                run = self._latest(names)
                row = {name: run.recommendation.get(name) for name in ("tac_year", "tac_t", "metarule_tac_t")} | row
                row["run_id"] = run.run_id
                changes = enumerate(differences(setup_of(run), setup))
                self._insert("changes_from_last_year", [(c.cause, at, c.sentence, list(c.facts)) for at, c in changes])
            with self._trying(f"compare its exclusions with those for {year}", year):
                self._load_exclusions(self._latest(names))
            with self._trying(f"compare its TAC with run {number_of(names[-1])}", year):
                row |= self._row_of(self._latest(names))
        if row:
            row |= {"is_last_year": True, "is_in_doubt": bool(found.doubt)}
        return row

    def _load_exclusions(self, run: KeptRun) -> None:
        rows = recorded_exclusions(run)
        with suppress(UserError):
            rows = full_exclusions(run)
        is_withheld = (rows[OF_LOGBOOKS] == WITHHELD).any(axis=1)
        table = rows.assign(position=rows.index + 1, is_withheld=is_withheld)[
            ["position", "reason", "is_withheld", *KEYS]
        ]
        self._insert("earlier_exclusions", [tuple(row.values()) for row in records(table)])

    def warn(self) -> None:
        faults = self.ledger.new_faults
        sentences = [f"{cause} So this build could not {and_list(what)}." for cause, what in self.left_out.items()]
        unsaid = [fault.text for fault in faults if not any(fault.place in cause for cause in self.left_out)]
        sentences += unsaid[:1]
        if sentences:
            words = " ".join(["The history is not whole.", *sentences, "`hake-omp verify` lists every fault."])
            facts = dict.fromkeys([*self.facts, *(fault.place for fault in faults)])
            add_notice(self.con, "history", "damaged_history", Notice(words).about(*facts))
