"""One variant's rows of the published tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.lib import glm
from hake_omp.lib.dbt_files.bundle import Tables
from hake_omp.lib.glm.diagnostics import residual_quantiles, residual_shape, slope_pct
from hake_omp.lib.glm.model import Floats

_STATISTICS = (
    *("outcome", "iterations", "observations", "parameters", "delta", "r_squared", "dispersion", "alpha"),
    *("tested_cv_pct", "significant_pct", "note"),
)


def variant_tables(
    variant: str, unit: str, found: glm.Index | None, about: Mapping[str, Any], residuals: Floats
) -> Tables:
    """Its statistics, its residuals and its index. An index that never settled says so on every row."""
    series = found.series() if found else pd.Series(dtype=float)
    row = {name: about.get(name) for name in _STATISTICS} | residual_shape(residuals)
    row |= {"slope_pct": slope_pct(series), "years_in_slope": int((series > 0).sum())}
    tables = {"fits": pd.DataFrame([row]), "quantiles": residual_quantiles(residuals)}
    if found:
        table = found.with_intervals().rename(columns={"value": "cpue", "relative": "relative_cpue"})
        # An index that is barely above zero has no finite upper limit on the log scale.
        table = table.replace({"upper": np.inf, "relative_upper": np.inf}, np.nan)
        tables["index"] = table.assign(outcome=about.get("outcome"), unit=unit)
    return {name: table.assign(variant=variant) for name, table in tables.items()}
