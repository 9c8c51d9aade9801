"""What a standardisation with fields publishes besides its index."""

import numpy as np
import pandas as pd

from hake_omp.any_fishery.standardisation.data import PLACE
from hake_omp.any_fishery.standardisation.model_file import SIZE, YEAR, ModelFile
from hake_omp.lib.glm.families import FamilyFit


def with_totals(index: pd.DataFrame, size: float) -> pd.DataFrame:
    """The index, with the sums over the grid."""
    names = {"total": "cpue", "total_lower": "lower", "total_upper": "upper", "total_uncorrected": "uncorrected"}
    return index.assign(**{total: index[name] * size for total, name in names.items()}).drop(columns="uncorrected")


def spatial_tables(model: ModelFile, fitted: FamilyFit, rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each cell's density in each year, the centre of gravity, and each row's residual with its position."""
    cells = fitted.index.strata[[YEAR, *model.position, SIZE, "value"]].rename(columns={"value": "density"})
    amounts, places = cells.density.clip(0) * cells[SIZE], cells[model.position].copy()
    if "longitude" in model.spatial:
        # Longitudes are measured from the first cell's, so that a grid can cross 180°.
        longitudes = places.iloc[:, 0]
        places.iloc[:, 0] = longitudes[0] + (longitudes - longitudes[0] + 180) % 360 - 180
    totals = amounts.groupby(cells[YEAR]).sum(skipna=False).replace(0, np.nan)
    centres = places.mul(amounts, axis=0).groupby(cells[YEAR]).sum().div(totals, axis=0)
    return {
        "density": cells,
        "centre_of_gravity": centres.reset_index(),
        "residuals_in_space": rows[[*PLACE, YEAR, *model.position]].assign(residual=fitted.residuals),
    }
