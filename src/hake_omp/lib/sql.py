"""Helpers for the SQL that Python writes. Quoting keeps users' text as text."""

import glob
from pathlib import Path

import duckdb


def literal(value: object) -> str:
    """A SQL string literal."""
    return "'" + str(value).replace("'", "''") + "'"


def identifier(name: str) -> str:
    """A quoted SQL name."""
    return '"' + name.replace('"', '""') + '"'


def file_literal(path: Path) -> str:
    """A path for DuckDB's read functions, which would take [, * and ? for wildcards."""
    return literal(glob.escape(str(path.resolve())))


def cursor_of(con: duckdb.DuckDBPyConnection, *schemas: str) -> duckdb.DuckDBPyConnection:
    """A second connection to the database that `con` is using. It finds the tables of `schemas` by their bare names."""
    (database,) = con.execute("select current_database()").fetchall()[0]
    cursor = con.cursor()
    path = ",".join(f"{identifier(database)}.{identifier(schema)}" for schema in schemas or ["main"])
    return cursor.execute(f"set search_path = {literal(path)}")
