"""Iterative reweighting by a residual variance of a + b ÷ effort (Glazer 1999, eqs. 42 to 44)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from hake_omp.extras.studies.study_seeds import Limits
from hake_omp.lib import glm
from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.model import Floats

# Residuals this small are rounding error.
_PERFECT_FIT = 1e-10


@dataclass(frozen=True, eq=False)
class Reweighting:
    """The last fit, and a row per iteration. Iteration 0 is the unweighted fit."""

    fit: glm.Fit
    iterations: pd.DataFrame
    has_converged: bool


def variance_parameters(residuals: Floats, effort: Floats) -> tuple[float, float]:
    """The a and b, neither below zero, that minimise eq. 44 for these residuals.

    With the variance written as scale × (1 + share × tilt), the best scale has a closed form. What remains is
    the root of one derivative in the share, from 0 (b = 0) to 1 (a = 0).
    """
    squares, unit = residuals**2, float(np.median(effort))
    tilt = unit / effort - 1

    def derivative(share: float) -> float:
        shape = 1 + share * tilt
        return float((tilt / shape).mean() - np.average(tilt / shape, weights=squares / shape))

    if derivative(0) >= 0:
        share = 0.0
    elif derivative(1) <= 0:
        share = 1.0
    else:
        share = brentq(derivative, 0, 1)
    scale = float((squares / (1 + share * tilt)).mean())
    return scale * (1 - share), scale * share * unit


def reweight(unweighted: glm.Fit, effort: Floats, limits: Limits) -> Reweighting:
    """Estimate a and b, and refit, in turn, until no row's variance changes by more than the tolerance."""
    if unweighted.residuals.std() < _PERFECT_FIT:
        raise UserError("The model fits every row exactly, so there is no variance to estimate.")
    fit, rows, previous = unweighted, [], None
    for iteration in range(limits.max_iterations + 1):
        if previous is not None:
            fit = unweighted.on(replace(unweighted.design, weights=1 / previous))
        a, b = variance_parameters(fit.residuals, effort)
        variances = a + b / effort
        loss = float((np.log(variances) + fit.residuals**2 / variances).sum() / 2)
        rows.append({"iteration": iteration, "a": a, "b": b, "negative_log_likelihood": loss})
        if previous is not None and np.abs(variances / previous - 1).max() < limits.tolerance:
            return Reweighting(fit, pd.DataFrame(rows), has_converged=True)
        previous = variances
    return Reweighting(fit, pd.DataFrame(rows), has_converged=False)
