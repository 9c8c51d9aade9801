"""One model under other error distributions, each giving an index in the units of catch ÷ effort.

lognormal: ln(rate + δ) by least squares, as everywhere else.
delta_lognormal: the chance of a catch (logit) times exp(η) of the positive rates. No δ, and no bias correction.
gamma, poisson, negative_binomial: the catch, with a log link and ln(effort) as offset. Masses are not counts, so
    the Poisson's intervals use Pearson's dispersion (quasi-Poisson), as the gamma's do. The negative binomial's
    variance is μ + αμ², with α by maximum likelihood; its intervals take α as known.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar
from scipy.special import expit

from hake_omp.errors import UserError, listing
from hake_omp.glm.design import build_design, finite_column
from hake_omp.glm.indices import Index, index, integrate
from hake_omp.glm.least_squares import Fit, fit
from hake_omp.glm.likelihood import MAX_ITERATIONS, Likelihood
from hake_omp.glm.model import MEDIAN, Floats, Model
from hake_omp.glm.prediction import predict, settled_standard
from hake_omp.glm.solver import factorise

FAMILIES = ("lognormal", "delta_lognormal", "gamma", "poisson", "negative_binomial")
_LOG_ALPHA_BOUNDS = (-14.0, 8.0)
_ALPHA_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class FamilyFit:
    """`parts` holds `rate`, or for the delta-lognormal `positive` and (if any catch is zero) `presence`.

    `residuals` is NaN in the rows that `residual_kind` leaves out, and in dropped zeros.
    """

    index: Index
    parts: Mapping[str, Fit]
    statistics: dict[str, Any]
    residuals: pd.Series
    residual_kind: str


@dataclass(frozen=True, eq=False)
class GeneralisedFit(Fit):
    """A fit whose `solver` holds the information matrix, so that predictions and errors follow as for any other."""

    dispersion: float
    deviance_residuals: Floats

    @property
    def variance(self) -> float:
        """What scales the inverse of the information."""
        return self.dispersion

    @property
    def residuals(self) -> Floats:
        """Deviance residuals."""
        return self.deviance_residuals

    def statistics(self) -> dict[str, float]:
        """Size and goodness of fit."""
        return {
            "observations": len(self.y),
            "parameters": self.parameters,
            "deviance": float(self.deviance_residuals @ self.deviance_residuals),
            "dispersion": self.dispersion,
        }


def fit_family(
    model: Model,
    data: pd.DataFrame,
    family: str,
    catch: str,
    effort: str,
    interpolate: bool = False,
    presence_terms: tuple[str, ...] | None = None,
) -> FamilyFit:
    """Fit the model's one response, which is catch ÷ effort. A fit that does not converge is a UserError.

    `presence_terms` gives the delta-lognormal's chance of a catch fewer terms than the model's, for data with too
    few zeros to support them all. It must include time.
    """
    if family not in FAMILIES:
        raise UserError(f"There is no family {family}. The choices are: {', '.join(FAMILIES)}.")
    (response,) = model.responses
    catches = finite_column(data, catch)
    if (catches < 0).any() or (finite_column(data, effort) <= 0).any():
        raise UserError(f"{catch} must be zero or more, and {effort} above zero, in every row.")
    if not catches.any():
        raise UserError(f"There is no row with {catch} above zero.")
    is_used = catches > 0 if model.drops_zeros else np.ones(len(data), dtype=bool)
    rows, has_residual = data[is_used], is_used

    parts: dict[str, Fit]
    if family == "lognormal":
        main = fit(model, rows)[response]
        found, parts, statistics, kind = index(main, interpolate), {"rate": main}, {**main.statistics()}, "log"
    elif family == "delta_lognormal":
        found, parts, statistics = _delta_lognormal(model, rows, catch, interpolate, presence_terms)
        main, has_residual, kind = parts["positive"], catches > 0, "log, of the positive catches"
    else:
        main, statistics = _log_link(model, rows, family, catch, effort)
        found, parts, kind = index(main, interpolate), {"rate": main}, "deviance"
    residuals = np.full(len(data), np.nan)
    residuals[has_residual] = main.residuals
    about = {"family": family, "converged": True, "residual_kind": kind}
    return FamilyFit(found, parts, about | statistics, pd.Series(residuals, data.index, name="residual"), kind)


def _delta_lognormal(
    model: Model, data: pd.DataFrame, catch: str, interpolate: bool, presence_terms: tuple[str, ...] | None
) -> tuple[Index, dict[str, Fit], dict[str, Any]]:
    from statsmodels.genmod.families import Binomial

    is_caught = finite_column(data, catch) > 0
    # Both parts are predicted at the same conditions: those of all the rows.
    model = replace(model, standard=settled_standard(model, data), delta=0.0)
    (positive,) = fit(model, data[is_caught]).values()
    statistics = {
        "observations": len(data),
        "parameters": positive.parameters,
        "zero_share": float(1 - is_caught.mean()),
        "residual_sd": float(np.sqrt(positive.variance)),
    }
    if is_caught.all():
        return index(positive, interpolate), {"positive": positive}, statistics

    model = replace(model, terms=presence_terms or model.terms)
    likelihood = _likelihood(model, data, is_caught.astype(np.float64), np.zeros(len(data)))
    _refuse_uniform_levels(model, likelihood, is_caught, "no catch above zero")
    _refuse_uniform_levels(model, likelihood, ~is_caught, "no zero catch")
    presence = _generalised(model, likelihood, Binomial(), likelihood.maximise(Binomial()), dispersion=1.0)
    of_presence, of_positive = predict(presence), predict(positive)
    chance = expit(of_presence.linear)
    rates = chance * np.exp(of_positive.linear)
    found = integrate(rates, [(of_presence, rates * (1 - chance)), (of_positive, rates)], interpolate)
    statistics["parameters"] += presence.parameters
    return found, {"presence": presence, "positive": positive}, statistics


def _log_link(model: Model, data: pd.DataFrame, name: str, catch: str, effort: str) -> tuple[Fit, dict[str, Any]]:
    from statsmodels.genmod.families import Gamma, Poisson, links

    catches = finite_column(data, catch)
    if name == "gamma" and not catches.all():
        raise UserError(
            f"{catch} is zero in {(catches == 0).sum():,} of {len(catches):,} rows, and a gamma distribution has "
            "no zeros. Drop the zeros, or use delta_lognormal, poisson or negative_binomial."
        )
    likelihood = _likelihood(model, data, catches, np.log(finite_column(data, effort)))
    _refuse_uniform_levels(model, likelihood, catches > 0, "no catch above zero")
    family, dispersion, extra = Poisson(), None, {}
    # The Poisson's likelihood is the best behaved, so its maximum is where the others start.
    coefficients = likelihood.maximise(family)
    if name == "gamma":
        family = Gamma(links.Log())
        coefficients = likelihood.maximise(family, coefficients)
    elif name == "negative_binomial":
        family, coefficients = _negative_binomial(likelihood, coefficients)
        dispersion, extra = 1.0, {"alpha": family.alpha}
    found = _generalised(model, likelihood, family, coefficients, dispersion)
    return found, {**found.statistics(), **extra, "engine": likelihood.engine}


def _negative_binomial(likelihood: Likelihood, coefficients: Floats) -> tuple[Any, Floats]:
    """Maximise over α and over the coefficients in turn."""
    from statsmodels.genmod.families import NegativeBinomial

    def loss(log_alpha: float, means: Floats) -> float:
        return -NegativeBinomial(alpha=np.exp(log_alpha)).loglike(likelihood.observed, means, likelihood.weights)

    family = NegativeBinomial(alpha=np.inf)
    for _ in range(MAX_ITERATIONS):
        means = likelihood.means(family, coefficients)
        best = minimize_scalar(loss, bounds=_LOG_ALPHA_BOUNDS, args=(means,), options={"xatol": 1e-8})
        alpha = float(np.exp(best.x))
        if abs(alpha - family.alpha) < _ALPHA_TOLERANCE * max(1, alpha):
            return family, coefficients
        family = NegativeBinomial(alpha=alpha)
        coefficients = likelihood.maximise(family, coefficients)
    raise UserError(f"The negative binomial's α did not converge in {MAX_ITERATIONS} iterations. Try poisson.")


def _likelihood(model: Model, data: pd.DataFrame, observed: Floats, offset: Floats) -> Likelihood:
    design = build_design(model, data)
    if design.weights is not None and (design.weights <= 0).any():
        raise UserError(f"The weights, {model.weights}, must all be above zero.")
    return Likelihood(design, factorise(design.cross_products), observed, offset)


def _refuse_uniform_levels(model: Model, likelihood: Likelihood, is_needed: np.ndarray, lack: str) -> None:
    """A level with none of the needed rows has no finite estimate. Levels held at a median go unnamed."""
    for block in likelihood.design.blocks[1:]:
        lacking = np.flatnonzero(np.bincount(block.codes, is_needed, block.size) == 0)
        if len(lacking) and not block.term.powers:
            names = listing((" : ".join(map(str, block.cells[i])) for i in lacking), limit=4)
            named = "" if model.standard.get(block.term.name) == MEDIAN else f" ({names})"
            raise UserError(
                f"Separation: {block.term.name} has {lack} in {len(lacking)} of its {block.size} levels{named}, so "
                "their effects are infinite. Group the levels, drop the term, or use another family."
            )


def _generalised(
    model: Model, likelihood: Likelihood, family: Any, coefficients: Floats, dispersion: float | None
) -> GeneralisedFit:
    """The fit at the maximum. A dispersion of None is estimated from Pearson's residuals."""
    observed, weights = likelihood.observed, likelihood.weights
    means = likelihood.means(family, coefficients)
    design, solver = likelihood.information(family, means)
    if dispersion is None:
        freedom = len(observed) - len(solver.kept)
        pearson = float(weights @ ((observed - means) ** 2 / family.variance(means)))
        dispersion = pearson / freedom if freedom else float("nan")
    residuals = family.resid_dev(observed, means, weights)
    return GeneralisedFit(model, model.responses[0], design, solver, 0.0, observed, coefficients, dispersion, residuals)
