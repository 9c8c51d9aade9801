"""Simulated research surveys of the simulated stock."""

from pathlib import Path

import numpy as np
import pandas as pd

from hake_omp.extras.demo.nature import OUTER_DEGREES, SIZES, Nature, across_the_shelf, size_mix
from hake_omp.lib.dbt_files.project import read_seed

_FIRST_YEAR, _YEAR_WITHOUT_SHIP, _CUT_SHORT = 1985, 1998, (1990, "south")
_HAULS_PER_STRATUM = 24
_TONNES_PER_KG_PER_MIN = 55_000
_KG_PER_NM2_FOR_A_KG_PER_MIN = 2000
_YEAR_CLASS_SD, _BOUNDARY_SD_M = 0.3, 15
_CATCH_COLUMNS = ["survey_id", "haul_id", "species", "catch_kg"]
_FAVOURITE_DEPTH_M = {"paradoxus": 370, "capensis": 160}


def _gear(year: int) -> str:
    return "nansen" if year == 2000 else "old" if year <= 2003 or year in (2006, 2010) else "new"


def survey(
    rng: np.random.Generator, truth: pd.DataFrame, project: Path, nature: Nature, effort: int = 1
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Hauls and catches, with bad hauls, zero catches, changes of gear, a lost year and an incomplete survey.

    `effort` multiplies the number of hauls.
    """
    simulation, per_stratum = nature.simulation, effort * _HAULS_PER_STRATUM
    strata = read_seed("survey_depth_strata", project)
    years = pd.DataFrame(
        {
            "year": [
                y
                for y in range(max(_FIRST_YEAR, simulation.first_year), simulation.last_year + 2)
                if y != _YEAR_WITHOUT_SHIP
            ]
        }
    )
    hauls = years.merge(strata.loc[strata.index.repeat(per_stratum)], how="cross")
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
    hauls["swept_nm2"] = hauls.speed_knots * hauls.duration_min / 60 * hauls.net_width_m / 1852
    # The positions have random numbers of their own, so that they change no catch.
    (of_places,) = rng.spawn(1)
    is_west, ends = (hauls.coast == "west").to_numpy(), np.array(hauls.coast.map(OUTER_DEGREES).tolist())
    hauls["degrees"] = degrees = of_places.uniform(*ends.T)
    across = across_the_shelf(is_west, degrees, hauls.depth_m.to_numpy())
    hauls = hauls.assign(
        latitude=np.where(is_west, degrees, across).round(3), longitude=np.where(is_west, across, degrees).round(3)
    )

    factors = read_seed("gear_factors", project).set_index(["species", "gear"]).factor
    catchability = {species: hauls.gear.map(1 / factors[species]).fillna(0.7) for species in _FAVOURITE_DEPTH_M}
    if simulation.years_after_table:
        catches = _catches_by_size(rng, hauls, nature, truth, catchability)
    else:
        catches = _catches_by_depth(rng, hauls, truth, catchability, per_stratum)
    columns = "survey_id haul_id year coast season gear depth_m speed_knots duration_min net_width_m valid"
    return hauls[[*columns.split(), "latitude", "longitude"]], catches


def _catches_by_depth(
    rng: np.random.Generator,
    hauls: pd.DataFrame,
    truth: pd.DataFrame,
    catchability: dict[str, pd.Series],
    per_stratum: int,
) -> pd.DataFrame:
    """Each species has a favourite depth, which owes nothing to the split."""
    catches = []
    for species, favourite in _FAVOURITE_DEPTH_M.items():
        liking = np.exp(-((((hauls.above_m + hauls.up_to_m) / 2 - favourite) / 130) ** 2))
        liked_area = (liking * hauls.area_nm2 / per_stratum).groupby(hauls.survey_id).transform("sum")
        stock = hauls.merge(truth[truth.species == species], how="left").true_kg_per_min.to_numpy()
        density = stock * _TONNES_PER_KG_PER_MIN * 1000 * liking / liked_area * catchability[species]
        caught = (density * hauls.swept_nm2 * rng.gamma(1.2, 1 / 1.2, len(hauls))).round(1)
        catches.append(hauls.assign(species=species, catch_kg=caught)[caught > 0])
    return pd.concat(catches)[_CATCH_COLUMNS]


def _catches_by_size(
    rng: np.random.Generator,
    hauls: pd.DataFrame,
    nature: Nature,
    truth: pd.DataFrame,
    catchability: dict[str, pd.Series],
) -> pd.DataFrame:
    """Each size has its own patchy density and its own boundary. The number of small fish changes from year to year."""
    simulation, catches = nature.simulation, []
    stock = truth.groupby(["year", "coast"]).true_kg_per_min.sum()
    for (year, coast), own in hauls.groupby(["year", "coast"]):
        depth_m, count = own.depth_m.to_numpy(), len(own)
        # The year's fish are the same however many hauls sample them.
        small = np.random.default_rng([simulation.seed, year]).lognormal(0, _YEAR_CLASS_SD)
        small *= simulation.year_class if year >= simulation.last_year - 1 else 1
        hake_kg = stock[year, coast] * _KG_PER_NM2_FOR_A_KG_PER_MIN * own.swept_nm2 * rng.gamma(2, 1 / 2, count)
        shares = nature.capensis_by_size(coast, year, depth_m + rng.normal(0, _BOUNDARY_SD_M, count), own.degrees)
        for size, mix, share in zip(SIZES, size_mix(depth_m), shares, strict=True):
            of_size = hake_kg * mix * (small if size == "small" else 1)
            for species, part in (("capensis", share), ("paradoxus", 1 - share)):
                caught = of_size * part * catchability[species][own.index] * rng.gamma(3, 1 / 3, count)
                catches.append(own.assign(species=species, category=size, catch_kg=caught.round(1)))
    by_size = pd.concat(catches).query("catch_kg > 0")[[*_CATCH_COLUMNS, "category"]]
    return (
        by_size if simulation.has_survey_sizes else by_size.groupby(_CATCH_COLUMNS[:3], as_index=False).catch_kg.sum()
    )
