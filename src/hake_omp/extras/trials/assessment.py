"""Fitting one species' model to its catches and indices.

Subtracting the catches directly leaves cliffs, where a stock cannot yield them, at which an optimiser stops. So each
year's harvest rate is a parameter, the catch is one more observation, and the whole is a least-squares problem.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import OptimizeResult, least_squares

from hake_omp.extras.trials.index_errors import Rules, Series
from hake_omp.extras.trials.population import Array, History, Stock, run_history

_COMPLEX_STEP = 1e-20
# Each start's K, over the one that meets the stated depletion.
_STARTS = (1.0, 1.6, 1.15, 3.0, 0.9, 2.2, 1.3, 5.0)
_MAX_STEPS, _MAX_REWEIGHTINGS = 300, 30
_SD_SETTLED, _SAME_K, _AT_BOUND = 1e-3, 0.01, 1e-3
_MAX_CATCH_MISS = 0.1


@dataclass(frozen=True)
class Problem:
    """The parameters are ln K, ln(harvest rate) for each year with a catch, and the recruitment deviations."""

    stock: Stock
    first_year: int
    catches_t: Array
    series: list[Series]
    depletion: float | None
    depletion_year: int | None
    rules: Rules

    @cached_property
    def fished(self) -> Array:
        """The positions of the years with a catch."""
        return np.flatnonzero(self.catches_t)

    @cached_property
    def deviating(self) -> Array:
        """The positions of the years whose spawners' recruits deviate."""
        if not self.rules["recruitment_sd"]:
            return np.arange(0)
        first = min(one.years[0] for one in self.series if one.is_fitted) - self.rules["deviation_lead_years"]
        return np.arange(max(0, first - 1 - self.first_year), len(self.catches_t))

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        """On the parameters. Those on K only keep a fit that runs away finite."""
        free = np.full(len(self.fished) + len(self.deviating), np.inf)
        lower, upper = np.r_[np.log(self.catches_t.max() / 10), -free], np.r_[np.log(100 * self.catches_t.sum()), free]
        upper[1 : 1 + len(self.fished)] = np.log(self.rules["max_harvest_rate"])
        return lower, upper

    def history(self, parameters: Array) -> History:
        """For each column of parameters."""
        log_k, log_rates, deviations = np.split(parameters, [1, 1 + len(self.fished)])
        rates = np.zeros((len(self.catches_t), parameters.shape[1]), parameters.dtype)
        factors = rates + 1
        rates[self.fished] = np.exp(log_rates)
        factors[self.deviating] = np.exp(deviations - self.rules["recruitment_sd"] ** 2 / 2)
        return run_history(self.stock, np.exp(log_k[0]), rates, factors)

    def residuals(self, parameters: Array, sds: Array, catch_cv: float) -> Array:
        """Each over its SD: those of the catches first, then of the indices, the deviations and the depletion."""
        history = self.history(parameters)
        caught = history.harvest_rates[self.fished] * history.exploitable_t[self.fished]
        parts = [np.log(caught / self.catches_t[self.fished, None]) / catch_cv]
        for one, sd in zip(self.series, sds, strict=True):
            if one.is_fitted:
                parts.append(one.errors(history, self.first_year, sd)[1] / np.sqrt(one.variances + sd**2)[:, None])
        parts.append(parameters[1 + len(self.fished) :] / (self.rules["recruitment_sd"] or 1))
        if self.depletion and self.depletion_year:
            share = history.spawning_t[[self.depletion_year - self.first_year]] / history.spawning_t[0]
            parts.append(np.log(share / self.depletion) / self.rules["depletion_sd"])
        return np.vstack(parts)

    def start(self, multiple: float) -> Array:
        """Parameters that take the catches exactly, as far as a stock of that size can yield them."""
        ones, highest = np.ones(len(self.catches_t)), 0.8 * self.rules["max_harvest_rate"]
        sizes = np.geomspace(self.catches_t.max(), 30 * self.catches_t.sum(), 600)
        spawning = run_history(self.stock, sizes, self.catches_t, ones, highest).spawning_t
        row = self.depletion_year - self.first_year if self.depletion_year else -1
        k_t = multiple * sizes[[np.abs(spawning[row] / spawning[0] - (self.depletion or 0.5)).argmin()]]
        rates = run_history(self.stock, k_t, self.catches_t, ones, highest).harvest_rates[self.fished, 0]
        return np.clip(np.r_[np.log(k_t), np.log(rates), np.zeros(len(self.deviating))], *self.bounds)

    def solve(self, start: Array, sds: Array, catch_cv: float, tolerance: float = 1e-9) -> OptimizeResult:
        """Gauss-Newton, for given SDs."""
        steps = 1j * _COMPLEX_STEP * np.eye(len(start))
        return least_squares(
            lambda x: self.residuals(x[:, None], sds, catch_cv)[:, 0],
            start,
            lambda x: self.residuals(x[:, None] + steps, sds, catch_cv).imag / _COMPLEX_STEP,
            self.bounds,
            ftol=tolerance,
            xtol=1e-12,
            max_nfev=_MAX_STEPS,
        )

    def solve_from(self, multiple: float, sds: Array) -> OptimizeResult:
        """With the catches held loosely at first: the valley that they leave is then wide enough to walk quickly."""
        loose = self.solve(self.start(multiple), sds, 10 * self.rules["catch_cv"], 1e-4)
        return self.solve(loose.x, sds, self.rules["catch_cv"])

    def best_sds(self, parameters: Array, sds: Array) -> Array:
        """Each series' likeliest SD at these parameters."""
        history = self.history(parameters[:, None])
        pairs = zip(self.series, sds, strict=True)
        return np.array(
            [one.best_sd(one.errors(history, self.first_year, sd)[1][:, 0], self.rules) for one, sd in pairs]
        )


