"""The spatial and the official index, in SIMULATED fisheries whose fleet leaves the north as the stock there falls."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from hake_omp.extras.demo.cases import CASES
from hake_omp.extras.demo.input_folder import write_demo
from hake_omp.lib.formula.series import log_slope
from verification.chain import ROOT, Chain

FISHERIES, SIZE = 8, 0.1
LEAST_COVERAGE_PCT, MOST_SLOPE_BIAS_PCT = 85, 1
_LEAVING = CASES["fleet_leaves_north"]


def _one_fishery(seed: int) -> pd.DataFrame:
    """The west coast's indices and the truth, each divided by its mean."""
    with tempfile.TemporaryDirectory() as name:
        write_demo(folder := Path(name), ROOT, SIZE, replace(_LEAVING, seed=seed))
        for table in ("survey_hauls", "survey_catches"):
            (folder / f"{table}.csv").unlink()
        chain = Chain(folder, "spatial")
    west, truth = "coast = 'west'", chain.table("stg_simulated_truth")
    official = chain.table("cpue_index", west).rename(
        columns={"cpue_kg_per_min": "value", "relative_lower": "low", "relative_upper": "high"}
    )
    spatial = chain.table("spatial_index", west).rename(columns={"relative_lower": "low", "relative_upper": "high"})
    both = pd.concat([official.assign(method="official"), spatial.assign(method="spatial")])
    both = both[["method", "species", "coast", "year", "value", "low", "high"]].merge(
        truth[["species", "coast", "year", "true_kg_per_min"]]
    )
    series = both.groupby(["method", "species"])
    relative, true = (both[name] / series[name].transform("mean") for name in ("value", "true_kg_per_min"))
    return both.assign(seed=seed, error=np.log(relative / true), is_covered=true.between(both.low, both.high))


def study() -> bool:
    """It reports both. True if the spatial index has a value in every year, and meets its targets."""
    with ProcessPoolExecutor(2) as pool:
        years = pd.concat(pool.map(_one_fishery, range(1, FISHERIES + 1)))
    after = years[(years.year >= _LEAVING.abandoned_from) & years.value.notna()]
    slopes = after.groupby(["species", "method", "seed"]).apply(
        lambda own: log_slope(own.year, np.exp(own.error)).item()
    )
    table = after.groupby(["species", "method"]).agg(
        rmse_pct=("error", lambda errors: 100 * np.sqrt((errors**2).mean())),
        coverage_pct=("is_covered", lambda covered: 100 * covered.mean()),
    )
    table["slope_bias_pct"] = 100 * slopes.groupby(["species", "method"]).mean()
    table["its_se_pct"] = 100 * slopes.groupby(["species", "method"]).sem()
    table["empty_years"] = years.value.isna().groupby([years.species, years.method]).sum()
    print(f"The west coast's relative index after the fleet leaves, in {FISHERIES} SIMULATED fisheries:")
    print(table.round(2).to_string())
    own = table.xs("spatial", level="method")
    is_honest = (own.coverage_pct >= LEAST_COVERAGE_PCT) & (own.slope_bias_pct.abs() < MOST_SLOPE_BIAS_PCT)
    return bool((is_honest & (own.empty_years == 0)).all())
