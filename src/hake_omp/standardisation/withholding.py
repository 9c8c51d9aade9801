"""The result as the report shows it: with no figure that comes from fewer than min_vessels vessels."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hake_omp.standardisation.model_file import YEAR
from hake_omp.standardisation.result import Standardisation

_SQUARES = 30
_RELATIVE = ["relative", "relative_lower", "relative_upper"]
_OF_A_YEAR = ["cpue", "lower", "upper", "nominal", "relative_nominal", "zero_share", *_RELATIVE]


def for_circulation(result: Standardisation, rows: pd.DataFrame) -> Standardisation:
    """`rows` are those that were fitted. Without the key `vessel`, nothing is known of the vessels."""
    vessel, least = result.model.vessel, result.model.min_vessels
    if not vessel or least == 1:
        return result

    def thin(*columns: str) -> pd.Index:
        counts = rows[vessel].groupby([rows[name] for name in columns]).nunique()
        return counts.index[counts < least]

    tables, index = dict(result.tables), result.index.copy()
    is_thin = index.year.isin(thin(YEAR))
    index.loc[is_thin, [name for name in index if name in _OF_A_YEAR or name.startswith("total")]] = np.nan
    index["empty_reason"] = index.empty_reason.mask(is_thin, f"withheld, because fewer than {least} vessels fished")
    # Otherwise the mean of 1 would give the withheld years away.
    index[_RELATIVE] /= index.relative.mean()
    index["relative_nominal"] /= index.relative_nominal.mean()
    for name, table in result.tables.items():
        if YEAR in table:
            tables[name] = table[~table[YEAR].isin(thin(YEAR))]
    for name in ("effects", "distribution"):
        for term in (term for term in result.model.all_factors if len(tables.get(name, ()))):
            tables[name] = tables[name][(tables[name].term != term) | ~tables[name].level.isin(thin(term).astype(str))]
    if result.model.spatial:
        tables["residuals_in_space"] = _in_squares(
            result.tables["residuals_in_space"], result.model.position, rows[vessel], least
        )
    tables["largest_residuals"] = tables["largest_residuals"].assign(catch=np.nan, effort=np.nan)
    return replace(result, tables=tables | {"index": index})


def _in_squares(residuals: pd.DataFrame, position: list[str], vessels: pd.Series, least: int) -> pd.DataFrame:
    """A row's position would show where one vessel fished. So the map has the means of squares with enough vessels."""
    places = residuals[position]
    width = (places.max() - places.min()).replace(0, 1) / _SQUARES
    squares = residuals.assign(vessel=vessels, **dict(((places / width).round() * width).items()))
    means = squares.groupby(position, as_index=False).agg(residual=("residual", "mean"), vessels=("vessel", "nunique"))
    return means[means.vessels >= least]
