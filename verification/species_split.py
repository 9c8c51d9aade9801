"""The species split in SIMULATED fisheries whose true boundary drifts after the split's table ends."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from hake_omp.calculation.tac.case import Case
from hake_omp.extras.demo.cases import CASES, Simulation
from hake_omp.extras.demo.input_folder import write_demo
from hake_omp.extras.demo.nature import Nature
from hake_omp.extras.demo.surveys import survey
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.formula.series import log_slope
from verification.chain import ROOT, Chain

SIZE, MOST_FALSE_ALARMS = 0.1, 0.1
_DRIFTING = CASES["drifting_split"]
_STILL = replace(_DRIFTING, split_drift_m=0)
# Each case, and its number of fisheries.
SIMULATIONS = {
    "a drift of 20 m": (_DRIFTING, 20),
    "no drift": (_STILL, 20),
    "a strong year class, by size": (replace(_STILL, year_class=5), 10),
    "a strong year class, with no sizes": (replace(_STILL, year_class=5, has_survey_sizes=False), 10),
}
# So many times the usual number of hauls gives a survey's true biomass to about 1%.
_CENSUS = 60


def _true_tac(chain: Chain, simulation: Simulation) -> float:
    """The rule, before its limits, on the true CPUE and on a census in place of each survey."""
    truth = chain.table("stg_simulated_truth")
    nature = Nature(ROOT, replace(simulation, has_faults=False))
    hauls, catches = survey(np.random.default_rng(0), truth, ROOT, nature, _CENSUS)
    hauls = hauls.merge(read_seed("survey_depth_strata"), on="coast").query("above_m < depth_m <= up_to_m")
    count = hauls.groupby(["survey_id", "stratum"]).haul_id.transform("size")
    hauls["raising"] = hauls.area_nm2 / count / (hauls.speed_knots * hauls.duration_min / 60 * hauls.net_width_m / 1852)
    caught = catches.merge(hauls).merge(read_seed("gear_factors")[["gear", "species", "factor"]])
    keys = ["source", "species", "coast", "year"]
    caught = caught.assign(source="survey", true=caught.catch_kg * caught.raising * caught.factor / 1000)
    true = pd.concat([caught, truth.assign(source="cpue", true=truth.true_kg_per_min)]).groupby(keys).true.sum()
    case = Case.from_refs(*map(chain.relation, ("procedure_in_force", "tac_observations", "stg_catch_history")))
    observed = case.observed.join(true, on=keys)
    return float(
        replace(case, observed=observed.assign(value=observed.true.where(observed.value.notna()))).outcome()[
            "unconstrained_t"
        ]
    )


def _one_fishery(job: tuple[str, int]) -> dict[str, object]:
    name, seed = job
    simulation = replace(SIMULATIONS[name][0], seed=seed)
    with tempfile.TemporaryDirectory() as folder:
        write_demo(Path(folder), ROOT, SIZE, simulation)
        chain = Chain(Path(folder))
    recent = f"coast != 'combined' and year between {simulation.last_year - 5} and {simulation.last_year}"
    indices = chain.table("sensitivity_index", recent).merge(chain.table("stg_simulated_truth", recent))
    slope_errors = indices.groupby(["scenario", "species", "coast"]).apply(
        lambda own: log_slope(own.year, own.cpue_kg_per_min / own.true_kg_per_min).item()
    )
    status, interval, true_t = chain.table("split_status"), chain.row("tac_interval"), _true_tac(chain, simulation)
    return {
        "case": name,
        "shift_m": status.recent_shift_m.mean(),
        "is_clear": status.is_clear.any(),
        "is_raised": (status.status == "raised").any(),
        "base_slope_error": slope_errors["base"].abs().mean(),
        "surveys_slope_error": slope_errors["split_from_surveys"].abs().mean(),
        "total_covers": interval.total_lower_t <= true_t <= interval.total_upper_t,
        "split_covers": interval.split_lower_t <= true_t <= interval.split_upper_t,
        "widening": (interval.split_upper_t - interval.split_lower_t)
        / (interval.total_upper_t - interval.total_lower_t),
    }


def study() -> bool:
    """True if the drift is recovered within two standard errors, its scenario helps, and false alarms are few."""
    jobs = [(name, seed) for name, (_, count) in SIMULATIONS.items() for seed in range(1, count + 1)]
    with ProcessPoolExecutor(2) as pool:
        by_case = pd.DataFrame(pool.map(_one_fishery, jobs)).groupby("case", sort=False)
    means = by_case.mean().assign(shift_se_m=by_case.shift_m.sem(), fisheries=by_case.size())
    print("Means over SIMULATED fisheries:", means.T.round(4).to_string(), sep="\n")
    drifting = means.loc["a drift of 20 m"]
    return bool(
        abs(drifting.shift_m - _DRIFTING.split_drift_m) <= 2 * drifting.shift_se_m
        and drifting.surveys_slope_error < drifting.base_slope_error
        and means.is_raised["no drift"] <= MOST_FALSE_ALARMS
    )
