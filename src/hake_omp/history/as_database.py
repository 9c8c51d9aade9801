"""A past run's record as a small database, for the commands that explain a published one."""

from collections.abc import Iterator
from contextlib import contextmanager

import duckdb
import pandas as pd

from hake_omp.dbt_files.project import read_seed
from hake_omp.history.runs import RESULTS, KeptRun


@contextmanager
def open_record(run: KeptRun) -> Iterator[duckdb.DuckDBPyConnection]:
    """It has the run's indices and TAC, run_info and input_files, and today's seed of procedures."""
    manifest = run.manifest
    with duckdb.connect() as con:
        with run.reading():
            about = {name: manifest[name] for name in ("run_id", "is_demo", "based_on") if name in manifest}
            tables = {name: run.table(name) for name in RESULTS if run.has(name)}
            tables["run_info"] = pd.DataFrame([manifest["settings"] | about]).drop(columns="accepted_checks")
            tables["input_files"] = pd.DataFrame(manifest["inputs"])
            tables["parameters.procedures"] = read_seed("procedures")
            con.execute("create schema parameters")
            for name, table in tables.items():
                con.from_df(table).create(name)
        yield con
