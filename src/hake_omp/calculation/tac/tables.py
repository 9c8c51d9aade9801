"""A calculation as the tables that are published."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.calculation.tac.measures import Measures, Observations
from hake_omp.calculation.tac.procedure import NoTacError, Procedure
from hake_omp.calculation.tac.rule import TOTAL_COLUMNS, Calculation, calculate_from_history
from hake_omp.calculation.tac.term_table import fixed_term_table, term_table
from hake_omp.lib.dbt_files.bundle import Tables


def plain(terms: Mapping[str, Any]) -> dict[str, Any]:
    """The terms of a one-draw calculation, as plain values."""
    return {name: value.item() if isinstance(value, np.ndarray) else value for name, value in terms.items()}


def recommend(
    procedure: Procedure, settings: Mapping[str, Any], observed: pd.DataFrame, history: pd.DataFrame
) -> Tables:
    """The TAC's tables; only `problems` if it cannot be computed, and nothing if none is asked for."""
    if not settings["is_tac_wanted"]:
        return {}
    try:
        if settings["tac_year"] is None:
            raise NoTacError(
                "The previous TAC is missing: catch_history has no tac_t for any year. For indices only, remove it."
            )
        calculation = calculate_from_history(
            procedure, settings["tac_year"], Observations.from_table(observed), history
        )
    except NoTacError as error:
        return _fixed_only(procedure, settings["tac_year"], history, error) or {
            "problems": pd.DataFrame({"problem": error.problems})
        }
    return calculation_tables(calculation)


def _fixed_only(procedure: Procedure, tac_year: int | None, history: pd.DataFrame, error: NoTacError) -> Tables:
    """A TAC that was fixed in advance stands without the data that its formula would need."""
    previous = history.tac_t[(history.year + 1 == tac_year) & (history.tac_t > 0)]
    if previous.empty or not tac_year or not (fixed := procedure.fixed_tac(tac_year)):
        return {}
    tac_t = float(np.floor(fixed + 0.5))
    total = dict.fromkeys([*TOTAL_COLUMNS, "schedules_read_in"]) | {
        "procedure": procedure.name,
        "tac_year": tac_year,
        "previous_tac_t": previous.item(),
        "fixed_tac_t": fixed,
        "limited_t": fixed,
        "tac_t": tac_t,
        "binding_limit": "fixed_tac",
        "review_required": True,
        "review_reasons": f"the formula cannot be computed beside the fixed TAC. {error}".rstrip("."),
    }
    return {"total": pd.DataFrame([total]), "terms": fixed_term_table(fixed, tac_t)}


def calculation_tables(calculation: Calculation) -> Tables:
    """The series, the species and the total, with every intermediate term."""
    procedure, tac_year = calculation.procedure, calculation.tac_year
    reasons, series = calculation.measures.review_reasons, _series_table(calculation.measures)
    total = plain(calculation.total) | {
        "procedure": procedure.name,
        "tac_year": tac_year,
        "schedules_read_in": procedure.schedules_read_in(tac_year),
        "review_required": bool(reasons),
        "review_reasons": "; ".join(reasons) or None,
    }
    return {
        "series": series,
        "terms": term_table(procedure, tac_year, calculation.terms, series),
        "species": pd.DataFrame([{"species": name, **plain(terms)} for name, terms in calculation.by_species.items()]),
        "total": pd.DataFrame([total]),
    }


def _series_table(measures: Measures) -> pd.DataFrame:
    rows = [
        {
            "species": one.rule.species,
            "series": one.rule.series,
            "slope": one.slope,
            "weight": measures.weight(one),
            "printed_weight": one.rule.weight,
            "first_year": one.window[0],
            "last_year": one.window[-1],
            "years_used": len(one.years),
            "missing_years": [year for year in one.window if year not in one.years],
            "level": one.level,
            "level_weight": measures.weight(one, "level") if one.rule.species in measures.level else None,
            "recent_mean": one.recent_mean,
            "reference_mean": one.reference_mean,
            "reference_years_used": len(one.reference_years) if one.rule.species in measures.level else None,
        }
        for one in measures.series
    ]
    return pd.DataFrame([plain(row) for row in rows])
