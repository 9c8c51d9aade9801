"""Each family's log-likelihood, and its derivatives in one row's linear predictor, for the Laplace approximation.

`shape` holds the family's own parameters, on the scale on which they are searched for.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from scipy import special

from hake_omp.lib.glm.distributions import Gamma, Tweedie
from hake_omp.lib.glm.model import Floats


class Derivatives(NamedTuple):
    """The first derivative; minus the second; and the slope of that."""

    score: Floats
    curvature: Floats
    curvature_slope: Floats


class RowErrors(Protocol):
    """The errors of the observed rows."""

    def log_likelihood(self, linear: Floats, shape: Floats) -> float:
        """Of all the rows."""

    def derivatives(self, linear: Floats, shape: Floats) -> Derivatives:
        """Of each row."""


@dataclass(frozen=True)
class PresenceErrors:
    """A logit, with no shape."""

    y: Floats

    def log_likelihood(self, linear: Floats, shape: Floats) -> float:
        return float(special.log_expit(np.where(self.y > 0, linear, -linear)).sum())

    def derivatives(self, linear: Floats, shape: Floats) -> Derivatives:
        chances = special.expit(linear)
        curvature = chances * special.expit(-linear)
        return Derivatives(self.y - chances, curvature, curvature * (1 - 2 * chances))


@dataclass(frozen=True)
class PoissonErrors:
    """A quasi-Poisson: the Poisson's log-likelihood divided by a given dispersion. It has no shape."""

    y: Floats
    dispersion: float

    def log_likelihood(self, linear: Floats, shape: Floats) -> float:
        return float((self.y * linear - np.exp(linear) - special.gammaln(self.y + 1)).sum()) / self.dispersion

    def derivatives(self, linear: Floats, shape: Floats) -> Derivatives:
        curvature = np.exp(linear) / self.dispersion
        return Derivatives(self.y / self.dispersion - curvature, curvature, curvature)


@dataclass(frozen=True)
class GammaErrors:
    """The shape is ln of the gamma's own shape."""

    y: Floats

    def log_likelihood(self, linear: Floats, shape: Floats) -> float:
        return Gamma(np.exp(linear), np.exp(shape[0])).log_likelihood(self.y)

    def derivatives(self, linear: Floats, shape: Floats) -> Derivatives:
        curvature = self.y * np.exp(shape[0] - linear)
        return Derivatives(curvature - np.exp(shape[0]), curvature, -curvature)


@dataclass(frozen=True)
class NegativeBinomialErrors:
    """The shape is ln α. The formula for counts serves for masses too."""

    y: Floats

    def log_likelihood(self, linear: Floats, shape: Floats) -> float:
        size, log_odds = np.exp(-shape[0]), shape[0] + linear
        ways = -special.betaln(size, self.y + 1) - np.log(self.y + size)
        return float((ways + self.y * log_odds - (self.y + size) * np.logaddexp(0, log_odds)).sum())

    def derivatives(self, linear: Floats, shape: Floats) -> Derivatives:
        total, share = self.y + np.exp(-shape[0]), special.expit(shape[0] + linear)
        curvature = total * share * (1 - share)
        return Derivatives(self.y - total * share, curvature, curvature * (1 - 2 * share))


@dataclass(frozen=True)
class TweedieErrors:
    """The shape is the power, and ln φ for catches in units of `typical`. Those two hardly depend on each other."""

    y: Floats
    typical: float

    def phi(self, shape: Floats) -> float:
        """In the catches' own units."""
        return float(np.exp(shape[1]) * self.typical ** (2 - shape[0]))

    def log_likelihood(self, linear: Floats, shape: Floats) -> float:
        return Tweedie(np.exp(linear), shape[0], self.phi(shape)).log_likelihood(self.y)

    def derivatives(self, linear: Floats, shape: Floats) -> Derivatives:
        falls, rises = shape[0] - 1, 2 - shape[0]
        observed, expected = (
            self.y * np.exp(-falls * linear) / self.phi(shape),
            np.exp(rises * linear) / self.phi(shape),
        )
        return Derivatives(
            observed - expected, falls * observed + rises * expected, rises**2 * expected - falls**2 * observed
        )
