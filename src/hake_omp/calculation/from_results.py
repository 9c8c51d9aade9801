"""What the control rule was given, read back from a run's published tables."""

import duckdb
import pandas as pd

from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.lib.dbt_files.rendering import render_model


def observations(cpue_index: pd.DataFrame, survey_index: pd.DataFrame) -> pd.DataFrame:
    """The model tac_observations, run on these tables. Before release 1.3, they had no excluded values."""
    with duckdb.connect() as con:
        for name, table in (("cpue_index", cpue_index), ("survey_index", survey_index)):
            con.register(name, table if "is_excluded" in table else table.assign(is_excluded=False))
        return con.sql(render_model("tac_observations", project_dir()).sql).df()


def history_as_used(tac_year: int, previous_tac_t: float, by_species: pd.DataFrame, lag_years: int) -> pd.DataFrame:
    """The two rows of catch_history that a published calculation used, from its table tac_by_species."""
    shares = {f"{row.species}_t": row.catch_share for row in by_species.itertuples()}
    rows = pd.DataFrame([{"year": tac_year - lag_years, **shares}, {"year": tac_year - 1, "tac_t": previous_tac_t}])
    return rows.groupby("year", as_index=False).first().reindex(columns=["year", "tac_t", "paradoxus_t", "capensis_t"])
