"""How much the TAC owes to error in the indices. It is information outside the procedure."""

import numpy as np
import pandas as pd

from hake_omp.calculation.tac.case import Case
from hake_omp.calculation.tac.measures import Observations
from hake_omp.calculation.tac.procedure import SeriesKey
from hake_omp.lib.dbt_files.bundle import Tables
from hake_omp.lib.formula.series import log_slope
from hake_omp.lib.glm.model import Floats

NOTE = (
    "This interval is not part of the procedure, and does not change the TAC. It allows for sampling error in the "
    "indices, and for drift in the bias of the CPUE. Unless it says so, it does not allow for error in the "
    "species split."
)
_ENDS = [0.025, 0.975]
Draws = dict[SeriesKey, dict[int, Floats]]


def intervals(
    case: Case, cpue_errors: pd.DataFrame, split: tuple[pd.DataFrame, str | None], draws: int, seed: int
) -> Tables:
    """`interval` for the TAC and `slopes` for each series, from the control rule on seeded lognormal draws.

    Fitted CPUE is drawn jointly (`cpue_errors`: species, coast, year, loadings), and each other estimate independently
    from its CV. An estimate with no stated error is held fixed, and counted. `split` has the errors from the species
    split in the same form, and where their size is from.
    """
    cpue_rng, survey_rng, scatter_rng, supplied_rng, split_rng = np.random.default_rng(seed).spawn(5)
    noise = _joint_noise(cpue_errors, cpue_rng, draws)
    usable = case.observed.dropna(subset=["value", "cv"]).query("species in @case.procedure.species")
    for row in usable.sort_values(["year", "species", "coast", "season"]).itertuples():
        rng, season = (survey_rng, row.season) if row.source == "survey" else (supplied_rng, None)
        errors = np.sqrt(np.log1p(row.cv**2)) * rng.standard_normal(draws)
        noise[row.source, row.species, row.coast, season, row.year] = errors

    drawn: Draws = {}
    fixed = 0
    for key, years in case.years_used().items():
        values = {year: value for year, value in case.observations.values.get(key, {}).items() if year in years}
        fixed += sum((*key, year) not in noise for year in values)
        drawn[key] = {y: value * np.exp(noise.get((*key, y), np.zeros(draws))) for y, value in sorted(values.items())}

    calculation = case.calculate(Observations(drawn))
    summary = {"draws": draws, "seed": seed, "estimates_held_fixed": fixed, "note": NOTE}
    if share := np.mean(~calculation.has_tac):
        summary["note"] = f"The formula gives no TAC in {share:.1%} of the draws. The interval leaves them out. {NOTE}"
    for prefix, name in (("", "tac_t"), ("unconstrained_", "unconstrained_t")):
        lower, median, upper = np.nanquantile(calculation.total[name], [_ENDS[0], 0.5, _ENDS[1]])
        summary |= {f"{prefix}lower_t": lower, f"{prefix}median_t": median, f"{prefix}upper_t": upper}
    for limit in ("max_decrease", "max_increase", "max_tac", "min_tac"):
        summary[f"chance_of_{limit}"] = float(np.mean(calculation.total["binding_limit"] == limit))
    scattered = _with_scatter(case, drawn, scatter_rng)
    summary["total_lower_t"], summary["total_upper_t"] = _ends(case, scattered)
    of_split = _joint_noise(split[0], split_rng, draws)
    with_split = {
        key: {year: values * np.exp(of_split.get((*key, year), 0)) for year, values in years.items()}
        for key, years in scattered.items()
    }
    is_known = len(cpue_errors) and (of_split or split[1] is None)
    summary["split_lower_t"], summary["split_upper_t"] = _ends(case, with_split) if is_known else (None, None)
    summary["split_error_from"] = split[1] if is_known else None

    slopes = [
        (own.rule.species, own.rule.series, own.slope.item(), one.slope.std(), *np.quantile(one.slope, _ENDS))
        for own, one in zip(case.calculate().measures.series, calculation.measures.series, strict=True)
        if own.slope is not None and one.slope is not None
    ]
    return {
        "interval": pd.DataFrame([summary]),
        "slopes": pd.DataFrame(slopes, columns=["species", "series", "slope", "slope_se", "lower", "upper"]),
    }


def _joint_noise(errors: pd.DataFrame, rng: np.random.Generator, draws: int) -> dict[tuple[object, ...], Floats]:
    if errors.empty:
        return {}
    loadings = np.array(errors.loadings.tolist())
    joint = loadings @ rng.standard_normal((loadings.shape[1], draws))
    return {
        ("cpue", row.species, row.coast, None, row.year): own
        for row, own in zip(errors.itertuples(), joint, strict=True)
    }


def _ends(case: Case, drawn: Draws) -> Floats:
    return np.nanquantile(case.calculate(Observations(drawn)).total["unconstrained_t"], _ENDS)


def _with_scatter(case: Case, drawn: Draws, rng: np.random.Generator) -> Draws:
    """Add to each series what its stated errors leave unexplained of its scatter about its trend."""

    def scatter(years: list[int], values: Floats) -> float:
        centred, logs = np.array(years) - np.mean(years), np.log(values)
        residuals = logs - logs.mean(axis=0) - np.outer(centred, log_slope(years, values))
        return float((residuals**2).sum(axis=0).mean() / (len(years) - 2))

    scattered = dict(drawn)
    for rule in case.procedure.series:
        years = [year for year in case.procedure.recent_years(rule, case.tac_year) if year in drawn[rule.key]]
        if len(years) > 2:
            observed = np.array([case.observations.values[rule.key][year] for year in years])
            explained = scatter(years, np.array([drawn[rule.key][year] for year in years]) / observed)
            sd = np.sqrt(max(0.0, scatter(years, observed) - explained))
            scattered[rule.key] = {
                year: values * np.exp(sd * rng.standard_normal(len(values))) for year, values in drawn[rule.key].items()
            }
    return scattered
