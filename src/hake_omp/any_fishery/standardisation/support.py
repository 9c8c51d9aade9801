"""Zeros and part years that a user's table cannot support, by the macros that the refresh uses."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from hake_omp.any_fishery.standardisation.data import CATCH, EFFORT, PLACE, Data, place_of
from hake_omp.any_fishery.standardisation.model_file import MONTH, RATE, YEAR
from hake_omp.any_fishery.standardisation.remedies import add_filter, in_sql, in_years, replace_column
from hake_omp.any_fishery.standardisation.slips import limits_of, with_seeds
from hake_omp.any_fishery.standardisation.unused_columns import unused_names
from hake_omp.any_fishery.verdicts import Doubt, key_to_set
from hake_omp.lib.dbt_files.rendering import render_sql
from hake_omp.lib.errors import UserError, listing
from hake_omp.lib.reader.schema import OTHER, fold
from hake_omp.lib.wording import year_spans

# One column goes with another if it does so in this share of the rows, or explains this share of its variance.
_MOST = 0.9
_FEWEST_ZEROS = 3


def unsupported(read: Data) -> Iterator[Doubt]:
    """The findings of macros/support.sql."""
    further = {}
    for name in unused_names(read.raw):
        # A column that cannot be read is no evidence.
        with suppress(UserError):
            further[name] = read.typed(name)
    yield from _years_with_no_catch(read)
    for name, values in further.items():
        if values.dtype.kind in "fi" and (read.rows[CATCH] == 0).any():
            yield from _zeros_beside_counts(read, name, values.astype(float))
    yield from _part_years(read, further)


def _found(macro: str, records: pd.DataFrame) -> pd.DataFrame:
    with with_seeds() as con:
        con.register("records", records.assign(series=0))
        return con.sql(render_sql("from ({{ " + macro + "('records') }}) order by 2").sql).df()


def _years_with_no_catch(read: Data) -> Iterator[Doubt]:
    """A fishery can fail for one year. Blanks, several years, or a year before the first catch may be unrecorded."""
    model, rows = read.raw.model, read.rows
    if rows[CATCH].groupby(rows[YEAR]).any().all():
        return
    found = _found("periods_with_no_catch", pd.DataFrame({"period": rows[YEAR], "catch": rows[CATCH]}))
    if years := found.period.tolist():
        is_then = rows[YEAR].isin(years)
        message = (
            f"{model.catch_column} is 0 in all {is_then.sum():,} rows of {year_spans(years)}, the first at "
            f"{place_of(rows[is_then])}. In other years {found.usual_share[0]:.0%} of the rows have a catch. "
            "Was it recorded then?"
        )
        has_blanks = read.as_read(model.catch_column)[is_then].isna().any()
        could_be_real = len(years) == 1 and years[0] > rows[YEAR][rows[CATCH] > 0].min() and not has_blanks
        remedy = add_filter(model, "If it was not recorded", f"not {in_years(model, years)}")
        yield Doubt("years_with_no_catch", years, message, [remedy], could_be_real)


def _zeros_beside_counts(read: Data, name: str, counted: pd.Series) -> Iterator[Doubt]:
    """The column is another measure of the catch if it rises with it, and is above zero where the catch is."""
    model, rows, limits = read.raw.model, read.rows, limits_of("zeros_beside_counts")
    is_caught = rows[CATCH] > 0
    is_both = is_caught & (counted > 0)
    if is_both.sum() < max(limits.min_rows, _MOST * is_caught.sum()):
        return
    own, other = rows[RATE][is_both], (counted / rows[EFFORT])[is_both]
    ratios = own / other
    # Two rates can go together only because they share their effort, so the amounts must go together too.
    ranks = pd.DataFrame({"own": own, "other": other, "catch": rows[CATCH], "counted": counted})[is_both].corr(
        "spearman"
    )
    closeness = np.minimum(ranks.own.other, ranks.catch.counted)
    # The catch of all species is above zero where that of one is not. It is never the smaller, and is often close.
    is_a_total = ratios.max() <= 1 and ratios.quantile(_MOST) > 0.5
    zeros = (counted.fillna(0) == 0)[~is_caught].groupby(rows[YEAR])
    is_zero_together = ((zeros.mean() >= _MOST) & (zeros.size() >= _FEWEST_ZEROS)).any()
    if not (closeness >= limits.lower if is_zero_together else closeness >= limits.upper and not is_a_total):
        return
    records = rows[PLACE].assign(period=rows[YEAR], catch=rows[CATCH], counted=counted)
    if len(found := _found("zeros_beside_counts", records)):
        column, catch, count = name.removeprefix(OTHER), in_sql(model, model.catch_column), in_sql(model, name)
        message = (
            f"{model.catch_column} is 0 where the unused column {column} is not, in {found.records.sum():,} rows of "
            f"{year_spans(found.period)}, the first at {place_of(found)}. They would hold up to "
            f"{found.missing_share.max():.0%} of a year's catch."
        )
        filled = f"if(coalesce({catch}, 0) = 0 and {count} > 0, {ratios.median():.4g} * {count}, {catch})"
        remedies = [
            replace_column(model, f"To estimate those catches from {column}", model.catch_column, filled),
            key_to_set(f"For an index of {column}", "cpue" if model.cpue else "catch", column),
        ]
        yield Doubt("zeros_beside_counts", [column, *found.period], message, remedies)


def _months(read: Data, further: dict[str, pd.Series]) -> tuple[pd.Series, str] | None:
    """Each row's month, and SQL for it. A model with a column of years can still have dates or months beside it."""
    model, rows = read.raw.model, read.rows
    if model.date:
        return rows[MONTH], MONTH
    for name, values in further.items():
        if values.dtype.kind == "M" and (values.dt.year - rows[YEAR]).abs().le(1).mean() >= _MOST:
            return values.dt.month, f"month({in_sql(model, name)})"
        if fold(name) == MONTH and values.isin(range(1, 13)).mean() >= _MOST:
            return values, name.removeprefix(OTHER)
    return None


