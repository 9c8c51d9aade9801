"""One simulated year of faultless logbooks."""

from dataclasses import dataclass

import numpy as np

from hake_omp.extras.demo.cases import Simulation
from hake_omp.extras.demo.nature import (
    FIRST_YEAR,
    SIZES,
    ZERO_SHARE,
    Nature,
    across_the_shelf,
    browns_bank_longitude,
    size_mix,
)

Columns = dict[str, np.ndarray]

TRIP_DAYS, TRIPS_A_YEAR = 5, 72
BYCATCH = (
    "monk",
    "kingklip",
    "east_coast_sole",
    "west_coast_sole",
    "mackerel",
    "white_squid",
    "red_squid",
    "other",
)
_SEASON_EFFECT = np.array([-0.1, -0.1, 0, 0, 0, 0.08, 0.08, 0.08, -0.15, -0.15, -0.15, -0.1])


@dataclass(frozen=True)
class Fleet:
    """Vessels in the order they were built. Later ones are stronger."""

    codes: np.ndarray
    companies: np.ndarray
    log_power: np.ndarray
    simulation: Simulation

    @classmethod
    def build(
        cls, rng: np.random.Generator, size: float, listed: list[int], unlisted: int, simulation: Simulation
    ) -> "Fleet":
        """About 170 listed vessels at real size, and some of an unlisted company in the later years."""
        count = int(np.clip(188 * size**0.5, 30, 490))
        era = np.linspace(-0.5, 0.5, count)
        companies = np.where((era > 0) & (np.arange(count) % 5 == 0), unlisted, rng.choice(listed, count))
        log_power = simulation.power_growth * era + rng.normal(0, 0.12, count)
        relative_power = log_power - np.median(log_power[companies != unlisted])
        return cls(rng.permutation(count) + 1, companies, relative_power, simulation)

    def active(self, year: int, trips: int) -> np.ndarray:
        """The vessels at sea in a year: a window that slides from the oldest to the newest."""
        width = min(len(self.codes), max(len(self.codes) * 3 // 8, -(-trips // (TRIPS_A_YEAR - 2))))
        start = round((len(self.codes) - width) * (year - FIRST_YEAR) / (self.simulation.last_year - FIRST_YEAR))
        return np.arange(start, start + width)


def _log_noise(rng: np.random.Generator, sd: float, size: int) -> np.ndarray:
    """The logarithms of factors whose mean is 1, so that the true rate is the mean of the simulated ones."""
    return rng.normal(-(sd**2) / 2, sd, size)


def fish(rng: np.random.Generator, nature: Nature, fleet: Fleet, year: int, days_by_cell: np.ndarray) -> Columns:
    """A row per drag, in the input's columns plus `trip` and `day` (numbered from 0)."""
    cell = np.repeat(np.arange(len(days_by_cell)), days_by_cell)
    days = len(cell)
    # Short runs of days are shuffled, so that a trip stays in a cell for a while but every cell sees many vessels.
    cell = cell[np.argsort(np.repeat(rng.random(days), 2)[:days], kind="stable")]
    trip, day_of_trip = np.divmod(np.arange(days), TRIP_DAYS)
    active = fleet.active(year, trip[-1] + 1)
    berth, slot = np.divmod(rng.choice(len(active) * TRIPS_A_YEAR, trip[-1] + 1, replace=False)[trip], TRIPS_A_YEAR)
    vessel = active[berth]
    sailed = np.datetime64(f"{year}-01-03") + slot * TRIP_DAYS
    date = sailed + day_of_trip

    bounds = nature.cells[["min_depth_m", "max_depth_m", "min_degrees", "max_degrees"]].to_numpy()[cell].T
    depth, degrees = rng.uniform(*bounds[:2]), rng.uniform(*bounds[2:])
    snoek = rng.exponential(2.0, days) * (rng.random(days) < 0.3)
    horse_mackerel = rng.exponential(1.5, days) * (rng.random(days) < 0.4)
    season = _SEASON_EFFECT[date.astype("datetime64[M]").astype(int) % 12]
    skill = fleet.log_power[vessel] + season - 0.04 * (snoek - 0.6) - 0.03 * (horse_mackerel - 0.6)
    skill += _log_noise(rng, fleet.simulation.trip_sd, trip[-1] + 1)[trip]
    skill += _log_noise(rng, fleet.simulation.vessel_year_sd, len(active))[berth]
    has_hake = rng.random(days) >= ZERO_SHARE
    rate = nature.hake_rate(year)[cell] * np.exp(skill + _log_noise(rng, 0.4, days)) * has_hake / (1 - ZERO_SHARE)
    on_the_bank = np.where(
        (nature.cells.coast == "west").to_numpy()[cell], browns_bank_longitude(depth, degrees), np.nan
    )

    day = np.repeat(np.arange(days), rng.integers(1, 6, days))
    drags = len(day)
    is_west = (nature.cells.coast == "west").to_numpy()[cell[day]]
    effort = rng.integers(80, 200, drags)
    depth, degrees = (
        (depth[day] + rng.uniform(-7, 7, drags)).round(),
        degrees[day] + rng.uniform(-0.04, 0.04, drags),
    )
    hake = rate[day] * effort * rng.gamma(16, 1 / 16, drags)
    across = across_the_shelf(is_west, degrees, depth) + rng.normal(0, 0.05, drags)
    # Brown's Bank has the west coast's hake, but lies in a south coast Division.
    is_bank = ~np.isnan(on_the_bank[day])
    across = np.where(is_bank, on_the_bank[day], across)
    return {
        "trip": trip[day],
        "day": day,
        "company_code": fleet.companies[vessel][day],
        "vessel_code": fleet.codes[vessel][day],
        "landing_date": (sailed + TRIP_DAYS)[day],
        "drag_date": date[day],
        "effort_min": effort,
        "division": np.where(is_west, np.where(is_bank, 2.1, 1.6), np.where(degrees < 25, 2.1, 2.2)),
        "grid": rng.integers(300, 700, drags),
        "depth_m": depth,
        "mesh_mm": np.where(is_west, 110, 75),
        "target_species": np.full(drags, "H"),
        "latitude": np.where(is_west, degrees, across).round(3),
        "longitude": np.where(is_west, across, degrees).round(3),
        **{f"hake_{size}_kg": hake * share for size, share in zip(SIZES, size_mix(depth), strict=True)},
        **{
            f"hake_{product}_kg": np.zeros(drags)
            for product in ("ungraded", "fillet_small", "fillet_medium", "fillet_ungraded", "pq")
        },
        "snoek_kg": snoek[day] * effort,
        "horse_mackerel_kg": horse_mackerel[day] * effort,
        **{f"{name}_kg": rng.exponential(40, drags) * (rng.random(drags) < 0.4) for name in BYCATCH},
    }
