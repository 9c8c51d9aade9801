"""Fetching the vessel-days that a fit needs, in as little memory as they will go."""

import duckdb
import pandas as pd


def fleet_days(glm_days: duckdb.DuckDBPyRelation, fleet: str) -> pd.DataFrame:
    """One fleet's rows of glm_days, with text as categories."""
    rows = glm_days.filter(duckdb.ColumnExpression("fleet") == duckdb.ConstantExpression(fleet))
    table = rows.select("* exclude (fleet)").to_arrow_table()
    return table.to_pandas(strings_to_categorical=True, date_as_object=False, split_blocks=True, self_destruct=True)