def _part_years(read: Data, further: dict[str, pd.Series]) -> Iterator[Doubt]:
    """A part year could be real. It changes the index if the catch has seasons, and the model has no term for them."""
    if not (dated := _months(read, further)):
        return
    model, rows, (months, source), limits = read.raw.model, read.rows, dated, limits_of("part_year")
    found = _found("months_sampled", rows[[YEAR]].assign(month=months, rate=rows[RATE]))
    # A year of few rows misses months by chance.
    lacking = found.year.map(rows[YEAR].value_counts()) * (1 - found.months / found.usual_months)
    found = found[found.is_partial.fillna(False) & (lacking >= limits.min_rows)]
    if fold(source) == MONTH:
        add_month = [key_to_set("To allow for the season", "factors", [*model.factors, source])]
    else:
        add_month = [
            key_to_set("To allow for the season (1 of 2)", "derive", model.derive | {MONTH: source}),
            key_to_set("To allow for the season (2 of 2)", "factors", [*model.factors, MONTH]),
        ]
    for one in found.itertuples():
        has_seasons = abs(np.log(one.season_ratio or np.nan)) > np.log(limits.upper)
        message = (
            f"{one.year} has rows in only {one.months} months, and {one.usual_months:g} is usual. It lacks month "
            f"{listing(one.missing_months, 12)}. To judge by the other years, that multiplies its catch rate by "
            f"{one.season_ratio:.2f}."
        )
        if _follows_the_season(read, months):
            yield Doubt("part_year", [one.year], f"{message} The model allows for the season.", could_be_real=True)
        else:
            remedies = [*add_month, add_filter(model, "To leave it out", f"not {in_years(model, [one.year])}")]
            yield Doubt("part_year", [one.year], message, remedies, could_be_real=not has_seasons)


def _follows_the_season(read: Data, months: pd.Series) -> bool:
    """Whether the month all but decides one of the model's terms."""
    model, rows = read.raw.model, read.rows
    for name in model.all_factors:
        commonest = rows.groupby([months, rows[name]]).size().groupby(level=0).max().sum()
        if commonest >= _MOST * len(rows) > rows[name].value_counts().max():
            return True
    return any(
        rows[name].groupby(months).transform("mean").var() >= _MOST * rows[name].var()
        for name in model.covariate_columns
    )
