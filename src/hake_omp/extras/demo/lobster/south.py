"""A simulated South Coast rock lobster fishery. The stock declines while better equipment hides part of it."""

from pathlib import Path

import numpy as np
import pandas as pd

from hake_omp.lib.dbt_files.bundle import Tables
from hake_omp.lib.dbt_files.project import read_seed

TREND = -0.03
# The variance of ln(CPUE + δ) is A + B ÷ traps.
A, B = 0.15, 100.0
_FIRST_RATE, _DELTA = 0.25, 0.02
_VESSELS, _GRIDS, _SETS_A_TRIP = 20, 40, 6
_DEVICES = {"echo_sounder_date": 0.1, "gps_date": 0.08, "video_plotter_date": 0.05}


def south_lobster(rng: np.random.Generator, project: Path, size: float) -> Tables:
    """Sets, landings and vessels, with some of each kind of record that the rules exclude."""
    years = read_seed("south_lobster_years", project)
    trips = int(max(900, 3500 * size))
    trip = np.repeat(np.arange(trips), _SETS_A_TRIP)
    sets, age = len(trip), trip * len(years) // trips
    first, last = (years[column].to_numpy(dtype="datetime64[D]")[age] for column in ("first_date", "last_date"))
    sailed = (rng.random(trips)[trip] * ((last - first).astype(int) - _SETS_A_TRIP)).astype(int)
    date = first + sailed + np.arange(sets) % _SETS_A_TRIP
    vessel, grid = rng.integers(0, _VESSELS, trips)[trip], rng.integers(0, _GRIDS, sets)
    traps = np.exp(rng.uniform(np.log(200), np.log(2500), sets)).round()
    depth, soak = rng.uniform(70, 280, sets).round(), rng.choice([24, 48, 72, 96, 120], sets, p=[0.8, *[0.05] * 4])
    installed = {name: np.datetime64("1972-01-01") + rng.integers(0, 11_000, _VESSELS) for name in _DEVICES}

    # The model's own form, so that the planted trend, A and B are what a correct fit finds.
    linear = (
        np.log(_FIRST_RATE * np.exp(TREND * age) + _DELTA)
        + rng.normal(0, 0.15, _VESSELS)[vessel]
        + rng.normal(0, 0.04, _GRIDS)[grid]
        + 0.05 * (grid % 4 - 1.5)
        + 0.001 * (soak - 24)
        - 0.00003 * (traps - traps.mean())
        - sum(gain * (date < installed[name][vessel]) for name, gain in _DEVICES.items())
    )
    catch = traps * np.maximum(0, np.exp(linear + rng.normal(0, np.sqrt(A + B / traps))) - _DELTA)
    table = pd.DataFrame(
        {
            "set_id": np.arange(sets) + 1,
            "trip_id": [f"SIM{number}" for number in trip],
            "company_code": np.where(vessel == 0, 6, vessel % 4 + 1),
            "vessel_code": vessel + 1,
            "set_date": date,
            "zone": grid % 4 + 1,
            "grid": np.where(rng.random(sets) < 0.003, rng.integers(900, 990, sets), grid + 100),
            "depth_m": np.where(rng.random(sets) < 0.003, np.nan, depth),
            "traps": np.where(rng.random(sets) < 0.003, 0, traps),
            "soak_hours": soak,
            # Each trip's estimates are out by a factor of its own, and skippers grow more hopeful with the years.
            "estimated_kg": (catch * np.exp(rng.normal(0, 0.2, trips)[trip] + 0.02 * age)).round(1),
        }
    )
    landings = pd.DataFrame({"trip_id": table.trip_id.unique(), "landed_kg": np.bincount(trip, catch).round(1)})
    return {
        "south_lobster_sets": table,
        "south_lobster_landings": landings[rng.random(trips) > 0.005],
        "south_lobster_vessels": pd.DataFrame({"vessel_code": np.arange(_VESSELS) + 1, **installed})[:-1],
    }
