"""The simulated fisheries that can be drawn."""

from dataclasses import dataclass

LAST_TABLED_YEAR = 2009


@dataclass(frozen=True)
class Simulation:
    """`power_growth` is ln(the newest vessel's power ÷ the oldest's). The two SDs are of ln(catch rate).

    Without `has_faults`, every drag and haul is recorded as it happened.

    With `years_after_table`, the logbooks go on beyond the split's table, and the surveys are drawn from the fish of
    each size. The true boundary then goes `split_drift_m` deeper, over four years. `year_class` multiplies the small
    fish in the last three surveys, and `has_survey_sizes` records the sizes as categories.

    In `abandoned_from` and later years, few vessels fish north of 31°S, and the stock there changes by itself.
    """

    seed: int = 1978
    first_year: int = 1978
    power_growth: float = 0.5
    trip_sd: float = 0.0
    vessel_year_sd: float = 0.0
    has_faults: bool = True
    years_after_table: int = 0
    split_drift_m: float = 0.0
    year_class: float = 1.0
    has_survey_sizes: bool = True
    abandoned_from: int | None = None

    @property
    def last_year(self) -> int:
        """That of the logbooks. The surveys have one more."""
        return LAST_TABLED_YEAR + self.years_after_table


CASES = {
    "usual": Simulation(),
    "stronger_fleet": Simulation(power_growth=1.1),
    "dependent_days": Simulation(trip_sd=0.2, vessel_year_sd=0.1),
    "drifting_split": Simulation(first_year=1998, years_after_table=6, split_drift_m=20),
    "fleet_leaves_north": Simulation(first_year=1998, abandoned_from=2004),
}
