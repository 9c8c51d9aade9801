"""Results of Glazer (1999), from its real printed tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.extras.studies.study_seeds import RESPONSE, describe
from hake_omp.lib import glm
from hake_omp.lib.glm.diagnostics import slope_pct
from hake_omp.lib.glm.indices import sum_strata


def printed_index(coefficients: pd.DataFrame, areas: pd.DataFrame, printout: Mapping[str, Any]) -> pd.Series:
    """Base case 5's index by year: the printed coefficients, through the engine's sum over strata (eq. 7).

    The printout omits the reference levels, whose effects are zero. The median vessel is that of the vessels printed.
    """
    printed = coefficients.set_index("term").estimate
    strata = areas[areas.coast == "west"].assign(weight=lambda west: west.area_nm2 / west.area_nm2.sum())
    grid = pd.DataFrame({"year": range(printout["first_year"], printout["last_year"] + 1)}).merge(strata, how="cross")
    year, depth, area = grid.year.map(lambda y: f"YEAR{y % 100}"), grid.depth_term, grid.area_term
    terms = (year, depth, area, year + "*" + depth, year + "*" + area, depth + "*" + area)
    bycatch = printout["bycatch_kg_per_min"]
    linear = (
        printed["INTERCEPT"]
        + printed[printout["season_term"]]
        + np.median([0, *printed.filter(like="BCODE")])
        + printed["BYCATCH"] * bycatch
        + printed["BYCAT2"] * bycatch**2
        + np.sum([printed.reindex(names, fill_value=0).to_numpy() for names in terms], axis=0)
    )
    model = glm.Model(responses=(RESPONSE,), time="year", terms=(), strata=strata)
    _, table, _ = sum_strata(model, grid, np.exp(linear) - printout["delta_kg_per_min"], [None] * len(grid))
    return table.set_index("year").value


def fit_hoopnets(terms: pd.DataFrame, cpue: pd.DataFrame) -> glm.Fit:
    """Eq. 50."""
    return glm.fit(describe(terms), cpue)[RESPONSE]


def replay(index: pd.Series, hoopnets: glm.Fit, historic: pd.DataFrame) -> pd.DataFrame:
    """The rows that published_replay compares with the thesis. The historic slope is over the index's years."""
    values = {
        "thesis_historic_slope_pct": slope_pct(historic.set_index("year").cpue_t_per_day[index.index]),
        "thesis_base_case_5_slope_pct": slope_pct(index),
        "thesis_hoopnet_observations": len(hoopnets.y),
        "thesis_hoopnet_parameters": hoopnets.parameters,
    }
    return pd.DataFrame(list(values.items()), columns=["name", "computed_value"])
