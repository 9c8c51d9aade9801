"""The result as the report shows it: with no figure that comes from fewer than min_vessels vessels."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hake_omp.standardisation.model_file import YEAR
from hake_omp.standardisation.result import Standardisation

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
    tables["largest_residuals"] = tables["largest_residuals"].assign(catch=np.nan, effort=np.nan)
    return replace(result, tables=tables | {"index": index})
