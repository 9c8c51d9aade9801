"""The distribution of each row's catch under a fit: its likelihood, for AIC, and its place in it, for residuals."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np
from scipy import special
from scipy.optimize import brentq

from hake_omp.lib.glm.model import Floats

_TAIL = 1e-15
# With more than this many terms in its sum, a Tweedie is as good as a gamma of the same mean and variance.
_MANY_TERMS = 500
# An exact fit has an infinite gamma shape. This holds the shape to about 1 ÷ (2 × this).
_LEAST_GAP = 1e-9


class Distribution(Protocol):
    """`shape_parameters` counts those besides the means."""

    shape_parameters: ClassVar[int]

    def log_likelihood(self, observed: Floats) -> float:
        """NaN if these values have none."""

    def span(self, observed: Floats) -> tuple[Floats, Floats]:
        """The chance of less than each value, and of no more than it."""


def quantile_residuals(below: Floats, up_to: Floats) -> Floats:
    """Randomised quantile residuals (Dunn and Smyth 1996), seeded. They are standard normal if the model is right."""
    chances = below + (up_to - below) * np.random.default_rng(0).random(len(below))
    return special.ndtri(np.clip(chances, _TAIL, 1 - _TAIL))


def are_counts(observed: Floats) -> bool:
    """Whether every value is whole."""
    return bool((observed == np.round(observed)).all())


@dataclass(frozen=True)
class Presence:
    """1 for a catch, and 0 for none."""

    chances: Floats
    shape_parameters: ClassVar[int] = 0

    def log_likelihood(self, observed: Floats) -> float:
        return float(np.log(np.where(observed > 0, self.chances, 1 - self.chances)).sum())

    def span(self, observed: Floats) -> tuple[Floats, Floats]:
        return np.where(observed > 0, 1 - self.chances, 0), np.where(observed > 0, 1, 1 - self.chances)


@dataclass(frozen=True)
class Lognormal:
    """With these means and SDs of the logarithm."""

    log_means: Floats
    sds: Floats
    shape_parameters: ClassVar[int] = 1

    def log_likelihood(self, observed: Floats) -> float:
        scores = (np.log(observed) - self.log_means) / self.sds
        return float(-(scores**2 / 2 + np.log(np.sqrt(2 * np.pi) * self.sds * observed)).sum())

    def span(self, observed: Floats) -> tuple[Floats, Floats]:
        chances = special.ndtr((np.log(observed) - self.log_means) / self.sds)
        return chances, chances


@dataclass(frozen=True)
class Gamma:
    """With these means, and one shape."""

    means: Floats
    shape: float
    shape_parameters: ClassVar[int] = 1

    @classmethod
    def fitted(cls, observed: Floats, means: Floats) -> "Gamma":
        """At the likeliest shape."""
        gap = max(_LEAST_GAP, float(np.mean(observed / means - np.log(observed / means) - 1)))
        return cls(means, brentq(lambda shape: np.log(shape) - special.digamma(shape) - gap, 0.25 / gap, 2 / gap))

    @property
    def is_at_bound(self) -> bool:
        """Whether the shape is as large as `fitted` allows."""
        return self.shape > 0.49 / _LEAST_GAP

    def log_likelihood(self, observed: Floats) -> float:
        scaled = self.shape * observed / self.means
        return float((self.shape * np.log(scaled) - scaled - np.log(observed) - special.gammaln(self.shape)).sum())

    def span(self, observed: Floats) -> tuple[Floats, Floats]:
        chances = special.gammainc(self.shape, self.shape * observed / self.means)
        return chances, chances


@dataclass(frozen=True)
class NegativeBinomial:
    """A variance of μ + αμ². A mass is placed as the whole number above it."""

    means: Floats
    alpha: Floats | float
    shape_parameters: ClassVar[int] = 1

    def log_likelihood(self, observed: Floats) -> float:
        size, odds = 1 / self.alpha, self.alpha * self.means
        ways = special.gammaln(observed + size) - special.gammaln(size) - special.gammaln(observed + 1)
        total = (ways + special.xlogy(observed, odds) - (observed + size) * np.log1p(odds)).sum()
        return float(total) if are_counts(observed) else float("nan")

    def span(self, observed: Floats) -> tuple[Floats, Floats]:
        counts, share = np.ceil(observed), 1 / (1 + self.alpha * self.means)
        below = np.where(counts > 0, special.betainc(1 / self.alpha, np.maximum(counts, 1), share), 0)
        return below, special.betainc(1 / self.alpha, counts + 1, share)


@dataclass(frozen=True)
class Poisson:
    """A quasi-Poisson is no distribution, so a value is placed in one with its mean and its variance, φμ."""

    means: Floats
    dispersion: float
    shape_parameters: ClassVar[int] = 0

    def log_likelihood(self, observed: Floats) -> float:
        total = (special.xlogy(observed, self.means) - self.means - special.gammaln(observed + 1)).sum()
        return float(total) if are_counts(observed) else float("nan")

    def span(self, observed: Floats) -> tuple[Floats, Floats]:
        if self.dispersion > 1.001:
            return NegativeBinomial(self.means, (self.dispersion - 1) / self.means).span(observed)
        unit = 1 if are_counts(observed) else self.dispersion
        counts, means = np.round(observed / unit), self.means / unit
        return np.where(counts > 0, special.pdtr(np.maximum(counts - 1, 0), means), 0), special.pdtr(counts, means)


@dataclass(frozen=True)
class Tweedie:
    """A variance of φμ^power, for a power between 1 and 2: the sum of a Poisson number of gamma masses."""

    means: Floats
    power: float
    phi: float
    shape_parameters: ClassVar[int] = 1

    def _parts(self) -> tuple[Floats, float, Floats]:
        """The Poisson's mean, and each mass's shape and scale."""
        p = self.power
        return (
            self.means ** (2 - p) / (self.phi * (2 - p)),
            (2 - p) / (p - 1),
            self.phi * (p - 1) * self.means ** (p - 1),
        )

    def log_likelihood(self, observed: Floats) -> float:
        """By the series of Dunn and Smyth (2005), summed outwards from its largest term."""
        rates, shape, scales = self._parts()
        is_caught = observed > 0
        y = observed[is_caught]
        log_z = np.log(rates[is_caught]) + shape * np.log(y / scales[is_caught])
        peak = np.maximum(1, np.round(y ** (2 - self.power) / (self.phi * (2 - self.power))))
        # The terms are a smooth bell about the peak, so a wide one is summed just as well in strides.
        stride = np.maximum(1, np.floor(np.sqrt(peak / (1 + shape)) / 1.5))

        def term(rows: np.ndarray | slice, count: Floats) -> Floats:
            return count * log_z[rows] - special.gammaln(count + 1) - special.gammaln(shape * count)

        top, total = term(slice(None), peak), np.zeros(len(y))
        for direction in (-1, 1):
            rows, steps = np.arange(len(y)), 0
            while len(rows):
                steps += 1
                rows = rows[peak[rows] + direction * steps * stride[rows] >= 1]
                gap = term(rows, peak[rows] + direction * steps * stride[rows]) - top[rows]
                total[rows] = np.logaddexp(total[rows], gap)
                rows = rows[gap > -30]
        return float((top + total + np.log(stride / y) - y / scales[is_caught]).sum() - rates.sum())

    def span(self, observed: Floats) -> tuple[Floats, Floats]:
        rates, shape, scales = self._parts()
        overall = self.means ** (2 - self.power) / self.phi
        up_to = np.where(
            rates > _MANY_TERMS, special.gammainc(overall, overall * observed / self.means), np.exp(-rates)
        )
        rows = np.flatnonzero((observed > 0) & (rates <= _MANY_TERMS))
        counts = np.maximum(1, np.floor(rates[rows] - 7 * np.sqrt(rates[rows])))
        while len(rows):
            below = special.gammainc(counts * shape, observed[rows] / scales[rows])
            added = below * np.exp(counts * np.log(rates[rows]) - rates[rows] - special.gammaln(counts + 1))
            up_to[rows] += added
            goes_on = (below > 1e-12) & ((counts < rates[rows]) | (added > 1e-12))
            rows, counts = rows[goes_on], counts[goes_on] + 1
        return np.where(observed > 0, up_to, 0), up_to
