"""A SIMULATED stock for the trials. Its biology is the seed's; its size, catches and indices are invented."""

from pathlib import Path

import numpy as np
import pandas as pd

from hake_omp.extras.demo.input_folder import write_marker
from hake_omp.extras.trials.population import History, Stock, run_history
from hake_omp.lib.dbt_files.project import read_seed

SEED, FIRST_YEAR, TAC_YEAR = 2010, 1950, 2011
K_T = {"paradoxus": 1_700_000.0, "capensis": 900_000.0}
# The harvest rate at a few years; it is linear between them.
_RATES = {
    "paradoxus": {1950: 0.01, 1972: 0.22, 1982: 0.19, 2000: 0.26, 2006: 0.27, 2010: 0.21},
    "capensis": {1950: 0.03, 1972: 0.17, 1982: 0.09, 2000: 0.08, 2010: 0.06},
}
_CPUE_PER_T = {"west": 1.1e-5, "south": 0.5e-5}
_SURVEYS = {"west": ("summer", 0.35), "south": ("autumn", 0.2)}
_RECRUITMENT_SD, _CPUE_SD, _RHO, _SURVEY_CV, _SURVEY_EXTRA_SD = 0.25, 0.12, 0.5, 0.15, 0.15
_CANDIDATES = {
    "cautious": "parameters:\n  w: 0\n  a_t: {paradoxus: 95000, capensis: 35000}\n"
    "  max_increase: 0.05\n  max_tac_t: 135000\n",
    "constant_190000": "parameters:\n  min_tac_t: 190000\n  max_tac_t: 190000\n",
}


def true_stock(biology: pd.Series) -> Stock:
    """The simulated stock's own life history, written apart from the model stock_at_age that the fits use."""
    ages = np.arange(biology.max_age + 1.0)[:, None]

    def weight_t(age: np.ndarray) -> np.ndarray:
        return (
            biology.weight_a_g
            * (biology.linf_cm * -np.expm1(-biology.kappa * (age - biology.t0))) ** biology.weight_b
            / 1e6
        )

    def selected(half: float) -> np.ndarray:
        rising = 1 / (1 + np.exp((half - ages) / biology.selectivity_width))
        return rising * np.exp(-biology.selectivity_fall * np.maximum(ages - biology.falls_after_age, 0))

    return Stock(
        np.interp(ages, [biology.young_to_age, biology.old_from_age], [biology.young_mortality, biology.old_mortality]),
        weight_t(ages) * (ages >= biology.mature_age),
        weight_t(ages + biology.catch_weight_lead),
        selected(biology.selected_age),
        selected(biology.surveyed_age),
        np.array([biology.steepness]),
    )


def write_stock_demo(folder: Path, project: Path, seed: int = SEED) -> dict[str, History]:
    """Write the trials' inputs and two candidates. Returns each species' true history."""
    write_marker(folder)
    rng, years = np.random.default_rng(seed), np.arange(FIRST_YEAR, TAC_YEAR)
    catches, cpue, surveys, truth = [], [], [], {}
    for species, biology in read_seed("stock_biology", project).set_index("species").iterrows():
        rates = np.interp(years, list(_RATES[species]), list(_RATES[species].values()))
        factors = np.where(years >= 1974, rng.lognormal(-(_RECRUITMENT_SD**2) / 2, _RECRUITMENT_SD, len(years)), 1)
        truth[species] = history = run_history(true_stock(biology), np.array([K_T[species]]), rates, factors)
        rows = pd.DataFrame({"year": years, "species": species})
        catches.append(rows.assign(catch_t=(rates * history.exploitable_t[:-1, 0]).round()))
        coasts = {}
        for coast, (season, q) in _SURVEYS.items():
            errors = _CPUE_SD * rng.standard_normal(len(years))
            for year in range(1, len(years)):
                errors[year] = _RHO * errors[year - 1] + np.sqrt(1 - _RHO**2) * errors[year]
            coasts[coast] = _CPUE_PER_T[coast] * history.exploitable_t[:-1, 0] * np.exp(errors)
            biomass = (
                q * history.surveyed_t[:-1, 0] * rng.lognormal(0, np.hypot(_SURVEY_CV, _SURVEY_EXTRA_SD), len(years))
            )
            found = rows.assign(coast=coast, season=season, gear="new", biomass_t=biomass, se_t=_SURVEY_CV * biomass)
            surveys.append(found.query("year >= 1985 and year != 1998"))
        for coast, values in (coasts | {"combined": sum(coasts.values())}).items():
            cpue.append(rows.assign(coast=coast, cpue_kg_per_min=values).query("1978 <= year < @TAC_YEAR - 1"))

    annual = pd.concat(catches)
    recent = annual.pivot(index="year", columns="species", values="catch_t").add_suffix("_t").iloc[-3:]
    tables = {
        "annual_catches": annual,
        "cpue_indices": pd.concat(cpue),
        "survey_indices": pd.concat(surveys),
        "catch_history": recent.assign(tac_t=recent.sum(axis=1).round(-3)).reset_index(),
    }
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False, float_format="%.8g")
    (folder / "candidates").mkdir(exist_ok=True)
    for name, text in _CANDIDATES.items():
        heading = f"# An invented rule, for the SIMULATED stock.\nname: {name}\nbased_on: omp_2010\n"
        (folder / "candidates" / f"{name}.yml").write_text(heading + text, encoding="utf-8")
    return truth
