"""Passing tables between dbt and Python.

A dbt Python model returns one table, but one fit gives several. They travel as rows of JSON, and the
`python_result` macro turns each into a typed, contracted SQL model.
"""

import json
from collections.abc import Mapping
from math import inf
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

Tables = dict[str, pd.DataFrame]


def frame(relation: duckdb.DuckDBPyRelation) -> pd.DataFrame:
    """A dbt ref as a data frame."""
    return relation.to_arrow_table().to_pandas()


def row(relation: duckdb.DuckDBPyRelation) -> dict[str, Any]:
    """A dbt ref of one row, as a mapping."""
    (only,) = rows(relation)
    return only


def rows(relation: duckdb.DuckDBPyRelation) -> list[dict[str, Any]]:
    """A table's rows, each as a mapping."""
    return relation.to_arrow_table().to_pylist()


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A data frame's rows, with None for what is missing."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def is_empty(relation: duckdb.DuckDBPyRelation) -> bool:
    """Under `dbt build --empty` every ref is empty, even the settings and the seeds, so a model must not compute."""
    return not relation.limit(1).fetchall()


def no_rows(types: Mapping[str, str]) -> pa.Table:
    """An empty table with these columns and pandas types."""
    return pa.Table.from_pandas(pd.DataFrame(columns=list(types)).astype(types), preserve_index=False)


def bundle(tables: Mapping[str, pd.DataFrame]) -> pa.Table:
    """Several tables as one: result (the table's name), position, record. NaN and infinity become null."""
    names, texts = [], []
    for name, table in tables.items():
        for record in table.astype(object).where(table.notna() & ~table.isin([inf, -inf]), None).to_dict("records"):
            names.append(name)
            texts.append(json.dumps(record, allow_nan=False))
    schema = pa.schema({"result": pa.string(), "position": pa.int64(), "record": pa.string()})
    return pa.table([names, list(range(len(names))), texts], schema=schema)


def unbundle(relation: duckdb.DuckDBPyRelation, name: str) -> pd.DataFrame:
    """One table of a bundle."""
    own = relation.filter(duckdb.ColumnExpression("result") == duckdb.ConstantExpression(name))
    return pd.DataFrame([json.loads(text) for (text,) in own.order("position").select("record").fetchall()])


def stack(parts: Mapping[str, Tables], label: str) -> Tables:
    """Join the like-named tables of several parts, with each part's name in a new column."""
    names = dict.fromkeys(name for tables in parts.values() for name in tables)
    return {
        name: pd.concat([tables[name].assign(**{label: part}) for part, tables in parts.items() if name in tables])
        for name in names
    }
