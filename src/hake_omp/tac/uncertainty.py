"""How much the TAC owes to sampling error in the indices. It is information outside the procedure."""

import numpy as np
import pandas as pd

from hake_omp.tac.measures import Observations
from hake_omp.tac.case import Case

NOTE = "Information outside the procedure: it reflects sampling error in the indices alone, and does not alter the TAC."


def tac_interval(case: Case, cpue_errors: pd.DataFrame, draws: int, seed: int) -> pd.DataFrame:
    """Run the control rule on seeded lognormal draws of the indices.

    CPUE is drawn jointly from the GLM's covariance (`cpue_errors`: species, coast, year, loadings), and each
    survey estimate independently from its CV. An estimate with no stated error is held fixed, and counted.
    """
    cpue_rng, survey_rng = np.random.default_rng(seed).spawn(2)
    noise: dict[tuple[object, ...], np.ndarray] = {}
    if len(cpue_errors):
        loadings = np.array(cpue_errors.loadings.tolist())
        joint = loadings @ cpue_rng.standard_normal((loadings.shape[1], draws))
        for row, errors in zip(cpue_errors.itertuples(), joint, strict=True):
            noise["cpue", row.species, row.coast, None, row.year] = errors
    usable = case.observed.dropna(subset=["value", "cv"]).query("species in @case.procedure.species")
    for row in usable.sort_values(["year", "species", "coast", "season"]).itertuples():
        errors = np.sqrt(np.log1p(row.cv**2)) * survey_rng.standard_normal(draws)
        noise["survey", row.species, row.coast, row.season, row.year] = errors

    known = Observations.from_table(case.observed).values
    drawn, fixed = {}, 0
    for rule in case.procedure.series:
        values = known.get(rule.key, {})
        used = case.procedure.years_used(rule, case.tac_year)
        fixed += sum((*rule.key, year) not in noise for year in used & values.keys())
        drawn[rule.key] = {
            year: value * np.exp(noise.get((*rule.key, year), np.zeros(draws))) for year, value in values.items()
        }

    total = case.calculate(Observations(drawn)).total
    summary = {"draws": draws, "seed": seed, "estimates_held_fixed": fixed, "note": NOTE}
    for prefix, name in (("", "tac_t"), ("unconstrained_", "unconstrained_t")):
        lower, median, upper = np.quantile(total[name], [0.025, 0.5, 0.975])
        summary |= {f"{prefix}lower_t": lower, f"{prefix}median_t": median, f"{prefix}upper_t": upper}
    for limit in ("max_decrease", "max_increase"):
        summary[f"chance_of_{limit}"] = float(np.mean(total["binding_limit"] == limit))
    return pd.DataFrame([summary])
