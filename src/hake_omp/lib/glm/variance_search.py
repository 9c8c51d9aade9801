"""Finding the variances, and any other parameters, at which a loss is least.

A variance v is searched for as ln(1 + v ÷ s), where s is the sampling variance of one level's effect. On that scale the
loss is nearly quadratic, and its slope at v = 0 is not zero. So a variance that belongs at zero gets there, and no
other is trapped there.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import minimize

from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.model import Flags, Floats
from hake_omp.lib.glm.random_design import NOT_CONVERGED, RandomDesign

# A variance of this share of s moves no effect by more than that share, so it counts as zero.
_ZERO = 1e-7
# Above this ratio to s, rounding hides a variance in the cross-products.
_HIGHEST = 1e10
# The search is in units of about one standard error. It must end within this distance of the least loss.
_CLOSE_ENOUGH, _SLOPE_TOLERANCE, _STEP = 0.02, 1e-4, 1e-3
_MAX_ITERATIONS = 300
# A variance from n levels has a relative variance of 2 ÷ n. A field's vertices are correlated, and many have few data.
_OF_A_FIELD = 20


@dataclass(frozen=True)
class Loss:
    """A negative log-likelihood, its slopes in the variances and then in the other parameters, and the coefficients."""

    value: float
    slopes: Floats
    coefficients: Floats


@dataclass(frozen=True)
class Parameter:
    """One besides the variances. `unit` is roughly its standard error."""

    start: float
    unit: float
    lower: float = -np.inf
    upper: float = np.inf


@dataclass(frozen=True)
class Optimum:
    """`is_zero` marks the variances at their lower bound.

    `spread` is R such that RR' is the covariance that the error in the parameters gives to the coefficients.
    `distance` is how far the search ended from the least loss, in about standard errors.
    """

    variances: Floats
    others: Floats
    loss: Loss
    is_zero: Flags
    spread: Floats
    distance: float


def range_parameter(design: RandomDesign, start: Floats | None = None) -> list[Parameter]:
    """ln(range), if there are fields. It is sought from half the mesh's spacing to far beyond its extent.

    At any shorter range the vertices are all but independent, so the loss is flat and has no least value.
    """
    if not (space := design.model.space):
        return []
    spacing = np.log(space.mesh.spacing_at(space.positions(design.design.data)))
    extent = np.log(np.linalg.norm(np.ptp(space.mesh.vertices, axis=0)))
    return [Parameter((2 * spacing + extent) / 3 if start is None else start[0], 0.15, spacing - np.log(2), extent + 3)]


def search(
    loss_at: Callable[[Floats, Floats], Loss],
    design: RandomDesign,
    level_variances: Floats,
    start: Floats,
    others: list[Parameter],
    with_spread: bool = True,
) -> Optimum:
    """Minimise a loss of the variances and the other parameters. A variance that is not identified stays at zero.

    A search that does not converge is an error. With fields it is not, because a named check reports it with a remedy.
    """
    count = len(start)
    is_free = np.array([term.name not in design.unidentified for term in design.terms])
    units = np.array(
        [
            *(np.sqrt((_OF_A_FIELD if one.fields else 2) / one.size) for one in design.terms),
            *(one.unit for one in others),
        ]
    )
    lower = np.array([*np.full(count, _ZERO), *(one.lower for one in others)]) / units
    upper = np.array([*np.where(is_free, np.log(_HIGHEST), _ZERO), *(one.upper for one in others)]) / units
    first = np.array([*np.log1p(start / level_variances), *(one.start for one in others)]) / units

    def parameters(point: Floats) -> tuple[Floats, Floats]:
        return level_variances * np.expm1((point * units)[:count]), (point * units)[count:]

    def evaluate(point: Floats) -> Loss:
        variances, rest = parameters(point)
        loss = loss_at(variances, rest)
        chain = np.concatenate([variances + level_variances, np.ones(len(rest))])
        return Loss(loss.value, loss.slopes * chain * units, loss.coefficients)

    reached: list[tuple[Floats, Loss]] = []

    def value_and_slopes(point: Floats) -> tuple[float, Floats]:
        try:
            loss = evaluate(point)
        except UserError:
            if not (design.matern and reached):
                raise
            # A long step can reach a field that cannot be solved. A steep rise there makes the search step back.
            before, loss = min(reached, key=lambda one: one[1].value)
            return loss.value + abs(float(loss.slopes @ (point - before))), -3 * loss.slopes
        reached.append((point.copy(), Loss(loss.value, loss.slopes, np.empty(0))))
        return loss.value, loss.slopes

    point = np.clip(first, lower, upper)
    if (lower < upper).any():
        options = {"maxiter": _MAX_ITERATIONS, "ftol": 1e-14, "gtol": _SLOPE_TOLERANCE, "maxcor": 30}
        bounds = list(zip(lower, upper, strict=True))
        descend = partial(minimize, value_and_slopes, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        found = descend(point)
        # On a flat ridge, the remembered curvature can stall the search. A fresh start forgets it.
        is_inside = (lower < found.x) & (found.x < upper)
        point = descend(found.x).x if np.linalg.norm(found.jac[is_inside]) > _CLOSE_ENOUGH else found.x
    # The search takes a point this near to a bound as being on it.
    point = np.select([point < lower + _SLOPE_TOLERANCE, point > upper - _SLOPE_TOLERANCE], [lower, upper], point)
    best = evaluate(point)
    is_held = ((point <= lower) & (best.slopes >= 0)) | ((point >= upper) & (best.slopes <= 0)) | (lower == upper)
    inside = np.flatnonzero(~is_held)
    spread, distance = np.zeros((len(best.coefficients), 0)), float(np.linalg.norm(best.slopes[inside]))
    if with_spread and len(inside):
        spread = _spread(best, [evaluate(point + _STEP * np.eye(len(point))[i]) for i in inside], inside)
    if not distance < (np.inf if design.matern else _CLOSE_ENOUGH):
        raise UserError(NOT_CONVERGED)
    return Optimum(*parameters(point), best, (point <= lower)[:count], spread, distance)


def _spread(best: Loss, nearby: list[Loss], inside: np.ndarray) -> Floats:
    """By differences: the loss's curvature, and how the coefficients move with each parameter."""
    curvature = np.array([(one.slopes - best.slopes)[inside] for one in nearby]) / _STEP
    moves = np.array([one.coefficients - best.coefficients for one in nearby]).T / _STEP
    values, vectors = np.linalg.eigh((curvature + curvature.T) / 2)
    # A direction in which the loss is flat, as for a parameter that is close to its bound, has no normal error.
    is_curved = values > _STEP
    return moves @ vectors[:, is_curved] / np.sqrt(values[is_curved])
