"""The settings of a run: choosing them, and recording them in raw.settings for the models to read."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from datetime import datetime

import duckdb
import pyarrow as pa

from hake_omp import __version__
from hake_omp.history.fingerprints import seeds_sha256
from hake_omp.history.runs import next_run_id
from hake_omp.procedures.choice import Choice, choose
from hake_omp.refresh.run import PARTIAL, REFRESH, Run
from hake_omp.settings import Settings, load_settings
from hake_omp.sql import literal


def choose_settings(run: Run, overrides: Mapping[str, object]) -> tuple[Settings, Choice]:
    """The settings, with the procedure under its own name even if it was asked for as a file."""
    settings = load_settings(run.project, overrides)
    choice = choose(settings.procedure if "procedure" in overrides else None, run.project, run.input_folder)
    return replace(settings, procedure=choice.file.name), choice


def configure_duckdb(con: duckdb.DuckDBPyConnection, settings: Settings) -> None:
    """None of this changes a result."""
    con.execute(f"set memory_limit = {literal(settings.memory_limit)}")
    # Otherwise each thread holds five groups of rows, uncompressed, before it writes any.
    con.execute("set write_buffer_row_group_count = 1")
    # Trying run lengths on every column takes a quarter of the time to store a table, and saves little space.
    con.execute("set disabled_compression_methods = 'rle'")


def record_settings(
    con: duckdb.DuckDBPyConnection,
    run: Run,
    settings: Settings,
    choice: Choice,
    started_at: datetime,
    is_demo: bool,
    previous_run_id: str | None,
) -> None:
    """Write the one row of raw.settings."""
    about = {
        "run_id": next_run_id(run.output, started_at, is_demo, is_recorded=run.purpose in (REFRESH, PARTIAL)),
        "started_at_utc": started_at.replace(tzinfo=None),
        "previous_run_id": previous_run_id,
        "is_demo": is_demo,
        "hake_omp_version": __version__,
        "seeds_sha256": seeds_sha256(run.project),
        "based_on": choice.file.base,
        "procedure_sha256": choice.file.sha256,
    }
    con.register("settings_row", pa.Table.from_pylist([asdict(settings) | about]))
    con.execute("""
        create or replace table raw.settings as
        select * replace (
            cast(tac_year as integer) as tac_year,
            cast(previous_run_id as varchar) as previous_run_id,
            cast(procedure_sha256 as varchar) as procedure_sha256,
            cast(accepted_checks as varchar[]) as accepted_checks
        ) from settings_row
    """)
