"""The lines of the model file that answer a stop. Each has its key's whole new value, with what the key held before."""

import re
from collections.abc import Iterable, Mapping
from functools import cache

import duckdb
import pandas as pd

from hake_omp.any_fishery.standardisation.model_file import YEAR, ModelFile
from hake_omp.any_fishery.verdicts import key_to_set
from hake_omp.lib.reader.schema import OTHER, fold
from hake_omp.lib.sql import identifier


@cache
def _keywords() -> set[str]:
    with duckdb.connect() as con:
        found = con.execute("select keyword_name from duckdb_keywords() where keyword_category != 'unreserved'")
        return {word for (word,) in found.fetchall()}


def in_sql(model: ModelFile, name: str) -> str:
    """A column of the rows, as an expression names it. Only a name that needs quotes has them."""
    if name == YEAR and model.date:
        date, start = in_sql(model, model.date), model.year_starts
        return f"year({date})" if start == 1 else f"(year({date}) - if(month({date}) < {start}, 1, 0))"
    name = str(model.year) if name == YEAR else name.removeprefix(OTHER)
    is_plain = re.fullmatch(r"[A-Za-z_]\w*", name) and name.lower() not in _keywords()
    return name if is_plain else identifier(name)


def in_years(model: ModelFile, years: Iterable[int]) -> str:
    """The condition that a row is in one of the years."""
    return f"{in_sql(model, YEAR)} in ({', '.join(map(str, years))})"


def add_filter(model: ModelFile, when: str, condition: str) -> str:
    """The remedy that keeps only the rows that meet the condition."""
    return key_to_set(when, "filter", [*model.filters, condition] if model.filter else condition)


def spatial_keys(model: ModelFile, when: str, changes: Mapping[str, object]) -> list[str]:
    """The remedy that changes keys of spatial, or removes those that are None. A data frame has no form in YAML."""
    if isinstance(model.spatial["grid"], pd.DataFrame):
        return []
    keys = {key: str(value) for key, value in model.spatial.items()} | {"cutoff_km": model.cutoff_km, **changes}
    return [key_to_set(when, "spatial", {key: value for key, value in keys.items() if value is not None})]


def replace_column(model: ModelFile, when: str, name: str, expression: str) -> str:
    """The remedy that gives a column new values. In `expression`, its name stands for the values that it has now."""
    key = next((key for key in model.derive if fold(key) == fold(name)), None)
    if key is None:
        return key_to_set(when, "derive", model.derive | {name: expression})
    own = rf"(?<![\w'\"]){re.escape(in_sql(model, name))}(?![\w'\"(])"
    changed = re.sub(own, lambda _: f"({model.derive[key]})", expression)
    return key_to_set(when, "derive", model.derive | {key: changed})
