"""A small made-up fishery with known effects, and its model."""

import numpy as np
import pandas as pd

from hake_omp.lib import glm

STRATA = pd.DataFrame({"zone": ["a", "a", "b", "b"], "depth": [1, 2, 1, 2], "weight": [0.1, 0.2, 0.3, 0.4]})
MODEL = glm.Model(
    responses=("rate",),
    time="year",
    terms=("year", "zone", "depth", "season", "vessel", "bycatch", "bycatch^2", "year:zone", "zone:depth"),
    covariates=("bycatch",),
    standard={"season": "wet", "vessel": "median", "bycatch": "mean"},
    strata=STRATA,
    group="zone",
    delta_fraction=0.1,
)
FORMULA = "C(year) + zone + C(depth) + season + C(vessel) + bycatch + I(bycatch**2) + C(year):zone + zone:C(depth)"
POWER = np.linspace(-0.4, 0.4, 12)


def stock(year, zone, depth):
    return np.exp(2 - 0.05 * (year - 2000) * (1 + (zone == "b")) + 0.3 * depth)


def fishery(seed=0, rows=1500):
    rng = np.random.default_rng(seed)
    data = pd.DataFrame(
        {
            "year": rng.integers(2000, 2006, rows),
            "zone": rng.choice(["a", "b"], rows),
            "depth": rng.integers(1, 3, rows),
            "season": rng.choice(["dry", "wet"], rows),
            "vessel": rng.integers(0, len(POWER), rows),
            "bycatch": rng.exponential(1, rows),
            "effort": rng.uniform(1, 5, rows),
        }
    )
    effects = POWER[data.vessel] + 0.2 * (data.season == "dry") - 0.1 * (data.bycatch - data.bycatch.mean())
    return data.assign(rate=stock(data.year, data.zone, data.depth) * np.exp(effects + rng.normal(0, 0.4, rows)))
