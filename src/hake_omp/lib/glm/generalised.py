"""Generalised linear fits: a log link for catches, or a logit for the chance of one."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize, minimize_scalar

from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.design import Design, build_design
from hake_omp.lib.glm.distributions import Distribution, Gamma, NegativeBinomial, Poisson, Presence, Tweedie
from hake_omp.lib.glm.least_squares import Fit
from hake_omp.lib.glm.likelihood import MAX_ITERATIONS, Likelihood
from hake_omp.lib.glm.model import Floats, Model
from hake_omp.lib.glm.solver import factorise

LOG_ALPHA_BOUNDS, POWER_BOUNDS = (-14.0, 8.0), (1.01, 1.99)
_ALPHA_TOLERANCE, _POWER_TOLERANCE = 1e-6, 1e-4
_NEAR_BOUND = 1e-3
# The Tweedie's density is a series. With more rows than this, its power and φ are estimated from a seeded sample.
_TWEEDIE_ROWS = 50_000


@dataclass(frozen=True, eq=False)
class GeneralisedFit(Fit):
    """A fit whose `solver` holds the information matrix, so that predictions and errors follow as for any other."""

    name: str
    likelihood: Likelihood
    family: Any
    dispersion: float
    means: Floats
    estimates_power: bool = False

    @property
    def variance(self) -> float:
        """What scales the inverse of the information."""
        return self.dispersion

    @property
    def residuals(self) -> Floats:
        """Deviance residuals."""
        return self.family.resid_dev(self.y, self.means, self.likelihood.weights)

    @cached_property
    def distribution(self) -> Distribution:
        """That of each row, with any scale at its likeliest value."""
        if self.name == "binomial":
            return Presence(self.means)
        if self.name == "negative_binomial":
            return NegativeBinomial(self.means, self.family.alpha)
        if self.name == "poisson":
            return Poisson(self.means, self.dispersion)
        if self.name == "gamma":
            return Gamma.fitted(self.y, self.means)
        return Tweedie(
            self.means, *_likeliest_tweedie(self.y, self.means, self.family.var_power, (self.family.var_power,) * 2)
        )

    def bounds(self) -> list[str]:
        """A sentence for each parameter that ended at the edge of its range."""
        if self.name == "tweedie" and self.estimates_power:
            power, (low, high) = self.family.var_power, POWER_BOUNDS
            if power < low + _NEAR_BOUND:
                return [f"The Tweedie's power is at its lower bound of {low}. For counts, use the poisson family."]
            if power > high - _NEAR_BOUND:
                return [f"The Tweedie's power is at its upper bound of {high}. Use the gamma or delta_gamma family."]
        if self.name == "negative_binomial":
            # The likelihood is too flat near 0 for α itself to tell. This is its slope there.
            if self.likelihood.weights @ ((self.y - self.means) ** 2 - self.y) <= 0:
                return [
                    "The negative binomial's α is at its lower bound: the catches vary no more than Poisson counts. "
                    "Use the poisson family."
                ]
            for side, bound in zip(("lower", "upper"), LOG_ALPHA_BOUNDS, strict=True):
                if abs(np.log(self.family.alpha) - bound) < _NEAR_BOUND:
                    return [f"The negative binomial's α is at its {side} bound of {np.exp(bound):.3g}."]
        if self.name == "gamma" and Gamma.fitted(self.y, self.means).is_at_bound:
            return ["The gamma's shape is at its upper bound: the model fits every catch exactly."]
        return []

    def statistics(self) -> dict[str, Any]:
        """Size and goodness of fit. r_squared is the share of the deviance that is explained."""
        exposure, distribution = np.exp(self.likelihood.offset), self.distribution
        deviance = float(self.residuals @ self.residuals)
        null = self.family.deviance(self.y, self._null_rate(exposure) * exposure, self.likelihood.weights)
        return {
            "observations": len(self.y),
            "parameters": self.parameters,
            "deviance": deviance,
            "dispersion": self.dispersion,
            "r_squared": float(1 - deviance / null) if null else float("nan"),
            "aic": 2 * (self.parameters + distribution.shape_parameters - distribution.log_likelihood(self.y)),
            **({"alpha": self.family.alpha} if self.name == "negative_binomial" else {}),
            **({"tweedie_power": self.family.var_power} if self.name == "tweedie" else {}),
        }

    def _null_rate(self, exposure: Floats) -> float:
        rate = self.y.sum() / exposure.sum()
        for _ in range(MAX_ITERATIONS if self.name == "negative_binomial" else 1):
            weights = exposure / self.family.variance(rate * exposure)
            before, rate = rate, (weights @ self.y) / (weights @ exposure)
            if abs(rate / before - 1) < 1e-9:
                break
        return float(rate)

    def first(self, terms: int) -> "GeneralisedFit":
        """The fit of only the first few terms. A Tweedie's power stays as it is."""
        return self if terms == len(self.model.terms) else self.with_terms(self.model.terms[:terms])

    def with_terms(self, terms: tuple[str, ...]) -> "GeneralisedFit":
        """The same rows, fitted to other terms."""
        power = self.family.var_power if self.name == "tweedie" else None
        model = replace(self.model, terms=terms)
        return fit_generalised(model, self.design.data, self.name, self.y, self.likelihood.offset, power)


