"""The history folder: a small record of each published run, written once. docs/refresh.md gives the format."""

import json
import platform
import re
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

import duckdb

from hake_omp.errors import UserError
from hake_omp.results.exports import write_csv
from hake_omp.results.output_folder import Output
from hake_omp.settings import Settings
from hake_omp.sql import file_literal

FORMAT_VERSION = 1
_RUN_ID = re.compile(r"(\d+)_\d{8}T\d{6}Z(_demo)?")
_RESULTS = ("cpue_index", "survey_index", "tac_series", "tac_by_species", "tac_recommendation", "tac_terms")
_SOFTWARE = (
    "hake-omp",
    "dbt-core",
    "dbt-duckdb",
    "duckdb",
    "numpy",
    "scipy",
    "pandas",
    "statsmodels",
    "great-expectations",
)


def _runs(output: Output) -> list[re.Match[str]]:
    names = (_RUN_ID.fullmatch(path.name) for path in output.history.glob("*"))
    return sorted(filter(None, names), key=lambda run: int(run[1]))


def next_run_id(output: Output, started: datetime, is_demo: bool, is_recorded: bool) -> str:
    """The run's number (the studies get no record, and so none), its start in UTC, and a demonstration's mark."""
    number = max((int(run[1]) for run in _runs(output)), default=0) + 1
    name = f"{number:04d}" if is_recorded else output.name
    return f"{name}_{started:%Y%m%dT%H%M%SZ}{'_demo' if is_demo else ''}"


def load_previous(con: duckdb.DuckDBPyConnection, output: Output, is_demo: bool) -> str | None:
    """Load the last run of the same kind, real or simulated, into raw.previous_*. Returns its name."""
    con.execute("""
        create or replace table raw.previous_input_years as from raw.input_years limit 0;
        create or replace table raw.previous_indices (table_name varchar, series varchar, year integer, value double)
    """)
    earlier = [run[0] for run in _runs(output) if bool(run[2]) == is_demo]
    if not earlier:
        return None
    folder = output.history / earlier[-1]

    def scan(name: str) -> str:
        options = "header = true, all_varchar = true, delim = ',', hive_partitioning = false"
        return f"read_csv({file_literal(folder / name)}, {options})"

    try:
        stored = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))["format_version"]
        if stored > FORMAT_VERSION:
            raise UserError(
                f"{folder} has history format {stored}, but this hake-omp knows only {FORMAT_VERSION}. Upgrade it."
            )
        con.execute(f"""
            insert into raw.previous_input_years by name from {scan("input_years.csv")};
            insert into raw.previous_indices
                select 'cpue_index', concat_ws(' ', species, coast), year, cpue_kg_per_min from {scan("cpue_index.csv")}
                union all
                select 'survey_index', concat_ws(' ', ltrim(species, ''''), ltrim(survey_id, '''')), year, biomass_t
                from {scan("survey_index.csv")}
        """)
    except (OSError, ValueError, KeyError, TypeError, duckdb.Error) as error:
        raise UserError(
            f"The last run's record, {folder}, cannot be read ({str(error).splitlines()[0]}). "
            "Restore it from a backup, or move it out of the history folder."
        ) from None
    return folder.name


def write_record(con: duckdb.DuckDBPyConnection, folder: Path) -> None:
    """Write this run's record, from dbt's database, as a new subfolder."""
    (info,) = con.sql("from marts.run_info").to_arrow_table().to_pylist()
    record = folder / info["run_id"]
    record.mkdir(parents=True)
    settings = {name: info.pop(name) for name in Settings.__annotations__}
    manifest = {
        "format_version": FORMAT_VERSION,
        **info,
        "settings": settings,
        "software": {"python": platform.python_version(), **{name: version(name) for name in _SOFTWARE}},
        "inputs": con.sql("select * exclude (is_demo) from marts.input_files order by all")
        .to_arrow_table()
        .to_pylist(),
    }
    text = json.dumps(manifest, indent=2, ensure_ascii=False, default=str)
    (record / "manifest.json").write_text(text + "\n", encoding="utf-8")
    write_csv(con.sql("from raw.input_years order by all").df(), record / "input_years.csv")
    accepted = "select finding, severity, message from marts.data_quality where status = 'accepted' order by all"
    write_csv(con.sql(accepted).df(), record / "accepted_findings.csv")
    for (content,) in con.execute("select content from raw.own_procedure").fetchall():
        (record / "procedure.yml").write_bytes(content)
        for (table,) in con.execute(
            "select distinct table_name from raw.input_files where table_name ^@ 'own_'"
        ).fetchall():
            rows = con.sql(f"select * exclude (source_file, source_line, is_rejected) from raw.{table}").df()
            write_csv(rows, record / f"{table}.csv")
    for name in _RESULTS:
        write_csv(con.sql(f"from marts.{name}").df(), record / f"{name}.csv")


def latest_is_real(output: Output) -> bool:
    """Whether the last published run was on the user's own data."""
    return any(not run[2] for run in _runs(output)[-1:])
