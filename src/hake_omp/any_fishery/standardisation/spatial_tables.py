"""What a standardisation with fields publishes besides its index."""

import numpy as np
import pandas as pd

from hake_omp.any_fishery.standardisation.data import PLACE
from hake_omp.any_fishery.standardisation.model_file import SIZE, YEAR, ModelFile
from hake_omp.any_fishery.standardisation.spatial_inputs import SpatialInputs
from hake_omp.lib.glm.families import FamilyFit
from hake_omp.lib.glm.mesh import unbroken_longitudes

MESH_TABLES = {"vertices": "mesh_vertices", "triangles": "mesh_triangles"}
"""The table behind each file of a mesh's folder."""


def spatial_tables(
    model: ModelFile, inputs: SpatialInputs, fitted: FamilyFit, rows: pd.DataFrame, index: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """The index with its totals, each cell's density, the centre of gravity, the residuals in space, and the meshes."""
    cells = fitted.index.strata[[YEAR, *model.position, SIZE, "value"]].rename(columns={"value": "density"})
    sizes = index[YEAR].map(cells.groupby(YEAR)[SIZE].sum())
    names = {"total": "cpue", "total_lower": "lower", "total_upper": "upper", "total_uncorrected": "uncorrected"}
    amounts, places = cells.density.clip(0) * cells[SIZE], in_one_piece(model, cells)[model.position]
    totals = amounts.groupby(cells[YEAR]).sum(skipna=False).replace(0, np.nan)
    centres = places.mul(amounts, axis=0).groupby(cells[YEAR]).sum().div(totals, axis=0)
    return _mesh_tables(inputs) | {
        "index": index.assign(**{new: index[name] * sizes for new, name in names.items()}).drop(columns="uncorrected"),
        "density": cells,
        "centre_of_gravity": centres.reset_index(),
        "residuals_in_space": rows[[*PLACE, YEAR, *model.position]].assign(residual=fitted.residuals),
    }


def in_one_piece(model: ModelFile, table: pd.DataFrame) -> pd.DataFrame:
    """The table, with longitudes that run on across 180°."""
    name = model.spatial.get("longitude")
    return table.assign(**{name: unbroken_longitudes(table[name])}) if name else table


def _mesh_tables(inputs: SpatialInputs) -> dict[str, pd.DataFrame]:
    """In the unit of the data's positions. Meshes and vertices are counted from 1."""
    vertices, triangles = [], []
    for number, mesh in enumerate([inputs.space.mesh, *inputs.space.shifted], start=1):
        places = inputs.projection.degrees(mesh.vertices) if inputs.projection else mesh.vertices
        vertices.append(pd.DataFrame(places, columns=["x", "y"]).assign(mesh=number))
        triangles.append(pd.DataFrame(mesh.triangles + 1, columns=["v1", "v2", "v3"]).assign(mesh=number))
    return {
        MESH_TABLES["vertices"]: pd.concat(vertices, ignore_index=True),
        MESH_TABLES["triangles"]: pd.concat(triangles, ignore_index=True),
    }