@dataclass(frozen=True)
class Fit:
    """`root` times standard normals gives the parameters' errors. A fit with a `failure` must not be used."""

    parameters: Array
    sds: Array
    root: Array
    negative_log_likelihood: float
    starts: int
    starts_agreeing: int
    at_bound: list[str]
    failure: str | None


def fit(problem: Problem) -> Fit:
    """Alternate between the parameters and the indices' SDs. Then see whether other starts end in the same place."""
    sds = np.full(len(problem.series), 0.25)
    best, sds, has_settled = _reweighted(problem, problem.solve_from(_STARTS[0], sds), sds)
    ends = [best, *(problem.solve_from(multiple, sds) for multiple in _STARTS[1 : problem.rules["starts"]])]
    if (lowest := min(ends, key=lambda end: end.cost)).cost < best.cost - 0.01:
        best, sds, has_settled = _reweighted(problem, lowest, sds)
    else:
        lowest = best
    agreeing = sum(abs(end.x[0] - lowest.x[0]) < _SAME_K and end.cost < lowest.cost + 0.1 for end in ends)

    is_at_bound = np.min(np.abs(np.array(problem.bounds) - best.x), axis=0) < _AT_BOUND
    names = ["K", *(f"the harvest rate of {problem.first_year + year}" for year in problem.fished)]
    _, values, vectors = np.linalg.svd(best.jac, full_matrices=False)
    catch_miss = np.abs(best.fun[: len(problem.fished)]).max() * problem.rules["catch_cv"]
    failures = {
        "K ran to its bound: the data do not say how large the stock is": is_at_bound[0],
        "the optimiser did not converge": best.status < 1 or not has_settled,
        f"only {agreeing} of {len(ends)} starts found the best fit": 2 * agreeing < len(ends)
        or agreeing < min(2, len(ends)),
        "the data do not determine K": not np.sqrt(np.sum((vectors[:, 0] / values) ** 2)) < 1,
        f"it misses a year's catch by {100 * catch_miss:.0f}%": catch_miss > _MAX_CATCH_MISS,
    }
    spreads = [
        np.log(one.variances + sd**2).sum() for one, sd in zip(problem.series, sds, strict=True) if one.is_fitted
    ]
    points = sum(len(one.years) for one in problem.series if one.is_fitted)
    return Fit(
        parameters=best.x,
        sds=sds,
        root=vectors.T / values,
        negative_log_likelihood=best.cost + (sum(spreads) + points * np.log(2 * np.pi)) / 2,
        starts=len(ends),
        starts_agreeing=int(agreeing),
        at_bound=[name for name, is_at in zip(names, is_at_bound, strict=False) if is_at],
        failure=next((text for text, has_failed in failures.items() if has_failed), None),
    )


def _reweighted(problem: Problem, found: OptimizeResult, sds: Array) -> tuple[OptimizeResult, Array, bool]:
    for _ in range(_MAX_REWEIGHTINGS):
        earlier, sds = sds, problem.best_sds(found.x, sds)
        found = problem.solve(found.x, sds, problem.rules["catch_cv"])
        if np.abs(sds - earlier).max() < _SD_SETTLED:
            return found, sds, True
    return found, sds, False