def fit_generalised(
    model: Model, data: pd.DataFrame, name: str, observed: Floats, offset: Floats, power: float | None = None
) -> GeneralisedFit:
    """`name` is binomial, poisson, gamma, negative_binomial or tweedie, whose `power` is estimated if it is None."""
    from statsmodels.genmod import families

    design: Design = build_design(model, data)
    if design.weights is not None and (design.weights <= 0).any():
        raise UserError(f"The weights, {model.weights}, must all be above zero.")
    likelihood = Likelihood(design, factorise(design.cross_products), observed, offset)
    family = families.Binomial() if name == "binomial" else families.Poisson()
    # The Poisson's likelihood is the best behaved, so its maximum is where the others start.
    coefficients = likelihood.maximise(family)
    if name == "negative_binomial":
        family, coefficients = _negative_binomial(likelihood, coefficients)
    elif name == "tweedie" and power is None:
        family, coefficients = _tweedie(likelihood, coefficients)
    elif name in ("gamma", "tweedie"):
        family = families.Gamma(families.links.Log()) if name == "gamma" else families.Tweedie(var_power=power)
        coefficients = likelihood.maximise(family, coefficients)

    means, dispersion = likelihood.means(family, coefficients), 1.0
    design, solver = likelihood.information(family, means)
    if name not in ("binomial", "negative_binomial"):
        freedom = len(observed) - len(solver.kept)
        pearson = float(likelihood.weights @ ((observed - means) ** 2 / family.variance(means)))
        dispersion = pearson / freedom if freedom else float("nan")
    return GeneralisedFit(
        model,
        model.responses[0],
        design,
        solver,
        0.0,
        observed,
        coefficients,
        name,
        likelihood,
        family,
        dispersion,
        means,
        estimates_power=power is None,
    )


def _negative_binomial(likelihood: Likelihood, coefficients: Floats) -> tuple[Any, Floats]:
    """Maximise over α and over the coefficients in turn."""
    from statsmodels.genmod import families

    def loss(log_alpha: float, means: Floats) -> float:
        return -families.NegativeBinomial(alpha=np.exp(log_alpha)).loglike(
            likelihood.observed, means, likelihood.weights
        )

    family = families.NegativeBinomial(alpha=np.inf)
    for _ in range(MAX_ITERATIONS):
        means = likelihood.means(family, coefficients)
        best = minimize_scalar(loss, bounds=LOG_ALPHA_BOUNDS, args=(means,), options={"xatol": 1e-8})
        alpha = float(np.exp(best.x))
        if abs(alpha - family.alpha) < _ALPHA_TOLERANCE * max(1, alpha):
            return family, coefficients
        family = families.NegativeBinomial(alpha=alpha)
        coefficients = likelihood.maximise(family, coefficients)
    raise UserError(f"The negative binomial's α did not converge in {MAX_ITERATIONS} iterations. Try poisson.")


def _tweedie(likelihood: Likelihood, coefficients: Floats) -> tuple[Any, Floats]:
    """Likewise over the power. It is orthogonal to the coefficients, so a few turns suffice."""
    from statsmodels.genmod import families

    family = families.Tweedie(var_power=1.5)
    for turn in range(MAX_ITERATIONS):
        means = likelihood.means(family, coefficients)
        power, _ = _likeliest_tweedie(likelihood.observed, means, family.var_power, POWER_BOUNDS)
        if turn and abs(power - family.var_power) < _POWER_TOLERANCE:
            return family, coefficients
        family = families.Tweedie(var_power=power)
        coefficients = likelihood.maximise(family, coefficients)
    raise UserError(f"The Tweedie's power did not converge in {MAX_ITERATIONS} iterations. Give it as tweedie_power.")


def _likeliest_tweedie(
    observed: Floats, means: Floats, power: float, bounds: tuple[float, float]
) -> tuple[float, float]:
    """The power, within its bounds, and φ."""
    sample = np.random.default_rng(0).permutation(len(observed))[:_TWEEDIE_ROWS]
    observed, means = observed[sample], means[sample]
    # φ is in units that depend on the power. In those of the typical mean, the two hardly depend on each other.
    unit = float(np.exp(np.log(means).mean()))
    observed, means = observed / unit, means / unit
    start = np.log(max(1e-6, float(np.mean((observed - means) ** 2 / means**power))))

    def loss(values: Floats) -> float:
        return -Tweedie(means, values[0], np.exp(values[1])).log_likelihood(observed) / len(observed)

    found = minimize(
        loss,
        [power, start],
        bounds=[bounds, (start - 6, start + 4)],
        method="L-BFGS-B",
        options={"ftol": 1e-11, "eps": 1e-6},
    )
    return float(found.x[0]), float(np.exp(found.x[1]) * unit ** (2 - found.x[0]))
