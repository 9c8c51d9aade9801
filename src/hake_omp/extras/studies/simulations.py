"""The simulation tests of the bycatch correction (Glazer 1999, sections 8.4 and 8.7, and Appendix B)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.extras.studies.bycatch import correct, effect
from hake_omp.extras.studies.study_batch import status
from hake_omp.extras.studies.study_seeds import RESPONSE, Limits, check_columns, describe
from hake_omp.lib import glm
from hake_omp.lib.dbt_files.bundle import Tables, stack
from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.model import Floats

YEAR, BYCATCH = "year", "bycatch_cpue"
_CELL = ["true_trend", "true_rho", "assumed_rho"]


def relative_rate_chances(frequencies: pd.DataFrame) -> tuple[Floats, Floats]:
    """Each relative bycatch rate, and its chance under Appendix B's sampler, which interpolates the gaps."""
    known = frequencies.sort_values("relative_rate")
    resolution = known.resolution.iloc[0]
    places = (known.relative_rate / resolution).round()
    every = np.arange(places.iloc[0], places.iloc[-1] + 1)
    days = np.interp(every, places, known.days)
    return every * resolution, days / days.sum()


def fishery(design: Any, trend: float, rho: float, draw: int, frequencies: pd.DataFrame | None = None) -> pd.DataFrame:
    """Vessel-days by eqs. 10 to 17 or, given the frequencies of bycatch rates, by eqs. 19 to 26.

    A draw has the same random numbers at every trend and ρ, as the thesis's tables evidently do.
    """
    rng = np.random.default_rng([design.seed, draw])
    year = np.repeat(np.arange(1.0, design.years + 1), design.days_a_year)
    share = design.bycatch_effort + design.bycatch_effort_trend * year
    hake_error, own_error = rng.normal(0, design.log_sd, (2, len(year)))
    if frequencies is None:
        share -= rng.uniform(-design.effort_spread, design.effort_spread, len(year))
    else:
        rates, chances = relative_rate_chances(frequencies)
        share *= rng.choice(rates, len(year), p=chances)
        share[share > 1] = design.excess_bycatch_effort
    bycatch_error = rho * hake_error + np.sqrt(1 - rho**2) * own_error
    return pd.DataFrame(
        {
            YEAR: year,
            RESPONSE: design.hake_catchability * (1 - share) * np.exp(trend * year + hake_error),
            BYCATCH: design.bycatch_catchability * share * np.exp(bycatch_error),
        }
    )


@dataclass(frozen=True)
class Simulations:
    """The seeds that describe the simulations. Each field is named after its seed."""

    simulation_designs: pd.DataFrame
    simulation_cases: pd.DataFrame
    simulation_rhos: pd.DataFrame
    study_terms: pd.DataFrame
    iteration_limits: pd.DataFrame

    def run(self, frequencies: pd.DataFrame) -> Tables:
        """Section 8.4's cells over its draws, which use no data; and section 8.7's, if there are frequencies."""
        try:
            simple = pd.DataFrame(self.cells("simple"))
            refined = pd.DataFrame(() if frequencies.empty else self.cells("refined", frequencies))
        except UserError as error:
            return {"problems": pd.DataFrame({"problem": [f"The simulations' seeds: {error}"]})}
        missing = "It draws on the West Coast's bycatch rates, and no day that is used has any bycatch."
        parts = {
            "simple": {"simple": _over_draws(simple)} | status(None),
            "refined": {"refined": refined} | status(missing if frequencies.empty else None),
        }
        return stack({"bycatch_simulation": stack(parts, "analysis")}, "study")

    def cells(self, simulation: str, frequencies: pd.DataFrame | None = None) -> Iterator[dict[str, Any]]:
        """The last iteration of each case, draw, true ρ and assumed ρ."""
        (design,) = self.simulation_designs[self.simulation_designs.simulation == simulation].itertuples()
        limits = Limits.of(self.iteration_limits, "bycatch_correction")
        if pd.notna(design.iterations):
            limits = replace(limits, max_iterations=int(design.iterations))
        described, rhos = describe(self.study_terms[self.study_terms.model == design.model]), self.simulation_rhos.rho
        cases = self.simulation_cases[self.simulation_cases.simulation == simulation].drop(columns="simulation")
        cases = cases.merge(pd.DataFrame({"draw": range(design.draws)}), how="cross")
        for case in cases.merge(rhos.rename("true_rho"), how="cross").to_dict("records"):
            data = fishery(design, case["true_trend"], case["true_rho"], case["draw"], frequencies)
            check_columns(described, data)
            base = glm.fit(replace(described, delta_fraction=case["delta_fraction"]), data)[RESPONSE]
            for rho in rhos:
                found = correct(base, BYCATCH, rho, limits, case["step"])
                yield case | {
                    "assumed_rho": rho,
                    "r_squared_pct": 100 * found.fit.statistics()["r_squared"],
                    "trend": effect(found.fit, YEAR),
                    "bycatch_effect": effect(found.fit, BYCATCH),
                    "iterations": len(found.gaps) - 1,
                    "gap": found.gaps[-1],
                    "outcome": found.outcome,
                }


def _over_draws(cells: pd.DataFrame) -> pd.DataFrame:
    long = cells.assign(is_converged=cells.outcome == "converged").melt(
        [*_CELL, "is_converged"], ["r_squared_pct", "trend", "bycatch_effect"], var_name="statistic"
    )
    return long.groupby([*_CELL, "statistic"], as_index=False).agg(
        draws=("value", "size"),
        converged_draws=("is_converged", "sum"),
        simulated_mean=("value", "mean"),
        simulated_sd=("value", "std"),
    )
