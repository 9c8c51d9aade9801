"""Natural cubic splines, with the knots of R's ns."""

from collections.abc import Sequence
from typing import Any

import numpy as np


def quantile_knots(values: np.ndarray, freedom: int) -> tuple[float, ...]:
    """The two ends, and freedom − 1 evenly spaced quantiles between them."""
    return tuple(np.quantile(values, np.linspace(0, 1, freedom + 1)).tolist())


def natural_basis(knots: Sequence[float], number: int, values: np.ndarray) -> Any:
    """The spline that is 1 at this knot and 0 at the others, and straight beyond the ends.

    With the intercept, those from 1 on span the same curves as R's basis. A coefficient is the curve's height at its
    knot, less that at the first.
    """
    from scipy.interpolate import CubicSpline

    curve = CubicSpline(knots, np.eye(len(knots))[number], bc_type="natural")
    inside = np.clip(values, knots[0], knots[-1])
    return curve(inside) + curve(inside, 1) * (values - inside)
