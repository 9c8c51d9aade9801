"""The rows that a question excludes or scales, and the index values that they match."""

import math
import re
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

import duckdb
import pandas as pd

from hake_omp.calculation.past_tables import KEYS
from hake_omp.lib.dbt_files.models import Models
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.lib.errors import UserError, did_you_mean
from hake_omp.lib.reader.codes import is_blank
from hake_omp.lib.reader.discover import Source
from hake_omp.lib.reader.options import ReadOptions
from hake_omp.lib.reader.schema import input_tables
from hake_omp.lib.reader.tables import Loader
from hake_omp.runs.history.kept_exclusions import EXCLUSIONS
from hake_omp.runs.history.reopening import Indices
from hake_omp.runs.results.exports import write_csv

Cells = Mapping[str, object] | str
"""One row, as a mapping or in the form vessel_code=35,year=2011."""

_TO_BE_GIVEN = "Replace this with the reason"
_AMOUNTS = ["cpue_kg_per_min", "biomass_t", "se_t", "calibrated_biomass_t"]
_OF_VALUES = ["survey_id", "series", "species", "year"]


def rows_to_exclude(asked: Sequence[Cells]) -> pd.DataFrame:
    """The columns of exclusions, and `asked`, which has each row as it was given."""
    return _read("--exclude", [_cells("--exclude", one, KEYS, ["reason", "decided_by"]) for one in asked])


def rows_to_scale(asked: Sequence[Cells]) -> pd.DataFrame:
    """The same, with the factor `by`."""
    rows = [_cells("--scale", one, _OF_VALUES, ["by"]) for one in asked]
    factors = pd.to_numeric(pd.Series([row.get("by") for row in rows]), errors="coerce")
    for row, factor in zip(rows, factors, strict=True):
        if not 0 < factor < math.inf:
            raise UserError(f"--scale {_text(row)} needs a factor above 0, as in by=0.8.")
    return _read("--scale", rows).assign(by=factors)


def _cells(option: str, asked: Cells, keys: list[str], others: list[str]) -> dict[str, str]:
    """A comma starts a new cell only before a name and an equals sign, so a reason can have commas."""
    parts = (part.partition("=") for part in re.split(r",(?=\s*\w+\s*=)", asked)) if isinstance(asked, str) else ()
    pairs = [(name, value) for name, _, value in parts] if isinstance(asked, str) else list(asked.items())
    cells = {name.strip(): str(value).strip() for name, value in pairs}
    for name, value in cells.items():
        if name not in keys + others:
            raise UserError(
                f"{option} has no cell {name!r}.{did_you_mean(name, keys)} It takes: {', '.join(keys + others)}."
            )
        if is_blank(value):
            raise UserError(f"{option} gives no value for {name}. Write NAME=VALUE, with commas between them.")
    if len(cells) < len(pairs):
        raise UserError(f"{option} {asked} gives a cell twice. Repeat {option} for each row.")
    if cells.keys().isdisjoint(keys):
        raise UserError(f"{option} must say what it matches, with one of: {', '.join(keys)}.")
    return cells


def _text(cells: Mapping[str, str]) -> str:
    return ",".join(f"{name}={value}" for name, value in cells.items())


def _read(option: str, rows: list[dict[str, str]]) -> pd.DataFrame:
    (table,) = (table for table in input_tables(project_dir()) if table.name == EXCLUSIONS)
    columns, asked = [column.name for column in table.columns], [f"{option} {_text(row)}" for row in rows]
    if not rows:
        return pd.DataFrame(columns=[*columns, "asked"])
    with tempfile.TemporaryDirectory(prefix="hake-omp-") as folder, duckdb.connect() as con:
        path = Path(folder) / "asked.csv"
        write_csv(pd.DataFrame([{"reason": _TO_BE_GIVEN} | row for row in rows], columns=columns), path)
        Loader(con, ReadOptions("auto", "auto", 0)).load(table, [Source(path, option)])
        for fault in con.table("raw.rejected_rows").df().itertuples():
            raise UserError(f"{asked[fault.source_line - 2]}: {fault.column_name} {fault.value!r} {fault.reason}.")
        return con.sql("from raw.exclusions order by source_line").df()[columns].assign(asked=asked)


def scaled_indices(indices: Indices, rows: pd.DataFrame) -> Indices:
    """The same tables, with each usable value that a row matches multiplied by its factor."""
    tables = {source: index.assign(source=source) for source, index in indices.items()}
    values = pd.concat(tables.values(), ignore_index=True)
    is_usable = values.cpue_kg_per_min.notna() | (values.calibrated_biomass_t.notna() & values.is_complete.eq(True))
    pairs = _matched_values(rows, values[is_usable & ~values.is_excluded.eq(True)])
    for row in rows.itertuples():
        named = pairs.value[pairs.row == row.Index]
        if named.empty:
            raise UserError(f"{row.asked} matches no usable index value.")
        values.loc[named, _AMOUNTS] *= row.by
    return {source: values[values.source == source][list(index)] for source, index in indices.items()}


def _matched_values(rows: pd.DataFrame, values: pd.DataFrame) -> pd.DataFrame:
    """Pairs of labels: a `row`, and a `value` that it matches. The model excluded_values decides."""
    words = ["source", "species", "coast", "season", "survey_id"]
    with duckdb.connect() as con:
        models = Models(con, project_dir())
        models.give("index_values", values[words].astype("string").assign(year=values.year, value=values.index))
        texts = {name: "string" for name in KEYS if name != "year"}
        models.give("stg_exclusions", rows.astype(texts).assign(source_file="asked", source_line=rows.index))
        return models.relation("excluded_values").select("exclusion_line as row, value").df()
