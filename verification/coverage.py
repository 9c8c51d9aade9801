"""How often the 95% intervals hold the truth, through the whole chain, on SIMULATED fisheries."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from hake_omp.calculation.tac.case import Case
from hake_omp.extras.demo.cases import CASES
from hake_omp.extras.demo.input_folder import write_demo
from hake_omp.lib.dbt_files.bundle import unbundle
from hake_omp.lib.glm.indices import Z_95
from hake_omp.review.tac.uncertainty import intervals
from verification.chain import ROOT, Chain

TARGET = 0.9, 0.98
# The case, its size and the number of fisheries. Only the first is held to the target; the others are harder.
RUNS = [("usual", 0.1, 20), ("dependent_days", 0.1, 6), ("stronger_fleet", 0.1, 6), ("usual", 1.0, 2)]
# The truth is known in every year, so each run of this many years tests a slope, not only the TAC's own.
SLOPE_YEARS = 6


def measure(job: tuple[str, float, int]) -> dict[str, float]:
    """One fishery's coverage of each kind, its errors, and how the checks took it."""
    case, size, seed = job
    with tempfile.TemporaryDirectory() as folder:
        write_demo(Path(folder), ROOT, size, replace(CASES[case], seed=seed))
        chain = Chain(Path(folder))
    stops = chain.stops()
    index = chain.table("cpue_index").merge(
        chain.table("nominal_cpue")[
            ["species", "coast", "year", "true_kg_per_min", "relative_truth", "relative_nominal"]
        ]
    )
    coasts = index[index.coast != "combined"]
    found = {
        "index": coasts.true_kg_per_min.between(coasts.lower_kg_per_min, coasts.upper_kg_per_min).mean(),
        "index without its stated bias": (coasts.true_kg_per_min * (1 + coasts.bias_pct / 100))
        .between(coasts.lower_kg_per_min, coasts.upper_kg_per_min)
        .mean(),
        "relative index": coasts.relative_truth.between(coasts.relative_lower, coasts.relative_upper).mean(),
        "relative index, half-width": np.log(coasts.relative_upper / coasts.relative_lower).mean() / 2,
        "stops": len(stops),
        "warnings": len(chain.warnings()),
    }
    found |= _slopes(chain, coasts)
    for species, rows in index[index.coast == "combined"].groupby("species"):
        for name, column in (("error", "relative_cpue"), ("nominal error", "relative_nominal")):
            errors = np.log(rows[column] / rows.relative_truth)
            found |= {
                f"{species} {name} SD": errors.std(),
                f"{species} {name} drift": np.polyfit(rows.year, errors, 1)[0],
            }
        found[f"{species} level"] = (rows.cpue_kg_per_min / rows.true_kg_per_min).mean() - 1
        found[f"{species} stated bias"] = rows.bias_pct.mean() / 100
    truth = index[index.coast == "combined"][["species", "coast", "year", "true_kg_per_min"]]
    for species, rows in chain.table("sensitivity_index", "scenario = 'quasi_poisson'").merge(truth).groupby("species"):
        errors = np.log(rows.cpue_kg_per_min / rows.true_kg_per_min)
        found[f"{species} quasi-Poisson drift"] = np.polyfit(rows.year, errors, 1)[0]
    return found


def _slopes(chain: Chain, coasts: pd.DataFrame) -> dict[str, float]:
    """The published intervals of the TAC's CPUE slopes, and those that the published errors give every other window."""
    errors, rules = unbundle(chain.con.table("cpue_fit"), "errors"), chain.row("review_rules")
    case = Case.from_refs(*map(chain.con.table, ("procedure_in_force", "tac_observations", "stg_catch_history")))
    no_split = pd.DataFrame(), None
    stated = intervals(case, errors, no_split, rules.draws, rules.random_seed)["slopes"]
    stated = stated.set_index(["species", "series"])
    weights = np.arange(SLOPE_YEARS) - (SLOPE_YEARS - 1) / 2
    weights /= weights @ weights
    own, every, widths = [], [], []
    for (species, coast), rows in coasts.merge(errors).sort_values("year").groupby(["species", "coast"]):
        loadings, truth = np.array(rows.loadings.tolist()), np.log(rows.true_kg_per_min.to_numpy())
        misses = np.log(rows.cpue_kg_per_min.to_numpy()) - truth
        for window in (slice(first, first + SLOPE_YEARS) for first in range(len(rows) - SLOPE_YEARS + 1)):
            widths.append(Z_95 * np.linalg.norm(weights @ loadings[window]))
            every.append(abs(weights @ misses[window]) <= widths[-1])
        interval = stated.loc[species, f"{coast}_cpue"]
        own.append(interval.lower <= weights @ truth[-SLOPE_YEARS:] <= interval.upper)
    return {
        "the TAC's slopes": float(np.mean(own)),
        "all slopes": float(np.mean(every)),
        "slopes, half-width": float(np.mean(widths)),
    }


def study() -> bool:
    """Print the table, and each miss. It fails if the usual fishery's intervals are too narrow, or a run is stopped.

    An interval that is too wide is a miss too, but it does not make a wrong number look certain.
    """
    jobs = [(case, size, seed) for case, size, count in RUNS for seed in range(1, count + 1)]
    with ProcessPoolExecutor(2) as pool:
        results = pd.DataFrame(
            pool.map(measure, jobs[::-1]), [f"{case}, size {size:g}" for case, size, _ in jobs[::-1]]
        )
    means = results[::-1].groupby(level=0, sort=False).mean()
    print("Coverage of the coast indices' 95% intervals, and the combined index's errors, on SIMULATED fisheries:")
    print(means.assign(fisheries=[count for *_, count in RUNS]).T.to_string(float_format="{:.4f}".format))
    held = means.iloc[0][["relative index", "the TAC's slopes", "all slopes"]]
    for name, value in held[~held.between(*TARGET)].items():
        print(f"  MISSED: the coverage of {name} is {value:.1%}, for a target of {TARGET[0]:.0%} to {TARGET[1]:.0%}.")
    return bool((held >= TARGET[0]).all() and not results.stops.any())
