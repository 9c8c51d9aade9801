"""How a fit came to its index, and how far to trust it. Time is in a column named as the model names it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.indices import Index, index
from hake_omp.lib.glm.least_squares import Fit, fit
from hake_omp.lib.glm.model import MEDIAN, MODE, Flags, Floats, Model

IndexOf = Callable[[Fit], Index]
_PROBABILITIES = np.array([0.001, 0.005, 0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99, 0.995, 0.999])
_EFFORT_GROUPS = 10
# A change of gear can make a sound index ten times its nominal rate, as in the published model of Kaunas's gillnets.
_MOST_RATIO = 100
# With δ, a time with no catch still has a small index. This share of the usual index is no longer small.
_MOST_WITHOUT_CATCH = 0.1


def slope_pct(series: pd.Series) -> float:
    """The slope of ln(index) on time, in percent, over the times at which the index is above zero."""
    known = series[series > 0]
    if len(known) < 2 or not pd.api.types.is_numeric_dtype(known.index):
        return float("nan")
    return float(100 * np.polyfit(known.index, np.log(known), 1)[0])


def without_basis(term: str) -> str:
    """A term's name, with the functions of a spline's basis taken as one."""
    return re.sub(r"\^s\d+", "", term)


def steps(full: Fit, index_of: IndexOf = index) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The fit, and the index over its mean, as each term is added after time."""
    model, rows, series = full.model, [], []
    for count in range(model.terms.index(model.time) + 1, len(model.all_terms) + 1):
        term, *later = map(without_basis, model.all_terms[count - 1 : count + 1])
        if later == [term]:
            continue
        partial, step = full.first(count), {"step": count, "term": term}
        values = index_of(partial).series()
        rows.append(step | partial.statistics() | {"slope_pct": slope_pct(values)})
        series.append(pd.DataFrame({"value": values, "relative": values / values.mean(), **step}).reset_index())
    return pd.DataFrame(rows), pd.concat(series, ignore_index=True)


def residual_shape(residuals: Floats) -> dict[str, float]:
    """Skewness and excess kurtosis, both 0 for a normal distribution."""
    if not residuals.std() > 0:
        return {"skewness": float("nan"), "excess_kurtosis": float("nan")}
    scores = (residuals - residuals.mean()) / residuals.std()
    squares = scores * scores
    return {"skewness": float((squares * scores).mean()), "excess_kurtosis": float((squares * squares).mean() - 3)}


def residual_quantiles(residuals: Floats) -> pd.DataFrame:
    """The points of a normal quantile plot, in standard deviations."""
    observed = np.quantile(residuals - residuals.mean(), _PROBABILITIES) / (residuals.std() or np.nan)
    return pd.DataFrame({"probability": _PROBABILITIES, "expected": ndtri(_PROBABILITIES), "observed": observed})


def quantile_groups(values: Floats, groups: int) -> np.ndarray:
    """Each value's group, numbered from 0. Groups are of equal size, as far as ties allow."""
    edges = np.unique(np.quantile(values, np.arange(1, groups) / groups, method="lower"))
    return np.searchsorted(edges, values)


def residual_spread(residuals: Floats, effort: Floats) -> pd.DataFrame:
    """The residuals' mean and spread in each tenth of the effort."""
    groups = quantile_groups(effort, _EFFORT_GROUPS)
    counts = np.bincount(groups)
    means = np.bincount(groups, residuals) / counts
    squares = np.bincount(groups, (residuals - means[groups]) ** 2)
    return pd.DataFrame(
        {
            "effort_group": np.arange(len(counts)) + 1,
            "observations": counts,
            "mean_effort": np.bincount(groups, effort) / counts,
            "mean_residual": means,
            "residual_sd": np.sqrt(squares / np.where(counts > 1, counts - 1, np.nan)),
        }
    )


def turnover(data: pd.DataFrame, time: str, vessel: str) -> pd.DataFrame:
    """Vessels arriving and leaving. Those that stay are what links one time's index to the next."""
    rows = data.groupby([time, vessel], observed=True).size().unstack(fill_value=0)
    present = rows > 0
    before = present.shift(fill_value=False)
    changes = {
        "arrivals": (present & ~before).sum(axis=1),
        "departures": (before & ~present).sum(axis=1),
        "continuing_share": rows.where(before, 0).sum(axis=1) / rows.sum(axis=1),
    }
    # The first time has nothing to be compared with.
    return pd.DataFrame({"vessels": present.sum(axis=1), **{n: v.iloc[1:] for n, v in changes.items()}}).reset_index()


