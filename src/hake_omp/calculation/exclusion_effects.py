"""What each reason in exclusions does to the TAC."""

from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from hake_omp.dbt_files.bundle import unbundle
from hake_omp.dbt_files.models import Models
from hake_omp.sql import cursor_of

_OTHER_ROWS = "from stg_exclusions where reason != ?"


def exclusion_effects(
    con: duckdb.DuckDBPyConnection, project: Path, audit: pd.DataFrame, tac: dict[str, Any], cpue_fit: Any
) -> pd.DataFrame:
    """`con` is to a build's database, which is left as it is. A reason that names no drag needs no other fit."""
    effects = []
    for reason, rows in audit.groupby("reason", sort=False):
        with cursor_of(con) as cursor:
            models = Models(cursor, project, is_temporary=True)
            models.give("stg_exclusions", cursor.sql(_OTHER_ROWS, params=[reason]).to_arrow_table())
            if not rows.drags.any():
                models.give("cpue_fit", cpue_fit)
            problems = list(models.table("one_survey_per_series_and_year").problem)
            total, more = (unbundle(models.relation("tac_calculation"), name) for name in ("total", "problems"))
        problems += list(more.get("problem", ()))
        effect = {"exclusion_reason": rows.public_reason.iloc[0], **rows[["source_file", "source_line"]].iloc[0]}
        for column, result in (("effect_t", "tac_t"), ("unconstrained_effect_t", "unconstrained_t")):
            other = None if problems else total[result].item()
            effect[column] = None if other is None or tac[result] is None else tac[result] - other
        effects.append(effect | {"problem": " ".join(problems) or None})
    return pd.DataFrame(effects)
