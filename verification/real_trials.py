"""The trials on the real catches and published indices: the fits, the risks, the alarms, and Table E1."""

import os
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from hake_omp.lib.dbt_files.project import read_seed
from verification.chain import Chain
from verification.real_stock import write_real_stock

FRESH_RUNS, FRESH_SEED, FALSE_ALARM_RANGE = 10_000, 1, (0.03, 0.07)
_KEY = ["check_name", "species", "year"]


def joint_by_hand(values: pd.DataFrame, bounds: pd.DataFrame) -> pd.DataFrame:
    """The joint indicator of each run (rows) and year (columns), written apart from the project's SQL."""
    rows = values.merge(bounds.dropna(subset="log_sd"), on=_KEY)
    rows["score"] = (np.log(rows.observed) - rows.log_mean) / rows.log_sd
    rows["known"] = rows.year + rows.check_name.str.endswith("cpue")
    scores = rows.pivot(index="known", columns=["run", "species", "check_name"], values="score")
    scores = scores.reindex(range(scores.index.min(), scores.index.max() + 1)).fillna(0)
    means = scores.rolling(3, min_periods=1).sum() / 3
    return np.sqrt((means**2).T.groupby("run").sum() / 8)


def thresholds_of(bounds: pd.DataFrame) -> pd.Series:
    """The joint indicator's threshold, by the year in which it is read."""
    return bounds.groupby(bounds.year + bounds.check_name.str.endswith("cpue")).joint_threshold.max().dropna()


def _fits(chain: Chain, reference: Path) -> bool:
    fits = chain.table("assessment_fits")
    published = pd.read_csv(reference / "real" / "sa_hake_assessments" / "parameters.csv").query("assessment == 2008")
    theirs, is_close = published.set_index("parameter"), True
    print(f"The real catches and published indices: {fits.converged.sum()} of {len(fits)} fits converged.")
    for fit in fits[fits.operating_model == "base"].itertuples():
        k_t, msy_t = theirs[fit.species][["ssb0_t", "msy_t"]]
        print(
            f"  {fit.species}: K {fit.k_t:,.0f} t ({fit.k_t / k_t - 1:+.1%} on the 2008 assessment), "
            f"MSY {fit.msy_t:,.0f} t ({fit.msy_t / msy_t - 1:+.1%})"
        )
        is_close &= abs(fit.k_t / k_t - 1) < 0.25 and abs(fit.msy_t / msy_t - 1) < 0.1
    return bool(is_close)


def _risks(chain: Chain) -> bool:
    """True if each pooled risk is the mean of its models', and the sets have the same mix of biology."""
    risk = "statistic = 'chance_below_limit' and species = 'paradoxus'"
    columns = ["median", "lowest_model_median", "highest_model_median"]
    catches = chain.table("trial_statistics", "statistic = 'mean_catch_t' and species = 'both'").set_index("trial")
    pooled = chain.table("trial_statistics", risk).set_index("trial")
    print("\nOMP-2010's mean catch in thousand tonnes, and its risk to paradoxus in %:")
    print(pd.concat([catches[columns] / 1000, 100 * pooled[columns]], axis=1).round(1).to_string())

    models = chain.table("trial_statistics_by_model", risk).merge(
        chain.table("trial_models"), on=["trial", "operating_model"]
    )
    by_set = models[models.trial == models.model_set].pivot(index="same_biology_as", columns="trial", values="median")
    print(f"\nThe risk in each model, in %:\n{(100 * by_set).round(1).to_string()}")
    print(chain.table("limit_status").round(2).to_string(index=False))
    recomputed = (models["median"] * models.runs).groupby(models.trial).sum() / pooled.runs
    return bool(np.allclose(recomputed, pooled["median"], atol=1e-12) and by_set.notna().all(axis=None))


def _agreement(chain: Chain) -> None:
    """Print the share of simulated values outside Table E1. Nothing is tuned to it."""
    values = chain.table("trial_indicators", "trial = 'reference_set' and not sets_threshold")
    both = values.merge(chain.table("projection_bounds"), on=_KEY)
    both["is_outside"] = (both.observed < both.lower_bound) | (both.observed > both.upper_bound)
    print(f"\n{both.is_outside.mean():.1%} of the simulated values lie outside Table E1, where 5% should. In %:")
    print((100 * both.groupby(["check_name", "species"]).is_outside.mean()).round().to_string())


def _alarms(chain: Chain) -> bool:
    """Print the power. True if new runs of the reference set, from another seed, give the wanted false alarms."""
    power, bounds = chain.table("alarm_power"), chain.table("projected_bounds")
    years = sorted(set(power.year))
    for column in ("joint_rate", "any_single_rate"):
        table = power.pivot(index="trial", columns="year", values=column)[years[4::5]]
        print(f"\n{column}, in %:\n{(100 * table).round().to_string()}")
    usual = power[power.trial == "reference_set"]
    print(
        f"In the reference set, over all years: {usual.joint_rate.mean():.1%} and {usual.any_single_rate.mean():.1%}."
    )

    only_reference = read_seed("robustness_trials").query("trial == 'reference_set'")
    chain.con.register("only_reference", only_reference)
    chain.change(
        f"update raw.settings set trial_seed = {FRESH_SEED}, trial_runs = {FRESH_RUNS}; "
        "insert into raw.robustness_trials by name from only_reference",
        "settings",
        "robustness_trials",
    )
    # The fits depend on neither change.
    chain.built.add("assessment_fit")
    fresh = chain.table("trial_indicators", "not sets_threshold and check_name similar to '.*_(cpue|survey)'")
    rates = (joint_by_hand(fresh, bounds)[years] > thresholds_of(bounds)[years]).mean()
    print(
        f"On {FRESH_RUNS:,} fresh runs the joint indicator fires in {rates.mean():.1%} of years "
        f"({rates.min():.1%} to {rates.max():.1%}, by year)."
    )
    return bool(rates.between(*FALSE_ALARM_RANGE).all())


def check(chain: Chain, reference: Path) -> bool:
    """Every part of the study, on a chain of the real case."""
    are_met = [_fits(chain, reference), _risks(chain)]
    _agreement(chain)
    return all([*are_met, _alarms(chain)])


def study() -> bool:
    """True if the fits are near the 2008 assessment, the pooling is right, and the joint indicator is calibrated."""
    reference = os.environ.get("HAKE_OMP_REFERENCE")
    if not reference:
        print("HAKE_OMP_REFERENCE is not set, so only the alarms are measured, on the SIMULATED stock.")
        return _alarms(Chain(None, "trials"))
    with tempfile.TemporaryDirectory() as scratch:
        chain = Chain(write_real_stock(Path(reference), Path(scratch)), "trials")
    return check(chain, Path(reference))
