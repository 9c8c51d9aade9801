"""Fits with random intercepts or fields: exact for a linear model, and by the Laplace approximation for any other.

REML integrates over the fixed effects too, so the variances are not biased down. That likelihood cannot compare models,
so `log_likelihood` is always the maximum of the full one.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.arrow import ArrowSolver
from hake_omp.lib.glm.distributions import Gamma, Tweedie, are_counts
from hake_omp.lib.glm.generalised import LOG_ALPHA_BOUNDS, POWER_BOUNDS, GeneralisedFit
from hake_omp.lib.glm.laplace import LaplaceLikelihood
from hake_omp.lib.glm.least_squares import Fit
from hake_omp.lib.glm.likelihood import MAX_ITERATIONS
from hake_omp.lib.glm.mesh import Mesh
from hake_omp.lib.glm.model import Floats, Model
from hake_omp.lib.glm.random_design import NOT_CONVERGED, RandomDesign
from hake_omp.lib.glm.reml import LinearLikelihood
from hake_omp.lib.glm.row_errors import (
    GammaErrors,
    NegativeBinomialErrors,
    PoissonErrors,
    PresenceErrors,
    RowErrors,
    TweedieErrors,
)
from hake_omp.lib.glm.variance_search import Optimum, Parameter, range_parameter

# The search starts with each random SD at about 0.3 on the log scale, and each field's at 1.
_FIRST_VARIANCE, _FIRST_OF_A_FIELD = 0.1, 1.0
_DISPERSION_TOLERANCE = 1e-4
# A gamma with this ln(shape) varies by 0.005%, which is no more than rounding.
_MOST_LOG_SHAPE = 20.0


@dataclass(frozen=True, eq=False)
class MixedFit(Fit, ABC):
    """`design`, `solver` and `coefficients` cover the random intercepts too, and `effects` the fields as well.

    `fixed` is the fit without them, and `conditional` takes them as known, for residuals. `scale` multiplies the
    variances of `optimum`. `dispersion` is the family's own, and None for a logit. `integrated` is the solver
    of the effects that the likelihood integrates over, and `skew` is how far their means are from their modes.
    """

    fixed: Fit
    conditional: Fit
    random: RandomDesign
    optimum: Optimum
    scale: float
    dispersion: float | None
    effects: Floats
    integrated: ArrowSolver
    skew: Floats

    @property
    def variance(self) -> float:
        """What scales the inverse of the solver's matrix."""
        return self.scale

    @property
    def residuals(self) -> Floats:
        """From the fitted values with the random effects."""
        return self.conditional.residuals

    @property
    def parameters(self) -> int:
        """The fixed effects, the variances and any range."""
        return self.fixed.parameters + len(self.random.terms) - len(self.random.unidentified) + bool(self.model.space)

    @property
    def range_km(self) -> float:
        """The distance at which a field's correlation has fallen to about 0.13. NaN if there is none."""
        return float(np.exp(self.optimum.others[0])) if self.model.space else float("nan")

    @property
    @abstractmethod
    def log_likelihood(self) -> float:
        """The maximum of the full likelihood of `y`."""

    def variance_components(self) -> pd.DataFrame:
        """Each random term's SD, and the square root of the dispersion. `note` explains an SD of 0, or none."""
        rows: list[dict[str, Any]] = []
        for term, variance, is_zero in zip(
            self.random.terms, self.optimum.variances, self.optimum.is_zero, strict=True
        ):
            name = term.name
            sd, note = float(np.sqrt(variance * self.scale)), None
            if name in self.random.unidentified:
                sd, note = np.nan, f"cannot be estimated, because {self.random.unidentified[name]}"
            elif is_zero:
                sd, note = 0.0, "fell to zero: its levels differ no more than chance explains"
            is_in_index = bool(term.fields) or name in self.model.random_in_index
            rows.append({"term": name, "sd": sd, "levels": term.levels, "is_in_index": is_in_index, "note": note})
            rows[-1] |= {"range_km": self.range_km} if term.fields else {}
        if self.dispersion is not None:
            rows.append({"term": "residual", "sd": float(np.sqrt(self.dispersion)), "is_in_index": False})
        return pd.DataFrame(rows).astype({"levels": "Int64"})

    def statistics(self) -> dict[str, Any]:
        """r_squared counts the random effects as explained. The table `comparison` has the AIC."""
        found: dict[str, Any] = self.conditional.statistics() | {"parameters": self.parameters, "aic": float("nan")}
        found["method"] = self.model.method
        if isinstance(self.conditional, GeneralisedFit):
            return found | {"dispersion": self.dispersion, "engine": "sparse"}
        if self.model.space:
            # The conditional fit has the fields taken out of its response.
            found["r_squared"] = 1 - self.residuals.var() / self.y.var()
        return found | {"residual_sd": float(np.sqrt(self.scale))}

    def coefficient_table(self) -> pd.DataFrame:
        """A random effect's `se` is that of its prediction."""
        table = super().coefficient_table()
        return table.assign(is_random=table.term.isin(self.model.random))

    def on_mesh(self, mesh: Mesh) -> "MixedFit":
        """The same model on another mesh, starting from this fit. Its errors leave out those of the parameters."""
        assert self.model.space
        return _mixed_fit(self.fixed, replace(self.model, space=replace(self.model.space, mesh=mesh)), self.optimum)

    def first(self, terms: int) -> Fit:
        """The fit of only the first few terms. The random ones come last."""
        return self if terms == len(self.model.all_terms) else self.with_terms(self.model.all_terms[:terms])

    def with_terms(self, terms: tuple[str, ...]) -> Fit:
        """The same rows, fitted to some of the model's terms. A Tweedie's power stays as it is."""
        random = tuple(term for term in terms if term in self.model.random)
        fixed = replace(self.fixed, model=self.model.without_random())
        if isinstance(fixed, GeneralisedFit) and isinstance(self.conditional, GeneralisedFit):
            fixed = replace(fixed, family=self.conditional.family, estimates_power=False)
        fixed = fixed.with_terms(tuple(term for term in terms if term not in random))
        return add_random_effects(fixed, replace(self.model, terms=fixed.model.terms, random=random))


