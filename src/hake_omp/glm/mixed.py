"""Fits with random intercepts: REML for a linear model, and its Laplace approximation for a generalised one.

Both integrate over the fixed effects, so the variances are not biased down. That likelihood cannot compare models, so
`log_likelihood` maximises the full one.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import cholesky

from hake_omp.errors import UserError
from hake_omp.glm.distributions import Gamma, Tweedie, are_counts
from hake_omp.glm.generalised import LOG_ALPHA_BOUNDS, POWER_BOUNDS, GeneralisedFit
from hake_omp.glm.laplace import LaplaceLikelihood
from hake_omp.glm.least_squares import Fit
from hake_omp.glm.likelihood import MAX_ITERATIONS
from hake_omp.glm.model import Floats, Model
from hake_omp.glm.random_design import NOT_CONVERGED, RandomDesign, inverse
from hake_omp.glm.reml import LinearLikelihood
from hake_omp.glm.row_errors import (
    GammaErrors,
    NegativeBinomialErrors,
    PoissonErrors,
    PresenceErrors,
    RowErrors,
    TweedieErrors,
)
from hake_omp.glm.solver import Solver
from hake_omp.glm.variance_search import Loss, Optimum, Parameter, search

# The search starts with each random SD at about 0.3 on the log scale.
_FIRST_VARIANCE = 0.1
_DISPERSION_TOLERANCE = 1e-4
# A gamma with this ln(shape) varies by 0.005%, which is no more than rounding.
_MOST_LOG_SHAPE = 20.0


@dataclass(frozen=True, eq=False)
class MixedFit(Fit, ABC):
    """`design`, `solver` and `coefficients` cover the random effects too.

    `fixed` is the fit without them, and `conditional` takes them as known, for residuals. `scale` multiplies the
    variances of `optimum`. `dispersion` is the family's own, and None for a logit.
    """

    fixed: Fit
    conditional: Fit
    random: RandomDesign
    optimum: Optimum
    scale: float
    dispersion: float | None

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
        """The fixed effects and the variances."""
        return self.fixed.parameters + len(self.model.random) - len(self.random.unidentified)

    @property
    @abstractmethod
    def log_likelihood(self) -> float:
        """The maximum of the full likelihood of `y`."""

    def variance_components(self) -> pd.DataFrame:
        """Each random term's SD, and the square root of the dispersion. `note` explains an SD of 0, or none."""
        rows: list[dict[str, Any]] = []
        for block, variance, is_zero in zip(
            self.random.random, self.optimum.variances, self.optimum.is_zero, strict=True
        ):
            name = block.term.name
            sd, note = float(np.sqrt(variance * self.scale)), None
            if name in self.random.unidentified:
                sd, note = np.nan, f"cannot be estimated, because {self.random.unidentified[name]}"
            elif is_zero:
                sd, note = 0.0, "fell to zero: its levels differ no more than chance explains"
            levels, is_in_index = len(np.unique(block.columns)), name in self.model.random_in_index
            rows.append({"term": name, "sd": sd, "levels": levels, "is_in_index": is_in_index, "note": note})
        if self.dispersion is not None:
            rows.append({"term": "residual", "sd": float(np.sqrt(self.dispersion)), "is_in_index": False})
        return pd.DataFrame(rows).astype({"levels": "Int64"})

    def statistics(self) -> dict[str, Any]:
        """r_squared counts the random effects as explained. There is no AIC: REML has none that compares models."""
        found: dict[str, Any] = self.conditional.statistics() | {"parameters": self.parameters, "aic": float("nan")}
        if isinstance(self.conditional, GeneralisedFit):
            return found | {"dispersion": self.dispersion, "engine": "sparse"}
        return found | {"residual_sd": float(np.sqrt(self.scale))}

    def coefficient_table(self) -> pd.DataFrame:
        """A random effect's `se` is that of its prediction."""
        table = super().coefficient_table()
        return table.assign(is_random=table.term.isin(self.model.random))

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
    """By REML. The errors take the variances as known, as lme4's do."""

    @cached_property
    def log_likelihood(self) -> float:
        """The maximum of the full likelihood of `y`."""
        return -LinearLikelihood(self.random, self.y, is_restricted=False).maximise(self.optimum.variances).loss.value


class LaplaceFit(MixedFit):
    """By the Laplace approximation. The errors allow for those of the variances, as glmmTMB's do."""

    @cached_property
    def log_likelihood(self) -> float:
        """The maximum of the full likelihood of `y`. It is NaN for masses under a distribution of counts."""
        fixed, random, count = self.fixed, self.random, len(self.optimum.others)
        assert isinstance(fixed, GeneralisedFit)
        if fixed.name in ("poisson", "negative_binomial") and not are_counts(self.y):
            return float("nan")
        errors, shape = _errors(fixed, dispersion=1.0)
        shape = [replace(one, start=start) for one, start in zip(shape, self.optimum.others, strict=True)]
        likelihood = LaplaceLikelihood(
            random, errors, fixed.likelihood.offset, random.random_columns, self.coefficients.copy()
        )
        # The fixed effects are searched for in uncorrelated units of one standard error.
        kept = random.fixed.kept
        root = cholesky(inverse(self.solver)[: len(kept), : len(kept)], lower=True)
        if fixed.name == "poisson" and self.dispersion:
            root /= np.sqrt(self.dispersion)

        def loss_at(variances: Floats, others: Floats) -> Loss:
            likelihood.coefficients[kept] = self.coefficients[kept] + root @ others[count:]
            loss, of_columns = likelihood.loss(variances, others[:count])
            return replace(loss, slopes=np.concatenate([loss.slopes, of_columns[kept] @ root]))

        level_variances = random.level_variances(errors.derivatives(likelihood.linear(), self.optimum.others).curvature)
        others = [*shape, *[Parameter(0, 1)] * len(kept)]
        return -search(loss_at, random, level_variances, self.optimum.variances, others, with_spread=False).loss.value


