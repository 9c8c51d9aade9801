"""Least-squares fits of ln(response + δ). Responses on the same rows share all the heavy work."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.design import Design, build_design, finite_column
from hake_omp.lib.glm.model import Floats, Model
from hake_omp.lib.glm.solver import Solver, factorise


@dataclass(frozen=True, eq=False)
class Fit:
    """One response's fit. `y` is ln(response + δ)."""

    model: Model
    response: str
    design: Design
    solver: Solver
    delta: float
    y: Floats
    coefficients: Floats

    @cached_property
    def residuals(self) -> Floats:
        """Observed less fitted, on the log scale."""
        return self.y - self.design.times(self.coefficients)

    @property
    def parameters(self) -> int:
        """The rank of the design, intercept included."""
        return len(self.solver.kept)

    @cached_property
    def residual_sum_of_squares(self) -> float:
        """Weighted, if the fit is."""
        squares = self.residuals**2
        return float(squares.sum() if self.design.weights is None else squares @ self.design.weights)

    @property
    def variance(self) -> float:
        """The residual variance at unit weight; NaN if there are as many parameters as rows."""
        freedom = len(self.y) - self.parameters
        return self.residual_sum_of_squares / freedom if freedom else float("nan")

    def statistics(self) -> dict[str, float]:
        """Size and goodness of fit. AIC counts the variance as a parameter, as R does."""
        rows, weights, rss = len(self.y), self.design.weights, self.residual_sum_of_squares
        squares = (self.y - np.average(self.y, weights=weights)) ** 2
        total = squares.sum() if weights is None else squares @ weights
        log_weights = 0.0 if weights is None else np.log(weights).sum()
        deviance = rows * (np.log(2 * np.pi * rss / rows) + 1) - log_weights if rss else np.nan
        return {
            "observations": rows,
            "parameters": self.parameters,
            "delta": self.delta,
            "residual_sum_of_squares": rss,
            "residual_sd": float(np.sqrt(self.variance)),
            "r_squared": float(1 - rss / total) if total else float("nan"),
            "aic": float(deviance + 2 * (self.parameters + 1)),
        }

    def coefficient_table(self) -> pd.DataFrame:
        """Every column's estimate under treatment coding. A redundant column is 0, with no standard error."""
        combinations = sparse.eye_array(self.design.size, format="lil")
        for block in (block for block in self.design.blocks if block.centre):
            # The intercept is given for covariates at zero, not at their centres.
            combinations[0, block.start] = -block.centre
        errors = np.sqrt(self.variance * self.solver.variances(combinations.tocsr()))
        is_redundant = ~np.isin(np.arange(self.design.size), self.solver.kept)
        names = [(b.term.name, " : ".join(map(str, cell)) or None) for b in self.design.blocks for cell in b.cells]
        return pd.DataFrame(names, columns=["term", "level"]).assign(
            estimate=combinations @ self.coefficients,
            se=np.where(is_redundant, np.nan, errors),
            is_redundant=is_redundant,
        )

    def first(self, terms: int) -> "Fit":
        """The fit of only the first few terms."""
        design = self.design.first(terms)
        solver = self.solver.first(design.size)
        model = replace(self.model, terms=self.model.terms[:terms])
        coefficients = solver.solve(self._right_side[: design.size])
        return replace(self, model=model, design=design, solver=solver, coefficients=coefficients)

    def with_terms(self, terms: tuple[str, ...]) -> "Fit":
        """The same rows and δ, fitted to other terms."""
        model = replace(self.model, responses=(self.response,), terms=terms, delta=self.delta)
        return fit(model, self.design.data)[self.response]

    def on(self, design: Design) -> "Fit":
        """The same response and δ on another design of the same rows: with new weights, or a covariate changed."""
        solver = factorise(design.cross_products)
        return replace(self, design=design, solver=solver, coefficients=solver.solve(design.transpose_times(self.y)))

    @cached_property
    def _right_side(self) -> Floats:
        return self.design.transpose_times(self.y)


def fit(model: Model, data: pd.DataFrame, engine: str = "sparse") -> dict[str, Fit]:
    """Fit each of the model's responses.

    The sparse engine solves the normal equations from the design's cross-products. The statsmodels
    engine writes the design out and solves it by QR, which is slow but shares none of that arithmetic.
    """
    if model.is_mixed:
        raise UserError("A model with random terms is fitted by fit_family.")
    if not model.drops_zeros:
        return _fit_on(model, model.responses, data, engine)
    fits: dict[str, Fit] = {}
    for response in model.responses:
        fits |= _fit_on(model, (response,), data[finite_column(data, response) != 0], engine)
    return fits


def _fit_on(model: Model, responses: tuple[str, ...], data: pd.DataFrame, engine: str) -> dict[str, Fit]:
    if data.empty:
        raise UserError(f"There are no rows to fit {' and '.join(responses)} to.")
    design = build_design(model, data)
    if design.weights is not None and (design.weights <= 0).any():
        raise UserError(f"The weights, {model.weights}, must all be above zero.")
    solver = factorise(design.cross_products)
    fits = {}
    for response in responses:
        rates = finite_column(data, response)
        delta = model.delta_fraction * float(rates.mean()) if model.delta is None else model.delta
        if (unloggable := int((rates + delta <= 0).sum())) > 0:
            raise UserError(
                f"{response} + δ is zero or less in {unloggable:,} of {len(rates):,} rows, so it has no logarithm. "
                "Use a δ above zero, or drop the zeros."
            )
        y = np.log(rates + delta)
        if engine == "statsmodels":
            coefficients = _statsmodels_coefficients(design, solver, y)
        else:
            coefficients = solver.solve(design.transpose_times(y))
        fits[response] = Fit(model, response, design, solver, delta, y, coefficients)
    return fits


def _statsmodels_coefficients(design: Design, solver: Solver, y: Floats) -> Floats:
    from statsmodels.regression.linear_model import OLS, WLS

    matrix = design.dense(solver.kept)
    fitter = OLS(y, matrix, hasconst=True) if design.weights is None else WLS(y, matrix, design.weights, hasconst=True)
    coefficients = np.zeros(design.size)
    coefficients[solver.kept] = fitter.fit(method="qr").params
    return coefficients
