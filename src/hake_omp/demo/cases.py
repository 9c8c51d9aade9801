"""The simulated fisheries that can be drawn."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Simulation:
    """`power_growth` is ln(the newest vessel's power ÷ the oldest's). The two SDs are of ln(catch rate).

    Without `has_faults`, every drag and haul is recorded as it happened.
    """

    seed: int = 1978
    first_year: int = 1978
    power_growth: float = 0.5
    trip_sd: float = 0.0
    vessel_year_sd: float = 0.0
    has_faults: bool = True


CASES = {
    "usual": Simulation(),
    "stronger_fleet": Simulation(power_growth=1.1),
    "dependent_days": Simulation(trip_sd=0.2, vessel_year_sd=0.1),
}