class LinearMixedFit(MixedFit):
    """With random intercepts alone, the errors take the variances as known, as lme4's do."""

    @cached_property
    def log_likelihood(self) -> float:
        """The maximum of the full likelihood of `y`."""
        if self.model.method == "ml":
            return -self.optimum.loss.value
        return -LinearLikelihood(self.random, self.y, is_restricted=False).maximise(self.optimum).loss.value


class LaplaceFit(MixedFit):
    """By the Laplace approximation. The errors allow for those of the variances, as glmmTMB's do."""

    @cached_property
    def log_likelihood(self) -> float:
        """The maximum of the full likelihood of `y`. It is NaN for masses under a distribution of counts."""
        fixed, best = self.fixed, self.optimum
        assert isinstance(fixed, GeneralisedFit)
        if fixed.name in ("poisson", "negative_binomial") and not are_counts(self.y):
            return float("nan")
        if self.model.method == "ml" and fixed.name != "poisson":
            return -best.loss.value
        errors, shape = _errors(fixed, dispersion=1.0)
        others = _starting_at([*range_parameter(self.random), *shape], best)
        likelihood = LaplaceLikelihood(self.random, errors, fixed.likelihood.offset, False, self.effects)
        return -likelihood.maximise(best.variances, others, is_refit=True).loss.value


def add_random_effects(fixed: Fit, model: Model) -> Fit:
    """Fit the model to the rows of `fixed`, which is its fit without the random terms."""
    if not model.is_mixed:
        return fixed
    if len(fixed.y) <= fixed.parameters or not np.abs(fixed.residuals).max() > 1e-7:
        raise UserError("The fixed terms fit every row exactly, so there is nothing left for a random term.")
    return _mixed_fit(fixed, model, None)


def _mixed_fit(fixed: Fit, model: Model, start: Optimum | None) -> MixedFit:
    random = RandomDesign.of(model, fixed.design.data, fixed.solver)
    if isinstance(fixed, GeneralisedFit):
        return _laplace_fit(fixed, model, random, start)
    return _linear_fit(fixed, model, random, start)


def _linear_fit(fixed: Fit, model: Model, random: RandomDesign, start: Optimum | None) -> MixedFit:
    likelihood = LinearLikelihood(random, fixed.y, model.method == "reml")
    best = likelihood.maximise(start)
    effects, (prior, _) = best.loss.coefficients, random.prior(best.variances, best.others)
    variance, solver = likelihood.residual_variance(prior, effects), likelihood.solver(prior)
    coefficients = effects[: random.design.size]
    without_fields = fixed.y - random.matrix @ effects + random.design.times(coefficients)
    conditional = replace(fixed, design=random.design, coefficients=coefficients, y=without_fields)
    return LinearMixedFit(
        model=model,
        response=fixed.response,
        design=random.design,
        solver=replace(solver, spread=best.spread / np.sqrt(variance)),
        delta=fixed.delta,
        y=fixed.y,
        coefficients=coefficients,
        fixed=fixed,
        conditional=conditional,
        random=random,
        optimum=best,
        scale=variance,
        dispersion=variance,
        effects=effects,
        integrated=random.integrated(solver, likelihood.is_restricted),
        skew=np.zeros(random.size),
    )


