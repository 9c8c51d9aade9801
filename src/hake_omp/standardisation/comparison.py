"""One model under several families, by AIC where that is valid."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.errors import UserError
from hake_omp.glm.diagnostics import slope_pct
from hake_omp.glm.families import FamilyFit
from hake_omp.standardisation.model_file import ModelFile

_COLUMNS = ["family", "likelihood_of", "log_likelihood", "parameters", "aic", "slope_pct", "note"]


def compare_families(model: ModelFile, own: FamilyFit, fit: Callable[[str], FamilyFit]) -> pd.DataFrame:
    """Each AIC is of the same catches. A chance of a count and a density of a mass are still not comparable, so
    `delta_aic` is from the best of the same `likelihood_of`.
    """
    rows = []
    for family in dict.fromkeys([model.family, *model.compare]):
        try:
            rows.append(_row(own if family == model.family else fit(family), model))
        except UserError as error:
            rows.append({"family": family, "note": f"Not fitted. {error}"})
    table = pd.DataFrame(rows, columns=_COLUMNS)
    table.insert(5, "delta_aic", table.aic - table.groupby("likelihood_of", dropna=False).aic.transform("min"))
    return table


def _row(fitted: FamilyFit, model: ModelFile) -> dict[str, Any]:
    log_likelihood, parameters = fitted.likelihood()
    parameters += fitted.family == "tweedie" and not model.tweedie_power
    row = {"family": fitted.family, "parameters": parameters, "slope_pct": slope_pct(fitted.index.series())}
    is_of_counts = fitted.family in ("poisson", "negative_binomial")
    if not np.isfinite(log_likelihood):
        reason = "the catches are not whole numbers" if is_of_counts else "δ leaves the catches with no likelihood"
        return row | {"note": f"No AIC: {reason if is_of_counts or fitted.main.delta else 'the fit is exact'}."}
    aic = 2 * (parameters - log_likelihood)
    return row | {"likelihood_of": "counts" if is_of_counts else "masses", "log_likelihood": log_likelihood, "aic": aic}
