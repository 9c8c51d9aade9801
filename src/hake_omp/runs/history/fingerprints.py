"""Short summaries of the seeds and of each year's inputs, by which a later run sees what has changed."""

import hashlib
from pathlib import Path

import duckdb

from hake_omp.lib.dbt_files.project import project_glob, read_yaml, seed_files, source_bytes
from hake_omp.lib.reader.schema import input_tables
from hake_omp.lib.sql import identifier, literal
from hake_omp.runs.formats.records import FIRST_COLUMNS

_OF_LANDING = (
    "landed_year",
    "left join (select landing_id, year(min(drag_date)) as landed_year from raw.drags group by all) using (landing_id)",
)
# How each table's rows get a year. The strata and the factors have none, and bear on every year.
_YEARS = {
    "drags": ("year(drag_date)", ""),
    "landings": _OF_LANDING,
    "landing_catches": _OF_LANDING,
    "drag_catches": ("year(drag_date)", "left join (select drag_id, drag_date from raw.drags) using (drag_id)"),
    "product_codes": ("null", ""),
    "survey_catches": (
        "survey_year",
        "left join (select survey_id, min(year) as survey_year from raw.survey_hauls group by all) using (survey_id)",
    ),
    "survey_strata": ("null", ""),
    "gear_calibration": ("null", ""),
    "haul_limits": ("null", ""),
    "other_companies": ("null", ""),
    **dict.fromkeys(
        (
            "survey_hauls",
            "cpue_indices",
            "survey_indices",
            "catch_history",
            "recruitment",
            "indicator_bounds",
            "metarule_decisions",
        ),
        ("year", ""),
    ),
}


def seeds_sha256(project: Path, has_extras: bool = False) -> str:
    """One hash of every seed's name and content, whatever line endings the checkout has."""
    digest = hashlib.sha256()
    paths = project_glob(project, "seeds/**/*.csv") if has_extras else seed_files(project).values()
    for path in sorted(paths, key=lambda path: path.name):
        digest.update(path.name.encode() + b"\0" + source_bytes(path) + b"\0")
    return digest.hexdigest()


def year_of_rows(table: str) -> tuple[str, str]:
    """SQL for the year of each row of an input table, and any join that it needs."""
    return _YEARS.get(table, ("null", ""))


def _is_used(con: duckdb.DuckDBPyConnection, table: str, column: str) -> bool:
    return bool(con.execute(f"from raw.{table} where {identifier(column)} is not null limit 1").fetchall())


def _row_hash(first: list[str], later: list[str]) -> str:
    """A later column counts only in the rows that fill it. So it changes the fingerprint of no other year."""
    whole = f"hash({', '.join(f'input.{identifier(name)}' for name in first)})"
    for name in later:
        cell = f"input.{identifier(name)}"
        own = f"hash({literal(name)}, {cell}, input.{identifier(first[0])})"
        whole = f"xor({whole}, if({cell} is null, cast(0 as ubigint), {own}))"
    return whole


def fingerprint_years(con: duckdb.DuckDBPyConnection, project: Path) -> None:
    """Fill raw.input_years. A fingerprint depends on the values alone, not on row order or file format.

    It uses DuckDB's own hash, which is fast but may change between versions. `method` hashes a fixed
    row and the column names, so that fingerprints made differently are never compared.
    """
    selects = []
    declared = {table.name: table for table in input_tables(project)}
    first_columns = read_yaml(FIRST_COLUMNS)
    for table, (year, join) in _YEARS.items():
        names = [column.name for column in declared[table].columns]
        marked = first_columns[table].split() if table in first_columns else names[:1]
        first = [name.rstrip("?") for name in marked if not name.endswith("?") or _is_used(con, table, name[:-1])]
        later = [name for name in names if name not in marked and f"{name}?" not in marked]
        selects.append(f"""
            select
                {literal(table)} as table_name, cast({year} as integer) as year, count(*) as row_count,
                hex(sum({_row_hash(first, later)})) as fingerprint,
                hex(hash({literal(",".join(first))}, 1, cast(1.5 as double), date '2000-01-01', null)) as method
            from raw.{table} as input {join} group by 2
        """)
    con.execute(f"create or replace table raw.input_years as {' union all '.join(selects)}")
