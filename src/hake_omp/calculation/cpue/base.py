"""The procedure's own fit, as the tables that are published."""

import pandas as pd

from hake_omp.calculation.cpue.intervals import with_errors
from hake_omp.calculation.cpue.models import HakeModel
from hake_omp.lib.dbt_files.bundle import Tables, stack
from hake_omp.lib.errors import UserError

INDEX_COLUMNS = {
    "group": "coast",
    "value": "cpue_kg_per_min",
    "lower": "lower_kg_per_min",
    "upper": "upper_kg_per_min",
    "relative": "relative_cpue",
}


def standardise_hake(hake: HakeModel, days: pd.DataFrame, engine: str) -> Tables:
    """Index, strata, coefficients, statistics and errors; or only `problems`, if there can be no fit."""
    if days.empty:
        return {}
    try:
        fits = hake.fit(days, engine)
        indices = {species: hake.index(fit) for species, fit in fits.items()}
    except UserError as error:
        return {"problems": pd.DataFrame({"problem": [str(error)]})}

    tables, errors = with_errors(indices, days)
    parts = {
        species: {
            "index": tables[species].rename(columns=INDEX_COLUMNS),
            "strata": indices[species].strata.rename(columns=INDEX_COLUMNS),
            "coefficients": fit.coefficient_table(),
            "statistics": pd.DataFrame([fit.statistics() | {"engine": engine}]),
        }
        for species, fit in fits.items()
    }
    details = dict.fromkeys(text for found in indices.values() for p, _ in found.slopes for text in p.details)
    return stack(parts, "species") | {
        "errors": errors,
        "notes": pd.DataFrame({"problem": list(details)}),
    }
