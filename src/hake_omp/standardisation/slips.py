"""Ordinary slips in a user's table. Each gives a warning: only the user knows what is usual in their fishery."""

import re
from collections import defaultdict
from collections.abc import Iterator
from importlib.resources import files

import duckdb
import numpy as np
import pandas as pd

from hake_omp.dbt_files.project import read_seed
from hake_omp.dbt_files.rendering import render_sql
from hake_omp.errors import listing
from hake_omp.inputs.schema import OTHER
from hake_omp.quality.parts import MAD
from hake_omp.standardisation.data import CATCH, EFFORT, PLACE, Data
from hake_omp.standardisation.model_file import YEAR, ModelFile
from hake_omp.standardisation.repeats import repeated_rows

_RESIDUALS_LISTED, _RESIDUALS_NAMED = 20, 5


def find_slips(data: Data, model: ModelFile) -> list[str]:
    """Sentinels, changes of unit, codes that differ only in how they are written, and repeated shots."""
    rows = data.rows
    with duckdb.connect() as con:
        for name in ("quality_checks", "quality_rules", "sentinels"):
            con.register(name, read_seed(name))
        return [*_units_and_sentinels(con, rows, model), *_twin_levels(rows, model), *repeated_rows(con, rows, model)]


def _units_and_sentinels(con: duckdb.DuckDBPyConnection, rows: pd.DataFrame, model: ModelFile) -> list[str]:
    roles = {name: "covariate" if (rows[name] > 0).mean() > 0.5 else None for name in model.covariate_columns}
    columns = {name: (rows[name], role) for name, role in roles.items()}
    columns |= {name: (rows[OTHER + OTHER + name], "covariate") for name in model.bins}
    columns |= {model.catch_column: (rows[CATCH], "catch"), "": (rows[EFFORT] * 0 + 1, "rows")}
    columns |= {model.effort: (rows[EFFORT], "effort")} if model.effort else {}
    shared = rows[[*PLACE, YEAR]].assign(vessel=rows[model.vessel].astype(str) if model.vessel else None)
    checks = render_sql((files("hake_omp.standardisation") / "checks.sql").read_text(encoding="utf-8"))
    keys = {f"v{place}": name for place, name in enumerate(columns)}
    con.register("shots", shared.assign(**{key: columns[name][0] for key, name in keys.items()}))
    labels = [(key, name, columns[name][1]) for key, name in keys.items()]
    con.register("labels", pd.DataFrame(labels, columns=["key", "column_name", "role"]))
    con.execute(r"""
        create view measures as
        select 'data' as table_name, *
        from shots unpivot (value for key in (columns('^v\d+$'))) join labels using (key)
    """)
    return [message for (message,) in con.execute(checks.sql).fetchall()]


def _twin_levels(rows: pd.DataFrame, model: ModelFile) -> Iterator[str]:
    for name in (name for name in model.all_factors if name not in model.bins):
        alike = defaultdict(list)
        for level in sorted(map(str, rows[name].unique())):
            bare = re.sub(r"(?<=[^\W\d])[\W_]+|[\W_]+(?=[^\W\d])|\.$", "", level)
            alike[re.sub(r"(?<![\d.])0+(?=\d)", "", bare)].append(level)
        if twins := [" and ".join(levels) for levels in alike.values() if len(levels) > 1]:
            yield (
                f"{name} has levels that differ only in leading zeros or punctuation, and are fitted apart: "
                f"{listing(twins)}. If they are the same level, use derive to join them."
            )


def largest_residuals(rows: pd.DataFrame, residuals: pd.Series) -> tuple[pd.DataFrame, list[str]]:
    """The table, and a warning that names any rows further out than a table of this size should have."""
    from scipy.special import stdtrit

    check = read_seed("quality_checks").set_index("check_name").loc["odd_shot"]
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
    return table, [warning] if named else []
