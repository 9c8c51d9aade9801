"""The quantities that the named checks of a fit with fields judge."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from hake_omp.lib.glm.mixed import MixedFit

# Fields that move the rows' predictors by less than this SD are too faint for their mesh to matter. Noise gives such
# fields, with a range that is shorter than any mesh.
_FAINT_SD = 0.3


def fit_values(fit: MixedFit) -> dict[str, float]:
    """Those of one part of a model, on one mesh. A range says nothing if both of its fields have no variance."""
    assert fit.model.space
    space, first = fit.model.space, fit.random.design.size
    points, cells = space.positions(fit.design.data), space.positions(space.grid)
    range_km = np.nan if fit.optimum.is_zero[-2:].all() else fit.range_km
    is_unknown = [term.name in fit.random.unidentified for term in fit.random.terms[-2:]]
    is_faint = (fit.random.matrix[:, first:] @ fit.effects[first:]).std() < _FAINT_SD
    spacing = space.mesh.spacing_at(points)
    is_far = KDTree(points).query(cells)[0] > np.fmax(2 * range_km, 3 * spacing)
    return {
        "fields_converged": fit.optimum.distance,
        "mesh_is_finer_than_range": np.nan if is_faint and spacing > range_km else spacing / range_km,
        "range_is_within_area": range_km / np.linalg.norm(np.ptp(points, axis=0)),
        "fields_have_variance": (fit.optimum.is_zero[-2:] & ~np.array(is_unknown)).sum(),
        "grid_is_near_data": np.average(is_far, weights=space.grid.weight),
    }


def field_check_values(values: pd.DataFrame) -> dict[str, float]:
    """The worst of the parts, from a GridIndex's `fit_values`.

    A part has the median of its meshes, except that it must converge on every one.
    """
    return {**values.groupby(level=0).median().max(), "fields_converged": values.fields_converged.fillna(np.inf).max()}
