"""The table left_out: what was not read, the rows that each rule removed, and the levels that the index lacks."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hake_omp.any_fishery.standardisation.data import CATCH, PLACE, Data
from hake_omp.any_fishery.standardisation.model_file import YEAR, ModelFile
from hake_omp.any_fishery.standardisation.unused_columns import unused_columns
from hake_omp.any_fishery.verdicts import Doubt
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.errors import listing
from hake_omp.lib.glm.diagnostics import index_cells, is_among
from hake_omp.lib.glm.families import FamilyFit

_SET_ASIDE = {"kind": "set aside", "reason": "is in a level, or a combination of levels, that has no catch at all"}
_KINDS = ["file", "sheet", "column", "rows", "level"]
_COLUMNS = ["kind", "subject", "reason", "rows", "catch_share"]
_REASONS = {
    "filtered": "The row does not pass the filter.",
    "missing": "A value is missing.",
    "rejected": "A value cannot be used.",
    "zero": "Zero catches are dropped.",
    "not core": "Only core vessels are kept.",
    "set aside": "Its level, or its combination of levels, never has a catch.",
}


def excluded_rows(read: Data, fitted: FamilyFit) -> pd.DataFrame:
    """The rows that the model file leaves out, and those that no part of the fit could use."""
    return pd.concat([read.excluded, read.rows.loc[~fitted.is_fitted, PLACE].assign(**_SET_ASIDE)], ignore_index=True)


def account(model: ModelFile, read: Data, fitted: FamilyFit) -> tuple[pd.DataFrame, list[Doubt]]:
    """The table, and a warning for each part of it that may matter.

    A share of the catch is of all that was read. A catch that is unreadable or negative counts as none.
    """
    removed = read.removed.rename(columns={"rule": "subject"})
    aside = read.rows.loc[~fitted.is_fitted, [YEAR]].assign(
        kind=_SET_ASIDE["kind"], subject="levels_with_no_catch", catch=0.0
    )
    gone = pd.concat([removed, aside], ignore_index=True)
    gone["catch"] = gone.catch.astype(float).where(lambda catch: np.isfinite(catch) & (catch > 0), 0)
    by_rule = gone.groupby(["kind", "subject"], sort=False, as_index=False).agg(
        rows=("catch", "size"), catch=("catch", "sum")
    )
    by_rule = by_rule.assign(reason=by_rule.kind.map(_REASONS), kind="rows")
    levels, level_warnings = _levels_outside_index(model, read.rows[fitted.is_fitted], fitted)

    parts = [read.raw.unread, unused_columns(read.raw), by_rule, levels]
    table = pd.concat([part for part in parts if len(part)] or [by_rule], ignore_index=True).reindex(
        columns=[*_COLUMNS, "catch"]
    )
    # Rates do not add up to a catch.
    table["catch_share"] = np.nan if model.cpue else table.catch / (read.rows[CATCH].sum() + gone.catch.sum())
    table = table.sort_values("kind", key=lambda kinds: kinds.map(_KINDS.index), kind="stable", ignore_index=True)
    warnings = [*_uneven_removals(removed, read.rows), *level_warnings]
    return table[_COLUMNS].astype({"rows": "Int64"}).assign(table_name="data"), warnings


def _uneven_removals(removed: pd.DataFrame, kept: pd.DataFrame) -> Iterator[Doubt]:
    """Each rule is judged on the rows that reached it. A year that lost every row has a message of its own."""
    limits = read_seed("quality_checks").set_index("check_name").loc["uneven_removal"]
    ratio = read_seed("quality_rules").uneven_ratio.item()
    removed = removed[removed.year.isin(kept[YEAR])].astype({YEAR: int})
    reached = pd.concat([kept[YEAR], removed.year]).value_counts().sort_index()
    for rule, own in removed.groupby("subject", sort=False):
        counts = own.year.value_counts().reindex(reached.index, fill_value=0)
        shares = counts / reached
        usual = pd.Series({year: shares.drop(year).median() for year in shares.index})
        years = shares.index[(counts >= limits.min_rows) & (shares > usual + limits.upper) & (shares > ratio * usual)]
        if len(years):
            found = listing((f"{year} ({counts[year]:,} of {reached[year]:,} rows)" for year in years), 5)
            message = (
                f"One rule ({rule}) removes far more of {found} than of the other years. "
                f"They usually lose {shares.drop(years).median():.0%}. {limits.suspect}"
            )
            yield Doubt("uneven_removal", [rule, *years], message, could_be_real=True)
        reached = reached - counts


def _levels_outside_index(model: ModelFile, rows: pd.DataFrame, fitted: FamilyFit) -> tuple[pd.DataFrame, list[Doubt]]:
    """Rows of left_out. Only a gap in the strata gets a warning: a standard level is plainly the user's choice."""
    cells = index_cells(fitted.main.model)
    strata = cells[model.stratum_factors]
    subjects = pd.Series(None, rows.index, dtype=object)
    for name in cells:
        is_outside = subjects.isna() & ~rows[name].isin(cells[name])
        subjects[is_outside] = f"{name} " + rows.loc[is_outside, name].astype(str)
    in_no_stratum = ~is_among(rows, strata)
    # Each level can be in some stratum while their combination is in none.
    combined = rows.loc[subjects.isna() & in_no_stratum, list(strata)]
    subjects[combined.index] = [", ".join(f"{f} {v}" for f, v in cell.items()) for cell in combined.to_dict("records")]

    table = rows[CATCH].groupby(subjects.rename("subject")).agg(rows="size", catch="sum").reset_index()
    table = table.assign(kind="level", reason="Its rows are in the fit, but the index does not cover it.")
    if not in_no_stratum.any():
        return table, []
    share = f"{in_no_stratum.mean():.0%} of the fitted rows"
    if not model.cpue:
        share += f" and {rows[CATCH][in_no_stratum].sum() / rows[CATCH].sum():.0%} of their catch"
    outside = sorted(subjects[in_no_stratum].unique())
    message = (
        f"The index does not cover {listing(outside)}, with {share}. "
        "These rows are in no stratum. Add them to strata, or leave them out with filter."
    )
    return table, [Doubt("outside_strata", outside, message)]