def index_cells(model: Model) -> pd.DataFrame:
    """The levels whose trend the index follows: its strata, and the standard level of a factor with its own trend."""
    terms = replace(model, terms=model.all_terms).parsed_terms()
    factors = {factor for term in terms for factor in term.factors}
    with_own_trend = {factor for term in terms if model.time in term.factors for factor in term.factors}
    held = {name: level for name, level in model.standard.items() if name in with_own_trend}
    cells = model.strata[[name for name in model.strata if name in factors]]
    return cells.assign(**{name: level for name, level in held.items() if level not in (MEDIAN, MODE)})


def is_among(data: pd.DataFrame, cells: pd.DataFrame) -> Flags:
    """Whether each row is in one of the cells. With no column to tell them by, every row is."""
    if cells.columns.empty:
        return np.ones(len(data), dtype=bool)
    return pd.MultiIndex.from_frame(data[list(cells)]).isin(pd.MultiIndex.from_frame(cells))


def contradicted_times(found: Index, data: pd.DataFrame, effort: Floats) -> list[object]:
    """The times at which the index disagrees with the catches of the rows that it covers.

    That is a catch with an index of zero or less; no catch with an index of the usual order; or a ratio of index to
    nominal rate that is far from its usual value.
    """
    fitted = found.slopes[0][0].fit
    weights = effort * is_among(data, index_cells(fitted.model))
    sums = pd.DataFrame({"catch": data[fitted.response].to_numpy() * weights, "effort": weights})
    sums = sums.groupby(data[fitted.model.time].to_numpy()).sum().query("effort > 0")
    both = pd.DataFrame({"value": found.series(), "nominal": sums.catch / sums.effort}).dropna()
    is_caught, is_positive = both.nominal > 0, both.value > 0
    ratios = (both.value / both.nominal).where(is_caught & is_positive)
    is_far = np.abs(np.log(ratios / ratios.median())) > np.log(_MOST_RATIO)
    is_invented = ~is_caught & (both.value > _MOST_WITHOUT_CATCH * both.value[is_caught & is_positive].median())
    return both.index[(is_caught & ~is_positive) | is_invented | is_far].tolist()


def check_values(
    rates: Floats, parameters: int, delta: float, found: Index, residuals: Floats, spread: pd.DataFrame
) -> dict[str, float]:
    """The quantities that the named fit checks judge."""
    whole = found.with_intervals().query("group == 'combined'")
    return residual_values(rates, delta, residuals, spread) | {
        "index_is_estimable": whole.value.isna().sum(),
        "index_is_precise": whole.relative_log_se.max(),
        "strata_are_positive": (found.strata.value < 0).mean(),
        "enough_rows_per_parameter": len(rates) / parameters,
    }


def residual_values(rates: Floats, delta: float, residuals: Floats, spread: pd.DataFrame) -> dict[str, float]:
    """Those of them that are about the rows, and not about the index."""
    shape = residual_shape(residuals)
    return {
        "delta_is_small": (rates < delta).mean(),
        "residuals_are_symmetric": shape["skewness"],
        "residual_tails_are_normal": shape["excess_kurtosis"],
        "spread_is_even_in_effort": spread.residual_sd.iloc[0] / (spread.residual_sd.iloc[-1] or np.nan),
    }


def judge(values: Mapping[str, float], checks: pd.DataFrame) -> pd.DataFrame:
    """Each check (check_name, lower_limit, upper_limit, ...) with its observed value and its status."""
    observed = checks.check_name.map(values).astype(float)
    failed = (observed < checks.lower_limit) | (observed > checks.upper_limit)
    return checks.assign(
        observed=observed, status=np.select([observed.isna(), failed], ["not assessed", "failed"], "passed")
    )


def retrospective(fits: Mapping[str, Fit], peels: int, index_of: IndexOf = index) -> pd.DataFrame:
    """Each response's index from all the data (peel 0), and without each of the last few times in turn."""
    first = next(iter(fits.values()))
    model, data = first.model, first.design.data
    times = first.design.levels[model.time]
    tables = []
    refits = {whole.response: whole for whole in fits.values()}
    for peel in range(min(peels, len(times) - 1) + 1):
        try:
            refits = fit(model, data[data[model.time].isin(times[:-peel])]) if peel else refits
        except UserError:
            # What is left has no catch to fit, and neither will anything shorter.
            break
        tables += [index_of(refits[f.response]).table.assign(response=name, peel=peel) for name, f in fits.items()]
    return pd.concat(tables, ignore_index=True)


def without_interactions(full: Fit) -> Fit:
    """The same rows and δ, fitted to the main effects alone."""
    main = tuple(term for term in full.model.all_terms if ":" not in term)
    if full.model.all_terms[: len(main)] == main:
        return full.first(len(main))
    return full.with_terms(main)
