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
from hake_omp.inputs.schema import OTHER, fold
from hake_omp.standardisation.data import CATCH, EFFORT, PLACE, Data
from hake_omp.standardisation.model_file import YEAR, ModelFile

_RESIDUALS_LISTED, _RESIDUALS_NAMED, _MAX_KINDS = 20, 5, 200
# The median absolute deviation of a standard normal.
_MAD = 0.6745


def find_slips(data: Data, model: ModelFile) -> list[str]:
    """Sentinels, changes of unit, codes that differ only in how they are written, and repeated shots."""
    return [*_in_sql(data.rows, model), *_twin_levels(data.rows, model), *_repeats(data.rows, model)]


def _in_sql(rows: pd.DataFrame, model: ModelFile) -> list[str]:
    roles = {name: "covariate" if (rows[name] > 0).mean() > 0.5 else None for name in model.covariate_columns}
    columns = {name: (rows[name], role) for name, role in roles.items()}
    columns |= {name: (rows[OTHER + OTHER + name], "covariate") for name in model.bins}
    columns |= {model.catch_column: (rows[CATCH], "catch"), "": (rows[EFFORT] * 0 + 1, "rows")}
    columns |= {model.effort: (rows[EFFORT], "effort")} if model.effort else {}
    shared = rows[[*PLACE, YEAR]].assign(vessel=rows[model.vessel].astype(str) if model.vessel else None)
    checks = render_sql((files("hake_omp.standardisation") / "checks.sql").read_text(encoding="utf-8"))
    with duckdb.connect() as con:
        for name in ("quality_checks", "quality_rules", "sentinels"):
            con.register(name, read_seed(name))
        con.register("shots", shared.assign(**{f"v{i}": values for i, (values, _) in enumerate(columns.values())}))
        con.register(
            "labels",
            pd.DataFrame(
                {
                    "key": [f"v{i}" for i in range(len(columns))],
                    "column_name": list(columns),
                    "role": [role for _, role in columns.values()],
                }
            ),
        )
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


def _repeats(rows: pd.DataFrame, model: ModelFile) -> Iterator[str]:
    check = read_seed("quality_checks").set_index("check_name").loc["repeated_shots"]
    others = {name: rows[name].nunique(dropna=False) for name in rows if re.match(rf"\{OTHER}[^{OTHER}]", name)}
    for name, kinds in others.items():
        if kinds > 1 and re.fullmatch(r"species(code|name)?|spp?(code)?|taxon|(common|scientific)name", fold(name)):
            yield (
                f"The rows hold {kinds} values of {name[1:]} ({listing(sorted(rows[name].dropna().unique()), 4)}), so "
                "shots are repeated and their species are mixed. Use filter to choose one species."
            )
            return
    # A column that differs in every row is an identifier, which a repeat may not share.
    names = [YEAR, *model.all_factors, *model.covariate_columns, *filter(None, [model.date])]
    names += [name for name, kinds in others.items() if kinds < 0.9 * len(rows)]
    hashes = {name: _hashed(rows[name], name) for name in dict.fromkeys([*names, EFFORT, CATCH])}
    whole = np.sum(list(hashes.values()), axis=0)
    shuffled = np.random.default_rng(0).permutation(len(rows))

    # Each is what may differ within a repeat, and a column whose shuffling shows how many repeats chance gives.
    trials = [
        ([], CATCH),
        *(([CATCH, name], EFFORT) for name, kinds in others.items() if name in hashes and 1 < kinds <= _MAX_KINDS),
        ([CATCH], EFFORT),
    ]
    for free, control in trials:
        keys = whole - sum(hashes[name] for name in free)
        counted = np.ones(len(rows), dtype=bool) if free else rows[CATCH].to_numpy() > 0
        is_repeat, by_chance = (
            pd.Series(k).duplicated().to_numpy() & counted
            for k in (keys, keys - hashes[control] + hashes[control][shuffled])
        )
        by_year = pd.Series(is_repeat.astype(float) - by_chance).groupby(rows[YEAR].to_numpy()).agg(["mean", "sum"])
        if is_repeat.sum() > 2 * by_chance.sum() and ((by_year["mean"] > check.upper) & (by_year["sum"] > 4)).any():
            first = rows.iloc[is_repeat.argmax()]
            but = f" in all but {' and '.join(name.strip(OTHER + ' ') for name in free)}" if free else ""
            yield (
                f"{is_repeat.sum():,} shots are repeated{but}, the first at {first.source_file}, "
                f"line {first.source_line}. {check.suspect}"
            )
            return


def _hashed(column: pd.Series, name: str) -> np.ndarray:
    codes, uniques = pd.factorize(column, use_na_sentinel=False)
    return np.random.default_rng(list(name.encode())).integers(0, 2**64, len(uniques), dtype=np.uint64)[codes]


def largest_residuals(rows: pd.DataFrame, residuals: pd.Series) -> tuple[pd.DataFrame, list[str]]:
    """The table, and a warning that names any rows further out than a table of this size should have."""
    from scipy.special import ndtri

    check = read_seed("quality_checks").set_index("check_name").loc["odd_shot"]
    centred = residuals.dropna() - residuals.median()
    # Where most residuals are alike, as for zeros under one δ, their median says nothing of their spread.
    scores = centred / (max(centred.abs().median() / _MAD, centred.std() / 2) or np.nan)
    largest = scores.abs().nlargest(_RESIDUALS_LISTED).index
    table = rows.loc[largest, [*PLACE, YEAR]].assign(
        catch=rows[CATCH], effort=rows[EFFORT], residual=residuals, sds=scores
    )
    limit = max(check.upper, -ndtri(0.005 / len(rows)))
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
