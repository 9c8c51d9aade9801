"""Simulated research surveys of the simulated stock."""

from pathlib import Path

import numpy as np
import pandas as pd

from hake_omp.dbt_files.project import read_seed
from hake_omp.demo.cases import Simulation
from hake_omp.demo.nature import LAST_SURVEY_YEAR

_FIRST_YEAR, _YEAR_WITHOUT_SHIP, _CUT_SHORT = 1985, 1998, (1990, "south")
_HAULS_PER_STRATUM = 24
_TONNES_PER_KG_PER_MIN = 55_000
_FAVOURITE_DEPTH_M = {"paradoxus": 370, "capensis": 160}


def _gear(year: int) -> str:
    return "nansen" if year == 2000 else "old" if year <= 2003 or year in (2006, 2010) else "new"


def survey(
    rng: np.random.Generator, truth: pd.DataFrame, project: Path, simulation: Simulation
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Hauls and catches, with bad hauls, zero catches, changes of gear, a lost year and an incomplete survey."""
    strata = read_seed("survey_depth_strata", project)
    years = pd.DataFrame(
        {
            "year": [
                y
                for y in range(max(_FIRST_YEAR, simulation.first_year), LAST_SURVEY_YEAR + 1)
                if y != _YEAR_WITHOUT_SHIP
            ]
        }
    )
    hauls = years.merge(strata.loc[strata.index.repeat(_HAULS_PER_STRATUM)], how="cross")
    hauls = hauls[~((hauls.year == _CUT_SHORT[0]) & (hauls.coast == _CUT_SHORT[1]) & (hauls.above_m >= 200))]
    count = len(hauls)
    hauls = hauls.assign(
        survey_id="SIM-" + hauls.coast + "-" + hauls.year.astype(str),
        haul_id=hauls.groupby(["year", "coast"]).cumcount() + 1,
        season=hauls.coast.map({"west": "summer", "south": "autumn"}),
        gear=hauls.year.map(_gear),
        depth_m=np.where(rng.random(count) < 0.005, 540, np.ceil(rng.uniform(hauls.above_m + 15, hauls.up_to_m))),
        speed_knots=rng.choice([3.0, 3.3, 3.5, 3.9], count, p=[0.1, 0.3, 0.59, 0.01]),
        duration_min=rng.choice([12, 20, 30, 35], count, p=[0.02, 0.08, 0.85, 0.05]),
        net_width_m=rng.normal(26, 1, count).round(1),
        valid=rng.random(count) > 0.01,
    )
    if not simulation.has_faults:
        hauls = hauls[hauls.valid & (hauls.depth_m < 540) & (hauls.speed_knots < 3.9) & (hauls.duration_min > 12)]
        count = len(hauls)
    swept_nm2 = hauls.speed_knots * hauls.duration_min / 60 * hauls.net_width_m / 1852
    factors = read_seed("gear_factors", project)

    catches = []
    for species, favourite in _FAVOURITE_DEPTH_M.items():
        liking = np.exp(-((((hauls.above_m + hauls.up_to_m) / 2 - favourite) / 130) ** 2))
        liked_area = (liking * hauls.area_nm2 / _HAULS_PER_STRATUM).groupby(hauls.survey_id).transform("sum")
        stock = hauls.merge(truth[truth.species == species], how="left").true_kg_per_min.to_numpy()
        catchability = hauls.gear.map(1 / factors[factors.species == species].set_index("gear").factor).fillna(0.7)
        density = stock * _TONNES_PER_KG_PER_MIN * 1000 * liking / liked_area * catchability
        caught = (density * swept_nm2 * rng.gamma(1.2, 1 / 1.2, count)).round(1)
        catches.append(hauls.assign(species=species, catch_kg=caught)[caught > 0])
    haul_columns = "survey_id haul_id year coast season gear depth_m speed_knots duration_min net_width_m valid"
    return hauls[haul_columns.split()], pd.concat(catches)[["survey_id", "haul_id", "species", "catch_kg"]]