def _laplace_fit(fixed: GeneralisedFit, model: Model, random: RandomDesign, start: Optimum | None) -> MixedFit:
    if model.weights:
        raise UserError("Random effects can have weights only in the lognormal family.")
    errors, shape = _errors(fixed, fixed.dispersion)
    first = start.loss.coefficients[: fixed.design.size] if start else fixed.coefficients
    first = np.pad(first, (0, random.size - fixed.design.size))
    likelihood = LaplaceLikelihood(random, errors, fixed.likelihood.offset, model.method == "reml", first)
    variances = np.array([_FIRST_OF_A_FIELD if term.fields else _FIRST_VARIANCE for term in random.terms])
    others = [*range_parameter(random), *shape]
    if start:
        variances, others = start.variances, _starting_at(others, start)
    best = likelihood.maximise(variances, others, is_refit=start is not None)
    if fixed.name == "poisson":
        best = _at_pearson_dispersion(likelihood, fixed.y, best)

    prior, best_shape = random.prior(best.variances, best.others)
    integrated = likelihood.find_mode(prior, best_shape)
    skew = -integrated.solve(likelihood.determinant_slopes(integrated, best_shape)[1])
    family, dispersion = _family_at(fixed, likelihood.errors, best_shape)
    coefficients, means = likelihood.coefficients[: random.design.size], family.fitted(likelihood.linear())
    conditional = replace(fixed, design=random.design, coefficients=coefficients, family=family, means=means)
    if fixed.name == "poisson" and dispersion:
        conditional = replace(conditional, dispersion=dispersion)
    # The covariance is that of Kass and Steffey (1989). Without REML, the fixed effects are among the parameters.
    solver = replace(integrated, kept=np.union1d(integrated.kept, random.fixed.kept), spread=best.spread)
    return LaplaceFit(
        model=model,
        response=fixed.response,
        design=random.design,
        solver=solver,
        delta=0.0,
        y=fixed.y,
        coefficients=coefficients,
        fixed=fixed,
        conditional=conditional,
        random=random,
        optimum=best,
        scale=1.0,
        dispersion=dispersion,
        effects=likelihood.coefficients,
        integrated=integrated,
        skew=skew,
    )


def _starting_at(others: list[Parameter], earlier: Optimum) -> list[Parameter]:
    return [replace(one, start=start) for one, start in zip(others, earlier.others, strict=True)]


def _at_pearson_dispersion(likelihood: LaplaceLikelihood, y: Floats, best: Optimum) -> Optimum:
    """A quasi-Poisson has no likelihood for its dispersion. So the fit and Pearson's estimate are found in turn."""
    dispersion, random = np.inf, likelihood.random
    for _ in range(MAX_ITERATIONS):
        prior, shape = random.prior(best.variances, best.others)
        solver, precision = likelihood.find_mode(prior, shape), prior.precision.tocoo()
        shrinkage = precision.data @ solver.inverse_at(precision.row, precision.col)
        means, effective_parameters = (
            np.exp(likelihood.linear()),
            len(np.union1d(solver.kept, random.fixed.kept)) - shrinkage,
        )
        before, dispersion = dispersion, float(((y - means) ** 2 / means).sum() / (len(y) - effective_parameters))
        if abs(before / dispersion - 1) < _DISPERSION_TOLERANCE:
            return best
        likelihood.errors = PoissonErrors(y, dispersion)
        best = likelihood.maximise(best.variances, range_parameter(random, best.others))
    raise UserError(NOT_CONVERGED)


def _errors(fixed: GeneralisedFit, dispersion: float) -> tuple[RowErrors, list[Parameter]]:
    """The family's errors, and its own parameters starting from those of the fixed fit."""
    y, unit, distribution = fixed.y, np.sqrt(2 / len(fixed.y)), fixed.distribution
    if isinstance(distribution, Gamma):
        return GammaErrors(y), [Parameter(np.log(distribution.shape), unit, upper=_MOST_LOG_SHAPE)]
    if isinstance(distribution, Tweedie):
        power, typical = distribution.power, float(np.exp(np.average(np.log(fixed.means), weights=y > 0)))
        bounds = POWER_BOUNDS if fixed.estimates_power else (power, power)
        log_phi = np.log(distribution.phi / typical ** (2 - power))
        return TweedieErrors(y, typical), [Parameter(power, unit / 3, *bounds), Parameter(log_phi, unit)]
    if fixed.name == "negative_binomial":
        return NegativeBinomialErrors(y), [Parameter(np.log(fixed.family.alpha), unit, *LOG_ALPHA_BOUNDS)]
    return (PoissonErrors(y, dispersion) if fixed.name == "poisson" else PresenceErrors(y)), []


def _family_at(fixed: GeneralisedFit, errors: RowErrors, shape: Floats) -> tuple[Any, float | None]:
    """statsmodels' family at this shape, and the dispersion: φ, or α for the negative binomial."""
    from statsmodels.genmod import families

    if isinstance(errors, GammaErrors):
        return fixed.family, float(np.exp(-shape[0]))
    if isinstance(errors, TweedieErrors):
        power = float(shape[0]) if fixed.estimates_power else fixed.family.var_power
        return families.Tweedie(var_power=power), errors.phi(shape)
    if isinstance(errors, NegativeBinomialErrors):
        return families.NegativeBinomial(alpha=float(np.exp(shape[0]))), float(np.exp(shape[0]))
    return fixed.family, errors.dispersion if isinstance(errors, PoissonErrors) else None
