"""What a build needs to know of the runs before it, loaded into the `raw` schema.

Real runs and simulated runs are never compared with each other.
"""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import duckdb
import pandas as pd

from hake_omp.errors import Notice, UserError
from hake_omp.history.adoptions import in_force
from hake_omp.history.archive import FINDINGS, fault_of, kept_files, stored_path
from hake_omp.history.decision import decision_of, input_years_of
from hake_omp.history.differences import differences
from hake_omp.history.runs import KeptRun, kept_runs
from hake_omp.history.seals import faults_of_seal
from hake_omp.history.setup import Setup, setup_of
from hake_omp.inputs.tables import add_notice
from hake_omp.results.exports import read_csv
from hake_omp.results.output_folder import Output

_TABLES = {
    "this_run": "setup varchar, fixed_previous_tac_t double",
    "earlier_runs": "run_id varchar, tac_year integer, tac_t double, metarule_tac_t double, adopted_tac_t double, "
    "is_previous_run boolean, is_last_year boolean, decision varchar",
    "changes_from_last_year": "cause varchar, position integer, sentence varchar, facts varchar[]",
    "earlier_acceptances": "name varchar, run_number integer, finding_key varchar, years integer[], observed double, "
    "message varchar",
    "previous_input_years": "table_name varchar, year integer, row_count bigint, fingerprint varchar, method varchar",
    "previous_indices": "table_name varchar, series varchar, year integer, value double",
}


def load_earlier_runs(
    con: duckdb.DuckDBPyConnection, output: Output, setup: Setup, tac_year: int | None, is_demo: bool
) -> str | None:
    """Fill the tables above. Returns the name of the previous run."""
    for name, columns in _TABLES.items():
        con.execute(f"create or replace table raw.{name} ({columns})")
    fixed = setup.rule.fixed_tac(tac_year - 1) if setup.rule and tac_year else None
    con.execute("insert into raw.this_run values (?, ?)", [json.dumps(asdict(setup)), fixed])
    runs = [run for run in kept_runs(output) if run.is_demo == is_demo]
    if not runs:
        return None
    _load_indices(con, runs[-1])
    readable = list(_readable(con, runs))
    _insert(con, "earlier_acceptances", [row for run in readable for row in _acceptances(output, run)])
    if tac_year:
        _load_compared_runs(con, output, [run for run in readable if run.recommendation], setup, tac_year)
    return runs[-1].run_id


def _insert(con: duckdb.DuckDBPyConnection, table: str, rows: list[tuple[Any, ...]]) -> None:
    if rows:
        con.executemany(f"insert into raw.{table} values ({', '.join('?' * len(rows[0]))})", rows)


def _warn(con: duckdb.DuckDBPyConnection, run: KeptRun, message: str) -> None:
    add_notice(con, "history", "damaged_history", Notice(message).about(run.number))


def _load_indices(con: duckdb.DuckDBPyConnection, run: KeptRun) -> None:
    run.require_known_format()
    with run.reading():
        con.register("kept_years", input_years_of(run))
        con.register("kept_cpue", run.table("cpue_index", as_text=True))
        con.register("kept_surveys", run.table("survey_index", as_text=True))
        con.execute("""
            insert into raw.previous_input_years by name from kept_years;
            insert into raw.previous_indices
                select 'cpue_index', concat_ws(' ', species, coast), year, cpue_kg_per_min from kept_cpue
                union all
                select 'survey_index', concat_ws(' ', species, survey_id), year, biomass_t from kept_surveys
        """)


def _readable(con: duckdb.DuckDBPyConnection, runs: list[KeptRun]) -> Iterator[KeptRun]:
    """A damaged record of an older run draws a warning, but does not stop this year's work."""
    for run in runs:
        try:
            if run.is_sealed and (faults := list(faults_of_seal(run.folder, f"history/{run.run_id}"))):
                _warn(con, run, f"The record of run {run.number} has changed. {faults[0]} Run `hake-omp verify`.")
            if run.recommendation:
                setup_of(run)
        except UserError as error:
            _warn(con, run, f"{error} This build is not compared with it.")
        else:
            yield run


def _load_compared_runs(
    con: duckdb.DuckDBPyConnection, output: Output, runs: list[KeptRun], setup: Setup, tac_year: int
) -> None:
    """The previous run that had a TAC, and the run that stands for the last TAC year before this one."""
    if not runs:
        return
    adopted = {one.run_id: one.tac_t for one in in_force(output, runs[0].is_demo).values()}
    earlier = [run for run in runs if run.recommendation["tac_year"] < tac_year]
    last_year = max(earlier, key=lambda run: (run.tac_year, run.run_id in adopted, run.number), default=None)
    for run in dict.fromkeys([runs[-1], last_year or runs[-1]]):
        total, roles = run.recommendation, (run == runs[-1], run == last_year)
        tacs = (total["tac_t"], total.get("metarule_tac_t"), adopted.get(run.run_id))
        _insert(con, "earlier_runs", [(run.run_id, run.tac_year, *tacs, *roles, decision_of(run).as_json())])
    if last_year:
        changes = enumerate(differences(setup_of(last_year), setup))
        _insert(
            con, "changes_from_last_year", [(one.cause, place, one.sentence, list(one.facts)) for place, one in changes]
        )


def _acceptances(output: Output, run: KeptRun) -> Iterator[tuple[Any, ...]]:
    """What each acceptance covered in this run. Those that name a vessel are only in the archive."""
    if not (run.is_sealed and run.has("accepted_findings")):
        return
    findings = run.table("accepted_findings", as_text=True)
    if findings.finding_key.isna().any():
        kept = kept_files(run)
        for sha256 in kept.sha256[kept.kind == FINDINGS]:
            if not fault_of(output, sha256):
                findings = read_csv(stored_path(output.archive, sha256), as_text=True).query("status == 'accepted'")
    for one in findings.dropna(subset="finding_key").itertuples():
        years = None if pd.isna(one.years) else one.years.split("; ")
        observed = None if pd.isna(one.observed) else float(one.observed)
        for name in one.acceptance_names.split("; "):
            yield name, run.number, one.finding_key, years, observed, one.message
