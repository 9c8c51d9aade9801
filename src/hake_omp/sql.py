"""Quoting for the SQL that Python writes, so that users' text stays text."""

import glob
from pathlib import Path


def literal(value: object) -> str:
    """A SQL string literal."""
    return "'" + str(value).replace("'", "''") + "'"


def identifier(name: str) -> str:
    """A quoted SQL name."""
    return '"' + name.replace('"', '""') + '"'


def file_literal(path: Path) -> str:
    """A path for DuckDB's read functions, which would take [, * and ? for wildcards."""
    return literal(glob.escape(str(path.resolve())))
