"""The rows that a question excludes or scales, and the index values that they match.

A range of years becomes a row for each year. Those rows share their label in the index.
"""

import math
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import duckdb
import pandas as pd

from hake_omp.calculation.past_tables import KEYS, OF_LOGBOOKS
from hake_omp.calculation.tac.procedure import SeriesKey
from hake_omp.lib.dbt_files.models import Models
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.lib.errors import UserError, did_you_mean, listing
from hake_omp.lib.reader.codes import is_blank
from hake_omp.lib.reader.discover import Source
from hake_omp.lib.reader.options import ReadOptions
from hake_omp.lib.reader.schema import input_tables
from hake_omp.lib.reader.tables import Loader
from hake_omp.lib.wording import year_spans
from hake_omp.runs.history.kept_exclusions import EXCLUSIONS
from hake_omp.runs.history.reopening import Indices
from hake_omp.runs.results.exports import write_csv

Cells = Mapping[str, object] | str
"""One row, as a mapping or in the form vessel_code=35,year=2011."""

_TO_BE_GIVEN = "Replace this with the reason"
_AMOUNTS = ["cpue_kg_per_min", "biomass_t", "se_t", "calibrated_biomass_t"]


def rows_to_exclude(asked: Sequence[Cells]) -> pd.DataFrame:
    """The columns of exclusions, and `asked`, which has each row as it was given."""
    return _read("--exclude", [_cells("--exclude", one, KEYS, ["reason", "decided_by"]) for one in asked])


def rows_to_scale(asked: Sequence[Cells]) -> pd.DataFrame:
    """The columns of exclusions, `asked`, and the factor `by`."""
    rows = [_cells("--scale", one, KEYS, ["by"]) for one in asked]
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
    by_year = pd.DataFrame([{"reason": _TO_BE_GIVEN} | row for row in rows], columns=columns).assign(
        asked=asked, year=[_years(row.get("year"), text) for row, text in zip(rows, asked, strict=True)]
    )
    by_year = by_year.explode("year")
    with tempfile.TemporaryDirectory(prefix="hake-omp-") as folder, duckdb.connect() as con:
        path = Path(folder) / "asked.csv"
        write_csv(by_year[columns], path)
        Loader(con, ReadOptions("auto", "auto", 0)).load(table, [Source(path, option)])
        for fault in con.table("raw.rejected_rows").df().itertuples():
            text = by_year.asked.iloc[fault.source_line - 2]
            raise UserError(f"{text}: {fault.column_name} {fault.value!r} {fault.reason}.")
        read = con.sql("from raw.exclusions order by source_line").df()[columns]
    return read.set_axis(by_year.index).assign(asked=by_year.asked)


def _years(cell: str | None, asked: str) -> list[str | None]:
    span = re.fullmatch(r"(\d{4}) *[-–] *(\d{4})", cell or "")
    if not span:
        return [cell]
    if span[1] > span[2]:
        raise UserError(f"{asked}: give the earlier year first, as in year={span[2]}-{span[1]}.")
    return [str(year) for year in range(int(span[1]), int(span[2]) + 1)]


def as_asked(rows: pd.DataFrame) -> pd.DataFrame:
    """One row for each that was given, whatever its range of years."""
    return rows[~rows.index.duplicated()]


def names_records(rows: pd.DataFrame) -> pd.Series:
    """Whether each row names drags or hauls, and not only index values."""
    return rows[[*OF_LOGBOOKS, "haul_id"]].notna().any(axis=1)


def unused_notes(indices: Indices, rows: pd.DataFrame, used: Mapping[SeriesKey, set[int]]) -> Iterator[str]:
    """One for each row whose index values, or whose hauls' surveys, are all outside the years and series `used`."""
    values = _values(indices)
    keys = values[["source", "species", "coast", "season"]].astype(object).where(values.notna(), None)
    is_used = pd.Series(
        [year in used.get(tuple(key), ()) for key, year in zip(keys.to_numpy(), values.year, strict=True)]
    )
    pairs = _matched_values(rows.assign(haul_id=None), values)
    for row in as_asked(rows).itertuples():
        named = pairs.value[pairs.row == row.Index]
        if len(named) and not is_used[named].any():
            touched = values.loc[named]
            series = touched.coast + " " + (touched.season + " survey").fillna("CPUE")
            yield (
                f"Note: {row.asked} touches only values that the rule does not use for this TAC: "
                f"{listing(series.unique())}, of {listing(touched.species.unique())}, in {year_spans(touched.year)}."
            )


def _values(indices: Indices) -> pd.DataFrame:
    return pd.concat([index.assign(source=source) for source, index in indices.items()], ignore_index=True)


def scaled_indices(indices: Indices, rows: pd.DataFrame) -> Indices:
    """The same tables, with each usable value that a row matches multiplied by its factor."""
    values = _values(indices)
    is_usable = values.cpue_kg_per_min.notna() | (values.calibrated_biomass_t.notna() & values.is_complete.eq(True))
    pairs = _matched_values(rows, values[is_usable & ~values.is_excluded.eq(True)])
    for row in as_asked(rows).itertuples():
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
