"""The iterative bycatch correction of Glazer (1999), eqs. 9 and 32, with optional damping.

corrected = recorded × exp(−c), where c should be the vessel effect + ρ × the residual of the fit that used it.
Each iteration moves c a share `step` of the way there; the thesis's share is 1. The `gap` is the whole way, for
the row that has furthest to go, so a small step cannot pass for convergence.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hake_omp.extras.studies.study_seeds import NOZZLE, Limits
from hake_omp.lib import glm
from hake_omp.lib.glm.design import finite_column
from hake_omp.lib.glm.model import Floats

CONVERGED, UNFINISHED, OSCILLATED, DIVERGED = "converged", "unfinished", "oscillated", "diverged"
# Beyond this gap the next fit's cross-products, which hold a fourth power, could overflow.
RUNAWAY_GAP = 100
_STILL_FALLING = 0.9


@dataclass(frozen=True, eq=False)
class Correction:
    """The last fit, and each iteration's gap. Iteration 0 is the fit to the recorded bycatch."""

    fit: glm.Fit
    gaps: list[float]
    outcome: str


def vessel_effects(fit: glm.Fit, vessel: str) -> Floats:
    """Each row's vessel effect, relative to the median vessel's, with that of its nozzle if the model has one."""
    block = fit.design.block(vessel)
    nozzle = fit.design.block(NOZZLE).times(fit.coefficients) if NOZZLE in fit.model.terms else 0
    return block.times(fit.coefficients) - np.median(fit.coefficients[block.span]) + nozzle


def wanted_correction(fit: glm.Fit, recorded: Floats, rho: float, vessel: str | None) -> Floats:
    """The c that this fit asks for. On a day with no bycatch it would change nothing, and is 0."""
    return np.where(recorded > 0, rho * fit.residuals + (vessel_effects(fit, vessel) if vessel else 0), 0)


def correct(
    base: glm.Fit,
    bycatch: str,
    rho: float,
    limits: Limits,
    step: float = 1.0,
    vessel: str | None = None,
    observe: Callable[[glm.Fit], None] = lambda _: None,
) -> Correction:
    """Iterate from a fit to the recorded bycatch. `observe` is shown every iteration's fit."""
    recorded = finite_column(base.design.data, bycatch)
    fit, applied, gaps = base, np.zeros(len(recorded)), []
    while True:
        observe(fit)
        shortfall = wanted_correction(fit, recorded, rho, vessel) - applied
        gaps.append(float(np.abs(shortfall).max()))
        if not limits.tolerance <= gaps[-1] < RUNAWAY_GAP or len(gaps) > limits.max_iterations:
            return Correction(fit, gaps, outcome(gaps, limits.tolerance))
        applied += step * shortfall
        fit = base.on(base.design.with_covariate(bycatch, recorded * np.exp(-applied)))


def outcome(gaps: Sequence[float], tolerance: float) -> str:
    """How an iteration ended.

    It diverged if, in its second half, it was ever further from a solution than at the start. It is unfinished if
    the gap was still closing from one quarter of the run to the next. Otherwise it oscillated.
    """
    if gaps[-1] < tolerance:
        return CONVERGED
    if not gaps[-1] < RUNAWAY_GAP or max(gaps[len(gaps) // 2 :]) > gaps[0]:
        return DIVERGED
    quarter = max(1, len(gaps) // 4)
    is_closing = max(gaps[-quarter:]) < _STILL_FALLING * max(gaps[-2 * quarter : -quarter])
    return UNFINISHED if is_closing else OSCILLATED


def effect(fit: glm.Fit, term: str) -> float:
    """The coefficient of a covariate; NaN if the model lacks it or it is redundant."""
    if term not in fit.model.terms or (column := fit.design.block(term).start) not in fit.solver.kept:
        return float("nan")
    return float(fit.coefficients[column])
