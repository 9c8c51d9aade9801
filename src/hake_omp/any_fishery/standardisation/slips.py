"""Sentinels, changes of unit and wild rows in a user's table."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from typing import Any

import duckdb
import numpy as np
import pandas as pd
import yaml

from hake_omp.any_fishery.standardisation.data import CATCH, EFFORT, PLACE, Data, before_binning
from hake_omp.any_fishery.standardisation.model_file import RATE, YEAR, ModelFile
from hake_omp.any_fishery.standardisation.remedies import add_filter, in_sql, in_years, replace_column
from hake_omp.any_fishery.verdicts import Doubt, key_to_set
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.dbt_files.rendering import render_sql
from hake_omp.lib.reader.schema import OTHER
from hake_omp.review.checks.parts import MAD

_RESIDUALS_LISTED, _RESIDUALS_NAMED = 20, 5
_FILES = files("hake_omp.any_fishery.standardisation")


@cache
def register() -> pd.DataFrame:
    """The seed quality_checks."""
    return read_seed("quality_checks")


def limits_of(check_name: str) -> Any:
    """One row of the register."""
    return register().set_index("check_name").loc[check_name]


@contextmanager
def with_seeds() -> Iterator[duckdb.DuckDBPyConnection]:
    """A database that has the seeds that the checks' macros read."""
    with duckdb.connect() as con:
        con.register("quality_checks", register())
        for name in ("quality_rules", "sentinels", "support_rules", "unit_factors"):
            con.register(name, read_seed(name))
        yield con


def units_and_sentinels(read: Data) -> list[Doubt]:
    """The findings of checks.sql."""
    model, rows, columns = read.raw.model, read.rows, _measures(read)
    keys = {f"v{place}": name for place, name in enumerate(columns)}
    shots = rows[[*PLACE, YEAR]].assign(
        rate=rows[RATE], vessel=rows[model.vessel].astype(str) if model.vessel else None
    )
    labels = [(key, name, columns[name][1]) for key, name in keys.items()]
    with with_seeds() as con:
        con.register("shots", shots.assign(**{key: columns[name][0] for key, name in keys.items()}))
        con.register("labels", pd.DataFrame(labels, columns=["key", "column_name", "role"]))
        con.execute(r"""
            create view measures as
            select 'data' as table_name, *
            from shots unpivot (value for key in (columns('^v\d+$'))) join labels using (key)
        """)
        query = render_sql((_FILES / "checks.sql").read_text(encoding="utf-8")).sql
        found = con.sql(query).to_arrow_table().to_pylist()
    return [
        Doubt(one["check_name"], one["facts"], one["message"], _remedies(read, one), one["could_be_real"])
        for one in found
        if not _is_dealt_with(model, one)
    ]


def _measures(read: Data) -> dict[str, tuple[pd.Series, str | None]]:
    """Each column of numbers, with its role. One with no role is only searched for sentinels."""
    model, rows = read.raw.model, read.rows
    columns: dict[str, tuple[pd.Series, str | None]] = {name: (rows[name], None) for name in model.position}
    for name in read.sources:
        if (values := read.typed(name)).dtype.kind in "fi":
            columns[name.removeprefix(OTHER)] = values.astype(float), None
    for name in model.covariate_columns:
        columns[name] = rows[name], "covariate" if (rows[name] > 0).mean() > 0.5 else None
    columns |= {name: (rows[before_binning(name)], "covariate") for name in model.bins}
    columns |= {model.catch_column: (rows[CATCH], "catch"), "": (rows[EFFORT] * 0 + 1, "rows")}
    return columns | ({model.effort: (rows[EFFORT], "effort")} if model.effort else {})


def _is_dealt_with(model: ModelFile, found: dict[str, Any]) -> bool:
    """Whether it is a sentinel in a column that only derive reads, and derive speaks of that value."""
    is_a_term = found["column_name"] in (model.catch_column, model.effort, *model.covariate_columns, *model.bins)
    spoken = " ".join(map(str, model.derive.values()))
    return found["check_name"] == "shot_sentinel" and not is_a_term and found["facts"][1] in spoken


def _remedies(read: Data, found: dict[str, Any]) -> list[str]:
    model, name = read.raw.model, found["column_name"]
    if found["could_be_real"]:
        return []
    column = in_sql(model, name)
    if found["check_name"] == "shot_sentinel":
        value = found["facts"][1]
        # missing_values acts on every column of the file, and on no derived one.
        if name in model.derive or any((read.rows[one].astype(str) == value).any() for one in model.all_factors):
            return [add_filter(model, "If it means missing", f"{column} is distinct from {value}")]
        return [key_to_set("If it means missing", "missing_values", [*model.missing_values, yaml.safe_load(value)])]
    rows = in_years(model, found["years"])
    remedies = [add_filter(model, "To leave those years out", f"not {rows}")]
    if found["factor"]:
        change = f"{'/' if found['ratio'] > 1 else '*'} {found['factor']:.7g}"
        rows += f" and {column} {'>' if found['ratio'] > 1 else '<'} {found['bound']:.3g}" if found["bound"] else ""
        when = f"If it is a mix of {found['meaning']}"
        remedies.insert(0, replace_column(model, when, name, f"if({rows}, {column} {change}, {column})"))
    return remedies


def largest_residuals(rows: pd.DataFrame, residuals: pd.Series) -> tuple[pd.DataFrame, list[Doubt]]:
    """The table, and a warning that names any rows further out than a table of this size should have."""
    from scipy.special import stdtrit

    check = limits_of("odd_shot")
    centred = residuals.dropna() - residuals.median()
    # Where most residuals are alike, as for zeros under one δ, their median says nothing of their spread.
    scores = centred / (max(centred.abs().median() / MAD, centred.std() / 2) or np.nan)
    largest = scores.abs().nlargest(_RESIDUALS_LISTED).index
    table = rows.loc[largest, [*PLACE, YEAR]].assign(
        catch=rows[CATCH], effort=rows[EFFORT], residual=residuals, sds=scores
    )
    # The scale of a small table is itself uncertain. A median uses its rows only half as well as a mean.
    limit = max(check.upper, -stdtrit(len(rows) / 2, 0.005 / len(rows)))
    named = [
        f"{row.source_file}, line {row.source_line} ({row.sds:+.1f})"
        for row in table.itertuples()
        if abs(row.sds) > limit
    ]
    count = int((scores.abs() > limit).sum())
    warning = (
        f"Rows more than {limit:.1f} SDs from the model: {count:,}. The furthest: "
        f"{'; '.join(named[:_RESIDUALS_NAMED])}. {check.suspect}"
    )
    doubts = [Doubt("odd_shot", list(table[PLACE].iloc[0]), warning)] if named else []
    return table.assign(is_odd=table.sds.abs() > limit), doubts
