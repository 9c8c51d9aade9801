"""Making dbt's process quicker. None of it changes a result."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from threading import Thread

_SLOW_IMPORTS = ("statsmodels.regression.linear_model", "great_expectations", "hake_omp.report.annual")


def calm_garbage_collector() -> None:
    """dbt makes millions of short-lived objects, and Python would search its whole manifest for cycles each time."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@contextmanager
def importing_ahead() -> Iterator[None]:
    """Import the large libraries while DuckDB reads the inputs, which it does without Python's lock.

    It also keeps two models from importing one package at once, which can show either a half-made module.
    """
    importer = Thread(target=lambda: [import_module(name) for name in _SLOW_IMPORTS], daemon=True)
    importer.start()
    try:
        yield
    finally:
        importer.join()
        gc.freeze()
