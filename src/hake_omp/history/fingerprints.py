"""Short summaries of the seeds and of each year's inputs, by which a later run sees what has changed."""

import hashlib
from collections.abc import Collection
from pathlib import Path

import duckdb

from hake_omp.inputs.schema import Table, input_tables
from hake_omp.sql import identifier, literal

# How each table's rows get a year. The strata and gear factors have none, and bear on every year.
_YEARS = {
    "drags": ("year(drag_date)", ""),
    "landings": (
        "landed_year",
        "left join (select landing_id, year(min(drag_date)) as landed_year from raw.drags group by all) "
        "using (landing_id)",
    ),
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
_ADDED_LATER = {("cpue_indices", "cv")}


def seeds_sha256(project: Path) -> str:
    """One hash of every seed's name and content, whatever line endings the checkout has."""
    digest = hashlib.sha256()
    for path in sorted((project / "seeds").rglob("*.csv"), key=lambda path: path.name):
        digest.update(path.name.encode() + b"\0" + _content(path) + b"\0")
    return digest.hexdigest()


def seed_hashes(project: Path, names: Collection[str]) -> dict[str, str]:
    """The hash of each of these seeds."""
    paths = sorted(path for path in (project / "seeds").rglob("*.csv") if path.stem in names)
    return {path.stem: hashlib.sha256(_content(path)).hexdigest() for path in paths}


def _content(seed: Path) -> bytes:
    return seed.read_bytes().replace(b"\r\n", b"\n")


def _fingerprinted(con: duckdb.DuckDBPyConnection, table: Table) -> list[str]:
    """An alternative or later column counts only if it is used. So a new column changes no old fingerprint."""
    unused = {
        column.name
        for column in table.columns
        if (column.is_alternative or (table.name, column.name) in _ADDED_LATER)
        and not con.execute(f"from raw.{table.name} where {identifier(column.name)} is not null limit 1").fetchall()
    }
    return [column.name for column in table.columns if column.name not in unused]


def fingerprint_years(con: duckdb.DuckDBPyConnection, project: Path) -> None:
    """Fill raw.input_years. A fingerprint depends on the values alone, not on row order or file format.

    It uses DuckDB's own hash, which is fast but may change between versions. `method` hashes a fixed
    row and the column names, so that fingerprints made differently are never compared.
    """
    selects = []
    declared = {table.name: table for table in input_tables(project)}
    for table, (year, join) in _YEARS.items():
        names = _fingerprinted(con, declared[table])
        selects.append(f"""
            select
                {literal(table)} as table_name, cast({year} as integer) as year, count(*) as row_count,
                hex(sum(hash({", ".join(f"input.{identifier(name)}" for name in names)}))) as fingerprint,
                hex(hash({literal(",".join(names))}, 1, cast(1.5 as double), date '2000-01-01', null)) as method
            from raw.{table} as input {join} group by 2
        """)
    con.execute(f"create or replace table raw.input_years as {' union all '.join(selects)}")
