"""Rows of a user's table that repeat others, by the macro that the refresh uses."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import duckdb
import pandas as pd

from hake_omp.dbt_files.project import read_seed
from hake_omp.dbt_files.rendering import render_sql
from hake_omp.errors import listing
from hake_omp.inputs.schema import OTHER, fold
from hake_omp.standardisation.data import CATCH, EFFORT, PLACE
from hake_omp.standardisation.model_file import MONTH, YEAR, ModelFile
from hake_omp.wording import year_spans

_MAX_KINDS, _LEAST_SHARE = 200, 0.02
_SPECIES = re.compile(r"species(code|name)?|spp?(code)?|taxon|(common|scientific)name")


@dataclass(frozen=True)
class _Comparison:
    """Rows are alike if they agree in `content` and `control`, and differ in `label`. With no label, all differ."""

    check_name: str
    label: str | None
    content: list[str]
    control: str
    exception: str = ""


def repeated_rows(con: duckdb.DuckDBPyConnection, rows: pd.DataFrame, model: ModelFile) -> list[str]:
    """The first kind of repeat that is found. A later kind would only be the same rows again."""
    others = {name: rows[name].nunique(dropna=False) for name in rows if re.match(rf"\{OTHER}[^{OTHER}]", name)}
    if mixed := _mixed_species(rows, list(others)):
        return mixed
    found = (_repeats(con, rows, comparison) for comparison in _comparisons(model, others, len(rows)))
    return next(filter(None, found), [])


def _mixed_species(rows: pd.DataFrame, others: list[str]) -> list[str]:
    """A shot that caught nothing often has no species, and that is no second kind."""
    kinds = {name: sorted(rows[name].dropna().unique()) for name in others if _SPECIES.fullmatch(fold(name))}
    return [
        f"The rows hold {len(species)} values of {name[1:]} ({listing(species, 4)}), so "
        "shots are repeated and their species are mixed. Use filter to choose one species."
        for name, species in kinds.items()
        if len(species) > 1 and rows[name][rows[CATCH] > 0].nunique() > 1
    ][:1]


def _comparisons(model: ModelFile, others: dict[str, int], count: int) -> Iterator[_Comparison]:
    """Whole repeats, then those that differ in one label, then in their catch and one label, then in their catch."""
    dates = [model.date] if model.date else []
    # A column that differs in every row is an identifier, which a repeat may not share.
    described = [name for name, kinds in others.items() if kinds < 0.9 * count]
    every = list(dict.fromkeys([YEAR, *model.all_factors, *model.covariate_columns, *dates, *described, EFFORT]))
    labels = [name for name in described if 1 < others[name] <= _MAX_KINDS]

    def but(*names: str) -> list[str]:
        return [name for name in every if name not in names]

    yield _Comparison("repeated_shots", None, every, CATCH)
    if model.vessel:
        content = [*dates, EFFORT] if dates else but(model.vessel)
        yield _Comparison("repeated_by_vessel", model.vessel, content, CATCH, model.vessel)
    yield _Comparison("copied_year", model.date or YEAR, but(YEAR, MONTH, *dates), CATCH, model.date or YEAR)
    for name in (name for name in (*model.factors, *labels) if name in every and name not in (YEAR, model.vessel)):
        yield _Comparison("repeated_shots", name, but(name), CATCH, name.lstrip(OTHER))
    for name in labels:
        yield _Comparison("repeated_shots", name, but(name, EFFORT), EFFORT, f"catch and {name.lstrip(OTHER)}")
    yield _Comparison("repeated_shots", None, but(EFFORT), EFFORT, "catch")


def _repeats(con: duckdb.DuckDBPyConnection, rows: pd.DataFrame, comparison: _Comparison) -> list[str]:
    rows = rows[rows[comparison.control] > 0]
    compared = rows[PLACE].assign(
        check_name=comparison.check_name,
        part=rows[YEAR],
        label=rows[comparison.label].astype(str).fillna("") if comparison.label else rows.index,
        content=pd.util.hash_pandas_object(rows[comparison.content], index=False),
        control=rows[comparison.control],
    )
    con.register("compared", compared)
    rule = render_sql("{{ repeats_beyond_chance('compared') }}").sql
    found = con.sql(f"from ({rule}) order by source_file, source_line").df()
    check = read_seed("quality_checks").set_index("check_name").loc[comparison.check_name]
    # Real tables have a few repeats. The refresh's lower limits are for drags, whose columns it knows.
    if not (found.share > max(check.upper, _LEAST_SHARE)).any():
        return []
    first, but = found.iloc[0], f" in all but {comparison.exception}" if comparison.exception else ""
    vessels = sorted({name for row in found.itertuples() for name in (*row.labels, *row.original_labels)})
    whose = f" The vessels are {listing(vessels, 12)}." if comparison.check_name == "repeated_by_vessel" else ""
    return [
        f"{found.repeats.sum():,} shots are repeated{but}, the first at {first.source_file}, line {first.source_line}, "
        f"which repeats line {first.original['source_line']}. They are in {year_spans(found.part)}.{whose} "
        f"{check.suspect}"
    ]
