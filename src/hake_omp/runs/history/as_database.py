"""The history as tables, for the commands that query or explain a published database."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb
import pandas as pd

from hake_omp.runs.history.faults import DamageError
from hake_omp.runs.history.ledger import Ledger
from hake_omp.runs.history.listing import adoption_table, history_cautions, run_table
from hake_omp.runs.history.runs import RESULTS, KeptRun

_PAST_INDICES = {"past_cpue_index": "cpue_index", "past_survey_index": "survey_index"}


@contextmanager
def open_record(run: KeptRun) -> Iterator[duckdb.DuckDBPyConnection]:
    """It has the run's indices and TAC, run_info and input_files."""
    manifest = run.manifest
    with duckdb.connect() as con:
        with run.reading():
            about = {name: manifest[name] for name in ("run_id", "is_demo", "based_on")}
            tables = {name: run.table(name) for name in RESULTS if run.has(name)}
            tables["run_info"] = pd.DataFrame([manifest["settings"] | about]).drop(columns="accepted_checks")
            tables["input_files"] = pd.DataFrame(manifest["inputs"])
            for name, table in tables.items():
                con.from_df(table).create(name)
        yield con


def add_history_tables(con: duckdb.DuckDBPyConnection, ledger: Ledger, sql: str) -> list[str]:
    """Add those that the query names, for this connection only. Returns what their reader must be told."""
    published = {name for (name,) in con.execute("show tables").fetchall()}
    named = {"runs", "adoptions", *_PAST_INDICES}.intersection(re.findall(r"\w+", sql.lower())) - published
    if not named:
        return []
    con.register("runs", run_table(ledger))
    con.register("adoptions", adoption_table(ledger))
    cautions = history_cautions(ledger)
    for name in sorted(named & _PAST_INDICES.keys()):
        # The published table gives the types. A column that a record lacks is null.
        con.execute(
            f"create temporary table {name} as select 0 as run, '' as run_id, * from {_PAST_INDICES[name]} limit 0"
        )
        for run in ledger.runs:
            try:
                rows = run.table(_PAST_INDICES[name], as_text=True).assign(run=run.number, run_id=run.run_id)
                with run.reading():
                    con.register("kept_rows", rows[rows.columns.intersection(con.table(name).columns)])
                    con.execute(f"insert into {name} by name from kept_rows")
            except DamageError as error:
                cautions.append(f"CAUTION: {name} lacks run {run.number}. {error.fault.text}")
    return cautions
