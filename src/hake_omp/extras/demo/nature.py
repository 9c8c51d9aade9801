"""The simulated stock: how much hake there is, of which sizes, and of which species.

Every number here is invented. The stock declines while the fleet grows stronger and moves deeper, so
the nominal catch rate hides the decline and only a standardised one shows it.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from hake_omp.extras.demo.cases import LAST_TABLED_YEAR, Simulation
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.glm.model import Floats

FIRST_YEAR = 1978
SIZES = ("small", "medium", "large")
SPLIT_VERSION = "omp_2010"
OUTER_DEGREES = {"west": (28.8, 35.8), "south": (20.1, 26.8)}
_SHALLOWEST_M, _DEEPEST_M = 40, 520
# The share of days on which a vessel finds no hake at all.
ZERO_SHARE = 0.02
_YEARS_OF_DRIFT = 4
NORTH = "north of 31S"
_BANK_FROM_LATITUDE, _BANK_EDGE_LONGITUDE = 35.5, 21


class Nature:
    """`cells` has a row per depth band and area, with its bounds, its area and whether the index sums it."""

    def __init__(self, project: Path, simulation: Simulation) -> None:
        self.simulation = simulation
        areas = read_seed("stratum_areas", project).query("area_set == 'omp'")
        cells = areas.merge(read_seed("depth_bands", project)).merge(read_seed("fishing_areas", project))
        self.cells = cells.assign(
            min_depth_m=cells.above_m.fillna(_SHALLOWEST_M) + 8,
            max_depth_m=cells.up_to_m.fillna(_DEEPEST_M) - 8,
            min_degrees=(cells.lower_arcmin / 60).fillna(cells.coast.map(lambda c: OUTER_DEGREES[c][0])) + 0.05,
            max_degrees=(cells.upper_arcmin / 60).fillna(cells.coast.map(lambda c: OUTER_DEGREES[c][1])) - 0.05,
        )
        is_beside_the_bank = (cells.coast == "south") & (cells.above_m >= 200)
        self.cells.loc[is_beside_the_bank, "min_degrees"] = self.cells.min_degrees.clip(_BANK_EDGE_LONGITUDE + 0.05)
        self._split = [
            read_seed(name, project).query("logbook_version == @SPLIT_VERSION")
            for name in ("split_sizes", "split_year_effects", "split_longshore_effects")
        ]

    def hake_rate(self, year: int) -> Floats:
        """Each cell's catch rate of both species, in kg per minute, for a typical vessel in autumn."""
        age = year - FIRST_YEAR
        depth = (self.cells.min_depth_m.to_numpy() - 210) / 100
        stock = -0.02 * age + 0.13 * np.sin(age / 2.1) + 0.03 * max(0, year - 2003)
        along = 0.12 * np.sin(self.cells.min_degrees.to_numpy() + age / 9)
        if start := self.simulation.abandoned_from:
            # The fleet leaves because the north gets poorer.
            along = along - 0.1 * max(0, year - start + 1) * (self.cells.area == NORTH).to_numpy()
        return 17 * np.exp(stock + (0.1 + 0.003 * age) * depth + along)

    def truth(self, years: range) -> pd.DataFrame:
        """The area-weighted catch rate of each species: what a perfect index would show."""
        steps = (np.arange(24) + 0.5) / 24
        summed = self.cells[self.cells.is_in_index]
        rows = []
        for coast, cells in summed.groupby("coast"):
            depths = cells.min_depth_m.to_numpy()[:, None] + np.outer(cells.max_depth_m - cells.min_depth_m, steps)
            degrees = cells.min_degrees.to_numpy()[:, None] + np.outer(cells.max_degrees - cells.min_degrees, steps)
            places = depths[:, :, None], degrees[:, None, :]
            bank = browns_bank_longitude(*places)
            for year in years:
                shares = self._capensis_share(str(coast), year, *places)
                if coast == "west":
                    on_the_bank = self._capensis_share("south", year, places[0], np.nan_to_num(bank))
                    shares = np.where(np.isnan(bank), shares, on_the_bank)
                share = shares.mean(axis=(1, 2))
                rates = self.hake_rate(year)[cells.index] * cells.area_nm2.to_numpy() / summed.area_nm2.sum()
                rows += [
                    (year, "capensis", coast, rates @ share),
                    (year, "paradoxus", coast, rates @ (1 - share)),
                ]
        by_coast = pd.DataFrame(rows, columns=["year", "species", "coast", "true_kg_per_min"])
        combined = by_coast.groupby(["year", "species"], as_index=False).true_kg_per_min.sum()
        return pd.concat([by_coast, combined.assign(coast="combined")], ignore_index=True)

    def _capensis_share(self, coast: str, year: int, depth_m: Floats, degrees: Floats) -> Floats:
        return sum(
            mix * own
            for mix, own in zip(size_mix(depth_m), self.capensis_by_size(coast, year, depth_m, degrees), strict=True)
        )

    def capensis_by_size(self, coast: str, year: int, depth_m: Floats, degrees: Floats) -> list[Floats]:
        """Its share of each size. The species really are spread as OMP-2010's split assumes, except for any drift."""
        sizes, years, bins = (seed[seed.coast == coast] for seed in self._split)
        year_effects = years.iloc[np.argmin(np.abs(years.year.to_numpy() - year))]
        drift_m = self.simulation.split_drift_m * np.clip((year - LAST_TABLED_YEAR) / _YEARS_OF_DRIFT, 0, 1)
        place = np.searchsorted(bins.below_degrees.dropna().to_numpy(), degrees, side="right")
        shares = []
        for size, curve in sizes.set_index("size").loc[list(SIZES)].iterrows():
            midpoint = curve.shift_m + year_effects[f"{size}_m"] + bins[f"{size}_m"].to_numpy()[place] + drift_m
            shares.append(1 / (1 + np.exp(curve.slope_per_m * (depth_m - midpoint))))
        return shares


def browns_bank_longitude(depth_m: Floats, latitude: Floats) -> Floats:
    """Where a west coast position lies on Brown's Bank, the deep southern tip; NaN if it is not on it."""
    return np.where(
        (depth_m > 200) & (latitude > _BANK_FROM_LATITUDE), 20.2 + 2 * (latitude - _BANK_FROM_LATITUDE), np.nan
    )


def across_the_shelf(is_west: np.ndarray, degrees: Floats, depth_m: Floats) -> Floats:
    """The longitude of a place on the west coast, or the latitude of one on the south.

    The shelf runs south-east down the west coast, and curves round the Agulhas Bank on the south.
    """
    return np.where(
        is_west,
        np.interp(degrees, [28.8, 32.5, 34.3, 35.8], [16.2, 17.9, 18.3, 20.0]) - depth_m / 450,
        np.interp(degrees, [20.1, 22.0, 26.8], [35.0, 34.3, 33.8])
        + depth_m / np.interp(degrees, [20.5, 24], [300, 700]),
    )


def size_mix(depth_m: Floats) -> Floats:
    """The shares of small, medium and large hake. Larger fish live deeper."""
    small, large = 0.45 - depth_m / 2500, 0.15 + depth_m / 2500
    return np.array([small, 1 - small - large, large])
