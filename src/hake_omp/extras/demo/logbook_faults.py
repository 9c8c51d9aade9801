"""What skippers, factories and typists do to a faultless logbook: every kind of record that the rules handle."""

import numpy as np

from hake_omp.extras.demo.nature import SIZES
from hake_omp.extras.demo.true_logbooks import Columns

SIZED = [f"hake_{size}_kg" for size in SIZES]
FILLETS = ["hake_fillet_small_kg", "hake_fillet_medium_kg", "hake_fillet_ungraded_kg"]
HAKE = [*SIZED, *FILLETS, "hake_ungraded_kg", "hake_pq_kg"]


class Recorder:
    """Edits one year's drags in place. `landings` collects the dummy drags, by trip."""

    def __init__(self, rng: np.random.Generator, drags: Columns) -> None:
        self.rng, self.drags = rng, drags
        self.catches = [column for column in drags if column.endswith("_kg")]
        self.landings: Columns = {}

    def record(self, has_faults: bool = True) -> tuple[Columns, Columns]:
        """The drags and the landings as they reach the database."""
        drags = self.drags
        if not has_faults:
            drags |= {name: drags[name].round() for name in self.catches}
            drags["hake_kg"] = self._hake()
            return drags, {"landed_hake_kg": np.bincount(drags["trip"], drags["hake_kg"])}
        self._odd_days()
        self.landings["landed_hake_kg"] = np.bincount(drags["trip"], self._hake())
        self._products()
        self._dummy_drags()
        self._tallies()
        self._slips()
        drags |= {name: drags[name].round() for name in self.catches}
        drags["hake_kg"] = self._hake()
        # Some skippers leave ungraded hake out of the categories, and some leave a tally's other drags blank.
        drags["hake_ungraded_kg"][self._some(0.3)] = 0
        left_blank = (drags["hake_kg"] == 0) & self._some(0.5, "trip")
        for name in ["hake_kg", *SIZED]:
            drags[name][left_blank] = np.nan

        cut_short = self._some(0.004, "trip")
        self.landings["landed_hake_kg"][drags["trip"][cut_short]] = np.nan
        kept = ~cut_short | (np.diff(drags["trip"], prepend=-1) > 0)
        return {name: values[kept] for name, values in drags.items()}, {n: v.round() for n, v in self.landings.items()}

    def _hake(self) -> np.ndarray:
        return np.sum([self.drags[name] for name in HAKE], axis=0)

    def _some(self, share: float, unit: str | None = None) -> np.ndarray:
        """A random share of the drags, or of whole days or trips."""
        if unit is None:
            return self.rng.random(len(self.drags["day"])) < share
        return (self.rng.random(self.drags[unit][-1] + 1) < share)[self.drags[unit]]

    def _take(self, rows: np.ndarray, columns: list[str], share: float) -> np.ndarray:
        """Remove a share of some catches, and return each drag's mass removed."""
        total = np.zeros(len(rows))
        for name in columns:
            taken = self.drags[name] * rows * share
            self.drags[name] -= taken
            total += taken
        return total

    def _odd_days(self) -> None:
        drags = self.drags
        drags["target_species"][self._some(0.02, "day") | self._some(0.015)] = "M"
        self._take(self._some(0.003, "day"), self.catches, 1)
        self._take(self._some(0.002, "trip"), SIZED, 1)
        drags["snoek_kg"][self._some(0.003, "day")] += 20_000
        drags["vessel_code"][self._some(0.005, "trip")] += 500
        drags["division"][self._some(0.002, "day") & (drags["division"] == 1.6)] = 1.5
        drags["division"][self._some(0.03) & (drags["division"] == 2.1)] = 2.2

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
            self.landings[dummy] = self.landings.get(dummy, 0) + np.bincount(self.drags["trip"], taken)

    def _tallies(self) -> None:
        """Freezers log the day's catch against its last drag; some skippers average it over the drags."""
        day = self.drags["day"]
        tallied, averaged = self._some(0.2, "trip"), self._some(0.05, "trip")
        share = np.where(tallied, np.diff(day, append=day[-1] + 1), 1 / np.bincount(day)[day])
        for name in self.catches:
            self.drags[name] = np.where(
                tallied | averaged, np.bincount(day, self.drags[name])[day] * share, self.drags[name]
            )

    def _slips(self) -> None:
        drags = self.drags
        for unknown in (0, 999, np.nan):
            drags["depth_m"][self._some(0.004) | self._some(0.0005, "day")] = unknown
        drags["effort_min"][self._some(0.002)] = 0
        drags["effort_min"][self._some(0.002)] *= 10
        drags["grid"][self._some(0.002)] = 950
        drags["mesh_mm"][self._some(0.005)] = 0
        for name in SIZED:
            drags[name][self._some(0.001)] *= 30
