"""Importing the large libraries while DuckDB reads the inputs."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib import import_module

from hake_omp.refresh.run import Run


@contextmanager
def importing_libraries(run: Run) -> Iterator[None]:
    """DuckDB reads without Python's lock, so the imports cost no time.

    It also keeps two models from importing one package at once, which can give either of them a half-made module.
    """
    with ThreadPoolExecutor(1) as pool:
        if run.may_publish:
            pool.submit(import_module, "hake_omp.report.annual")
        yield