def add_random_effects(fixed: Fit, model: Model) -> Fit:
    """Fit the model to the rows of `fixed`, which is its fit without the random terms."""
    if not model.random:
        return fixed
    if len(fixed.y) <= fixed.parameters or not np.abs(fixed.residuals).max() > 1e-7:
        raise UserError("The fixed terms fit every row exactly, so there is nothing left for a random term.")
    random = RandomDesign.of(model, fixed.design.data)
    return (
        _laplace_fit(fixed, model, random) if isinstance(fixed, GeneralisedFit) else _linear_fit(fixed, model, random)
    )


def _linear_fit(fixed: Fit, model: Model, random: RandomDesign) -> MixedFit:
    likelihood = LinearLikelihood(random, fixed.y, is_restricted=True)
    best = likelihood.maximise()
    coefficients = best.loss.coefficients
    variance = likelihood.residual_variance(best.variances, coefficients)
    conditional = replace(fixed, design=random.design, coefficients=coefficients)
    common = (model, fixed.response, random.design, likelihood.solver(best.variances), fixed.delta, fixed.y)
    return LinearMixedFit(*common, coefficients, fixed, conditional, random, best, variance, variance)


def _laplace_fit(fixed: GeneralisedFit, model: Model, random: RandomDesign) -> MixedFit:
    if model.weights:
        raise UserError("Random effects can have weights only in the lognormal family.")
    errors, shape = _errors(fixed, fixed.dispersion)
    coefficients = np.pad(fixed.coefficients, (0, len(random.random_columns)))
    likelihood = LaplaceLikelihood(random, errors, fixed.likelihood.offset, random.columns, coefficients)
    best, solver = _maximise(likelihood, np.full(len(model.random), _FIRST_VARIANCE), shape)
    if fixed.name == "poisson":
        best, solver = _at_pearson_dispersion(likelihood, fixed.y, best, solver)

    family, dispersion = _family_at(fixed, likelihood.errors, best.others)
    means = family.fitted(likelihood.linear())
    conditional = replace(fixed, design=random.design, coefficients=likelihood.coefficients, family=family, means=means)
    if fixed.name == "poisson" and dispersion:
        conditional = replace(conditional, dispersion=dispersion)
    common = (model, fixed.response, random.design, _widened(solver, best.spread), 0.0, fixed.y)
    return LaplaceFit(*common, likelihood.coefficients, fixed, conditional, random, best, 1.0, dispersion)


def _maximise(likelihood: LaplaceLikelihood, start: Floats, shape: list[Parameter]) -> tuple[Optimum, Solver]:
    """It leaves the likelihood's coefficients at the optimum."""
    rows = likelihood.errors.derivatives(likelihood.linear(), np.array([one.start for one in shape]))
    random = likelihood.random
    best = search(lambda *at: likelihood.loss(*at)[0], random, random.level_variances(rows.curvature), start, shape)
    return best, likelihood.find_mode(best.variances, best.others)


def _at_pearson_dispersion(
    likelihood: LaplaceLikelihood, y: Floats, best: Optimum, solver: Solver
) -> tuple[Optimum, Solver]:
    """A quasi-Poisson has no likelihood for its dispersion. So the fit and Pearson's estimate are found in turn."""
    dispersion = np.inf
    for _ in range(MAX_ITERATIONS):
        means, precisions = np.exp(likelihood.linear()), likelihood.random.precisions(best.variances)
        effective_parameters = len(solver.kept) - precisions[solver.kept] @ inverse(solver).diagonal()
        before, dispersion = dispersion, float(((y - means) ** 2 / means).sum() / (len(y) - effective_parameters))
        if abs(before / dispersion - 1) < _DISPERSION_TOLERANCE:
            return best, solver
        likelihood.errors = PoissonErrors(y, dispersion)
        best, solver = _maximise(likelihood, best.variances, [])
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


def _widened(solver: Solver, spread: Floats) -> Solver:
    """The solver of (H⁻¹ + RR')⁻¹, by Woodbury's identity: the covariance of Kass and Steffey (1989)."""
    matrix, root = solver.lower @ solver.lower.T, spread[solver.kept]
    moved = matrix @ root
    matrix -= moved @ np.linalg.solve(np.eye(root.shape[1]) + root.T @ moved, moved.T)
    return replace(solver, lower=cholesky(matrix, lower=True))
