"""What each reason in exclusions does to the TAC."""

from typing import Any

import pandas as pd

from hake_omp.calculation.in_memory import INPUTS, InMemory
from hake_omp.calculation.recalculate import recalculate
from hake_omp.lib.reader.schema import input_tables
from hake_omp.lib.sql import literal
from hake_omp.review.built import Built

_RESULTS = ["tac_t", "unconstrained_t"]


def exclusion_effects(
    built: Built, audit: pd.DataFrame, tacs: list[dict[str, Any]], cpue_index: pd.DataFrame
) -> pd.DataFrame:
    """`tacs` are the rows of the build's tac_recommendation."""
    effects = []
    for reason, rows in audit.groupby("reason", sort=False):
        effect = {"exclusion_reason": rows.public_reason.iloc[0], **rows[["source_file", "source_line"]].iloc[0]}
        effect |= {"effect_t": None, "unconstrained_effect_t": None, "problem": "This build has no TAC."}
        for tac in tacs:
            # A reason that names no drag needs no other fit.
            effect |= _effect(built, str(reason), tac, None if rows.drags.any() else cpue_index)
        effects.append(effect)
    return pd.DataFrame(effects)


def _effect(built: Built, reason: str, tac: dict[str, Any], cpue_index: pd.DataFrame | None) -> dict[str, Any]:
    def put_back(models: InMemory) -> None:
        own_tables = [table.name for table in input_tables(models.project, "procedure")]
        logbooks = INPUTS["cpue"] if cpue_index is None else ()
        for table in (*logbooks, *INPUTS["survey"], "catch_history", "accepted_findings", *own_tables):
            models.copy_rows(built.con, table)
        models.copy_rows(built.con, "exclusions", f"reason != {literal(reason)}")
        if cpue_index is not None:
            models.use_index("cpue", cpue_index.drop(columns="is_excluded"))
        models.use_rule(built.procedure)

    with recalculate(built.given, put_back, built.allows) as done:
        if done.stops:
            return {"problem": f"With these records, a build would stop. {done.public_stops}"}
        total = done.tac().total
    changes = (pd.Series(tac)[_RESULTS].astype(float) - total[_RESULTS].iloc[0].astype(float)).tolist()
    return {"effect_t": changes[0], "unconstrained_effect_t": changes[1], "problem": None}
