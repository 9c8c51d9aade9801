"""Getting the large libraries ready for a build."""

from importlib import import_module

import duckdb
from threadpoolctl import threadpool_limits

from hake_omp.calculation.settings import Settings

_FOR_RECORDS = ("statsmodels.genmod.families", "great_expectations")


def import_libraries(con: duckdb.DuckDBPyConnection) -> None:
    """If two models import one package at once, either can get a half-made module. Indices alone need none of these."""
    if con.execute("select 1 from raw.drags union all select 1 from raw.survey_hauls limit 1").fetchall():
        for name in _FOR_RECORDS:
            import_module(name)


def limit_linear_algebra(settings: Settings) -> None:
    """Give each fit one thread. Its matrices are small, and dbt and DuckDB already use every core.

    Only the statsmodels engine has a matrix that is large enough to gain from more.
    """
    if settings.glm_engine != "statsmodels":
        threadpool_limits(1, "blas")
