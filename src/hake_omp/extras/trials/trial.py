"""A trial: the set of operating models that it runs on, and what it changes in their future."""

from dataclasses import dataclass, fields

import duckdb

REFERENCE_SET = "reference_set"


@dataclass(frozen=True)
class Trial:
    """A row of the model trials_in_force. The defaults change nothing."""

    model_set: str = REFERENCE_SET
    survey_interval_years: int = 1
    creep_pct: float = 0.0
    k_change_pct: float = 0.0
    k_change_years: int = 1
    recruitment_rho: float = 0.0
    survey_change_pct: float = 0.0


def read_trials(trials: duckdb.DuckDBPyRelation) -> dict[str, Trial]:
    """By name, from the model trials_in_force."""
    rows = trials.order("position").to_arrow_table().to_pylist()
    return {row["trial"]: Trial(**{field.name: row[field.name] for field in fields(Trial)}) for row in rows}
