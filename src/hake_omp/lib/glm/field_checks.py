"""The quantities that the named checks of a fit with fields judge."""

from collections.abc import Iterable

import numpy as np
from scipy.spatial import KDTree

from hake_omp.lib.glm.least_squares import Fit
from hake_omp.lib.glm.mixed import MixedFit


def field_check_values(parts: Iterable[Fit]) -> dict[str, float]:
    """The worst of the parts. A range says nothing if both of its fields have no variance."""
    found: dict[str, list[float]] = {}
    for fit in parts:
        assert isinstance(fit, MixedFit)
        assert fit.model.space
        space = fit.model.space
        points, cells = (rows[list(space.position)].to_numpy(dtype=float) for rows in (fit.design.data, space.grid))
        range_km = np.nan if fit.optimum.is_zero[-2:].all() else fit.range_km
        is_unknown = [term.name in fit.random.unidentified for term in fit.random.terms[-2:]]
        spacing = space.mesh.spacing_at(points)
        is_far = KDTree(points).query(cells)[0] > np.fmax(2 * range_km, 3 * spacing)
        own = {
            "fields_converged": fit.optimum.distance,
            "mesh_is_finer_than_range": spacing / range_km,
            "range_is_within_area": range_km / np.linalg.norm(np.ptp(points, axis=0)),
            "fields_have_variance": (fit.optimum.is_zero[-2:] & ~np.array(is_unknown)).sum(),
            "grid_is_near_data": np.average(is_far, weights=space.grid.weight),
        }
        for name, value in own.items():
            found.setdefault(name, []).append(float(value))
    return {name: float(np.fmax.reduce(values)) for name, values in found.items()}
