"""What skippers, factories and typists do to a faultless logbook: every kind of record that the rules handle."""

import numpy as np
import pandas as pd

from hake_omp.demo.nature import SIZES

SIZED = [f"hake_{size}_kg" for size in SIZES]
FILLETS = ["hake_fillet_small_kg", "hake_fillet_medium_kg", "hake_fillet_ungraded_kg"]
HAKE = [*SIZED, *FILLETS, "hake_ungraded_kg", "hake_pq_kg"]


class Recorder:
    """Edits one year's drags in place. `landings` collects the dummy drags."""

    def __init__(self, rng: np.random.Generator, drags: pd.DataFrame) -> None:
        self.rng, self.drags = rng, drags
        self.catches = [column for column in drags if column.endswith("_kg")]
        self.landings = pd.DataFrame(index=pd.RangeIndex(drags.trip.max() + 1))

    def record(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The drags and the landings as they reach the database."""
        self._odd_days()
        self.landings["landed_hake_kg"] = self.drags[HAKE].sum(axis=1).groupby(self.drags.trip).sum()
        self._products()
        self._dummy_drags()
        self._tallies()
        self._slips()
        drags = self.drags
        drags[self.catches] = drags[self.catches].round()
        drags.insert(drags.columns.get_loc(SIZED[0]), "hake_kg", drags[HAKE].sum(axis=1))
        # Some skippers leave ungraded hake out of the categories, and some leave a tally's other drags blank.
        drags.loc[self._some(0.3), "hake_ungraded_kg"] = 0
        drags.loc[(drags.hake_kg == 0) & self._some(0.5, "trip"), ["hake_kg", *SIZED]] = np.nan
        drags = drags[~(self._some(0.004, "trip") & drags.trip.duplicated())]
        self.landings.loc[drags.trip[~drags.trip.duplicated(keep=False)], "landed_hake_kg"] = np.nan
        return drags, self.landings.round()

    def _some(self, share: float, unit: str | None = None) -> np.ndarray:
        """A random share of the drags, or of whole days or trips."""
        numbers = self.drags[unit].to_numpy() if unit else np.arange(len(self.drags))
        return (self.rng.random(numbers.max() + 1) < share)[numbers]

    def _take(self, rows: np.ndarray, columns: list[str], share: float) -> np.ndarray:
        """Remove a share of some catches, and return each drag's mass removed."""
        taken = self.drags[columns].to_numpy() * (rows * share)[:, None]
        self.drags[columns] -= taken
        return taken.sum(axis=1)

    def _odd_days(self) -> None:
        drags = self.drags
        drags.loc[self._some(0.02, "day") | self._some(0.015), "target_species"] = "M"
        self._take(self._some(0.003, "day"), self.catches, 1)
        self._take(self._some(0.002, "trip"), SIZED, 1)
        drags.loc[self._some(0.003, "day"), "snoek_kg"] += 20_000
        drags.loc[self._some(0.005, "trip"), "vessel_code"] += 500
        drags.loc[self._some(0.002, "day") & (drags.division == 1.6), "division"] = 1.5
        drags.loc[self._some(0.03) & (drags.division == 2.1), "division"] = 2.2

    def _products(self) -> None:
        drags = self.drags
        drags["hake_pq_kg"] += self._take(self._some(0.1), SIZED[2:], 0.3)
        drags["hake_ungraded_kg"] += self._take(self._some(0.1), SIZED, 0.15)
        for fillet in FILLETS:
            drags[fillet] += self._take(self._some(0.04), SIZED, 0.1)
        drags["hake_ungraded_kg"] += self._take(self._some(0.003) | self._some(0.02, "trip"), SIZED, 1)

    def _dummy_drags(self) -> None:
        moves = [
            ("dne_pq_kg", 0.05, SIZED[2:], 0.2),
            ("dne_pq_kg", 0.004, SIZED[2:], 1),
            ("dne_ungraded_kg", 0.05, HAKE, 0.05),
            ("dne_broken_kg", 0.05, HAKE, 0.02),
            ("dne_fillet_kg", 0.015, HAKE, 0.1),
            *((f"dne_{size}_kg", 0.005, [f"hake_{size}_kg"], 0.4) for size in SIZES),
        ]
        for dummy, share_of_trips, columns, share in moves:
            taken = self._take(self._some(share_of_trips, "trip"), columns, share)
            self.landings[dummy] = self.landings.get(dummy, 0) + np.bincount(self.drags.trip, taken)

    def _tallies(self) -> None:
        """Freezers log the day's catch against its last drag; some skippers average it over the drags."""
        drags = self.drags
        totals = drags.groupby("day")[self.catches].transform("sum").to_numpy()
        tallied, averaged = self._some(0.2, "trip"), self._some(0.05, "trip")
        share = np.where(tallied, drags.is_last, 1 / np.bincount(drags.day)[drags.day])
        drags[self.catches] = np.where((tallied | averaged)[:, None], totals * share[:, None], drags[self.catches])

    def _slips(self) -> None:
        drags = self.drags
        for unknown in (0, 999, np.nan):
            drags.loc[self._some(0.004) | self._some(0.0005, "day"), "depth_m"] = unknown
        drags.loc[self._some(0.002), "effort_min"] = 0
        drags.loc[self._some(0.002), "effort_min"] *= 10
        drags.loc[self._some(0.002), "grid"] = 950
        drags.loc[self._some(0.005), "mesh_mm"] = 0
        drags.loc[self._some(0.002), SIZED] *= 10
