"""What each reason in exclusions does to the TAC."""

from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from hake_omp.dbt_files.bundle import unbundle
from hake_omp.dbt_files.models import Models
from hake_omp.sql import cursor_of

_RESULTS = ["tac_t", "unconstrained_t"]
_OTHER_ROWS = "from stg_exclusions where reason != ?"


def exclusion_effects(
    con: duckdb.DuckDBPyConnection, project: Path, audit: pd.DataFrame, tacs: list[dict[str, Any]], cpue_fit: Any
) -> pd.DataFrame:
    """`con` is to a build's database, which is left as it is. `tacs` are the rows of its tac_recommendation."""
    effects = []
    for reason, rows in audit.groupby("reason", sort=False):
        effect = {"exclusion_reason": rows.public_reason.iloc[0], **rows[["source_file", "source_line"]].iloc[0]}
        effect |= {"effect_t": None, "unconstrained_effect_t": None, "problem": "This build has no TAC."}
        for tac in tacs:
            # A reason that names no drag needs no other fit.
            effect |= _effect(con, project, str(reason), tac, None if rows.drags.any() else cpue_fit)
        effects.append(effect)
    return pd.DataFrame(effects)


def _effect(
    con: duckdb.DuckDBPyConnection, project: Path, reason: str, tac: dict[str, Any], cpue_fit: Any
) -> dict[str, Any]:
    with cursor_of(con) as cursor:
        models = Models(cursor, project, is_temporary=True)
        models.give("stg_exclusions", cursor.sql(_OTHER_ROWS, params=[reason]).to_arrow_table())
        if cpue_fit is not None:
            models.give("cpue_fit", cpue_fit)
        total, problems = (unbundle(models.relation("tac_calculation"), name) for name in ("total", "problems"))
        if causes := [*models.table("one_survey_per_series_and_year").problem, *problems.get("problem", ())]:
            return {"problem": " ".join(["There is no TAC with these records.", *causes])}
    changes = (pd.Series(tac)[_RESULTS].astype(float) - total[_RESULTS].iloc[0].astype(float)).tolist()
    return {"effect_t": changes[0], "unconstrained_effect_t": changes[1], "problem": None}
