"""One model under several families, by AIC where that is valid."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.any_fishery.standardisation.model_file import ModelFile
from hake_omp.lib.errors import UserError, listing
from hake_omp.lib.glm.diagnostics import contradicted_times, slope_pct
from hake_omp.lib.glm.families import FamilyFit

_COLUMNS = ["family", "likelihood_of", "log_likelihood", "parameters", "aic", "slope_pct", "note"]
_OF_COUNTS = ("poisson", "negative_binomial")


def compare_families(
    model: ModelFile, data: pd.DataFrame, own: FamilyFit, fit: Callable[[str], FamilyFit]
) -> pd.DataFrame:
    """Each AIC is of the same catches. A chance of a count and a density of a mass are still not comparable, so
    `delta_aic` is from the best of the same `likelihood_of`. A fit that must not be ranked has no AIC, and a note.
    """
    rows = []
    for family in dict.fromkeys([model.family, *model.compare]):
        try:
            rows.append(_row(own if family == model.family else fit(family), model, data))
        except UserError as error:
            rows.append({"family": family, "note": f"Not fitted. {error}"})
    table = pd.DataFrame(rows, columns=_COLUMNS)
    table.insert(5, "delta_aic", table.aic - table.groupby("likelihood_of", dropna=False).aic.transform("min"))
    return table


def _row(fitted: FamilyFit, model: ModelFile, data: pd.DataFrame) -> dict[str, Any]:
    log_likelihood, parameters = fitted.likelihood()
    if fitted.family == "tweedie" and not model.tweedie_power:
        parameters += 1
    row = {"family": fitted.family, "parameters": parameters, "slope_pct": slope_pct(fitted.index.series())}
    if np.isfinite(log_likelihood):
        row |= {"likelihood_of": "counts" if fitted.family in _OF_COUNTS else "masses"}
        row |= {"log_likelihood": log_likelihood}
    if reason := _why_not_ranked(fitted, log_likelihood, data):
        return row | {"note": " ".join([f"No AIC: {reason}.", *fitted.bounds])}
    return row | {"aic": 2 * (parameters - log_likelihood), "note": " ".join(fitted.bounds) or None}


def _why_not_ranked(fitted: FamilyFit, log_likelihood: float, data: pd.DataFrame) -> str | None:
    if years := contradicted_times(fitted.index, data, fitted.effort):
        return f"its index contradicts the catches of {listing(years)}"
    if fitted.family == "tweedie" and fitted.bounds:
        # Near a power of 1 the density has a spike at each count, and grows without limit.
        return "the likelihood has no maximum"
    if np.isfinite(log_likelihood):
        return None
    if fitted.family in _OF_COUNTS:
        return "the catches are not whole numbers"
    return "with δ, the model has no likelihood of the catches" if fitted.main.delta else "the fit is exact"
