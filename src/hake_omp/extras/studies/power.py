"""The effective average power of the fleet (Glazer 1999, eq. 39)."""

import numpy as np
import pandas as pd

from hake_omp.lib.glm.model import Floats


def effective_power(years: pd.Series, effort: pd.Series, power: Floats | pd.Series) -> pd.Series:
    """The effort-weighted mean power, over that of the first year. One unknown power leaves its year unknown."""
    means = (effort * np.asarray(power)).groupby(years).sum(skipna=False) / effort.groupby(years).sum()
    return means / means.iloc[0]
