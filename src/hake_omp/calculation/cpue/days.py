"""Fetching the vessel-days that a fit needs, in as little memory as they will go."""

import duckdb
import pandas as pd


def days_to_fit(glm_days: duckdb.DuckDBPyRelation) -> pd.DataFrame:
    """The rows, with text as categories."""
    table = glm_days.to_arrow_table()
    return table.to_pandas(strings_to_categorical=True, date_as_object=False, split_blocks=True, self_destruct=True)
