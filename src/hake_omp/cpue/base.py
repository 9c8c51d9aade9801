"""The procedure's own fit, as the tables that are published."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hake_omp import glm
from hake_omp.bundle import Tables, stack
from hake_omp.cpue.models import HakeModels
from hake_omp.errors import UserError
from hake_omp.glm.prediction import matrix_root

INDEX_COLUMNS = {
    "group": "coast",
    "value": "cpue_kg_per_min",
    "lower": "lower_kg_per_min",
    "upper": "upper_kg_per_min",
    "relative": "relative_cpue",
}


def standardise_hake(models: HakeModels, days: pd.DataFrame) -> Tables:
    """Index, strata, coefficients, statistics and errors; or only `problems`, if there can be no fit."""
    if days.empty:
        return {}
    try:
        fits = models.fit(days, engine=models.settings["glm_engine"])
        indices = {species: models.index(fit) for species, fit in fits.items()}
    except UserError as error:
        return {"problems": pd.DataFrame({"problem": [str(error)]})}

    parts = {
        species: {
            "index": indices[species].with_intervals().rename(columns=INDEX_COLUMNS),
            "strata": indices[species].strata.rename(columns=INDEX_COLUMNS),
            "coefficients": fit.coefficient_table(),
            "statistics": pd.DataFrame([fit.statistics() | {"engine": models.settings["glm_engine"]}]),
        }
        for species, fit in fits.items()
    }
    details = dict.fromkeys(text for found in indices.values() for p, _ in found.slopes for text in p.details)
    return stack(parts, "species") | {
        "errors": _joint_errors(fits, indices),
        "notes": pd.DataFrame({"problem": list(details)}),
    }


def _joint_errors(fits: Mapping[str, glm.Fit], indices: Mapping[str, glm.Index]) -> pd.DataFrame:
    """A square root of the covariance of every ln(index) of both species: `loadings` times standard normals.

    The species are caught on the same days, so their errors are correlated as their residuals are.
    """
    first, second = fits.values()
    on_same_days = first.design is second.design and first.variance > 0 and second.variance > 0
    correlation = np.corrcoef(first.residuals, second.residuals)[0, 1] if on_same_days else 0.0
    a, b = (found.log_error for found in indices.values())
    between = correlation * a @ b.T if on_same_days else np.zeros((len(a), len(b)))
    covariance = np.block([[a @ a.T, between], [between.T, b @ b.T]])
    labels = pd.concat([found.table.assign(species=species) for species, found in indices.items()])
    known = np.isfinite(np.diag(covariance))
    labels = labels.rename(columns=INDEX_COLUMNS)[["species", "coast", "year"]][known]
    return labels.assign(loadings=matrix_root(covariance[np.ix_(known, known)]).tolist())
