"""Getting the large libraries ready for a build."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib import import_module

from threadpoolctl import threadpool_limits

from hake_omp.calculation.settings import Settings

# The most widely needed comes first. A build from indices alone needs no other.
OF_A_BUILD = ("hake_omp.report.annual", "statsmodels.genmod.generalized_linear_model", "great_expectations")


@contextmanager
def importing_libraries(names: Iterable[str]) -> Iterator[None]:
    """Import them for as long as the inputs are being read. DuckDB reads without Python's lock, so that costs little.

    It also keeps two models from importing one package at once, which can give either of them a half-made module.
    """
    pool = ThreadPoolExecutor(1)
    for name in names:
        pool.submit(import_module, name)
    try:
        yield
    finally:
        pool.shutdown(cancel_futures=True)


def limit_linear_algebra(settings: Settings) -> None:
    """Give each fit one thread. Its matrices are small, and dbt and DuckDB already use every core.

    Only the statsmodels engine has a matrix that is large enough to gain from more.
    """
    if settings.glm_engine != "statsmodels":
        threadpool_limits(1, "blas")
