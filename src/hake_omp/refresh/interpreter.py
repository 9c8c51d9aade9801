"""Making dbt's process quicker. None of it changes a result."""

import gc
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from threading import Thread

import hake_omp.quality  # noqa: F401  It turns off usage reporting, before Great Expectations is imported.


def tune_interpreter() -> None:
    """Suit Python to dbt's millions of short-lived objects, and to one thread of Jinja beside one of NumPy."""
    # Otherwise every collection searches dbt's whole manifest for cycles.
    gc.freeze()
    # Otherwise a fit waits 5 ms for Python's lock after each of its thousands of array operations.
    sys.setswitchinterval(0.0005)


@contextmanager
def importing_ahead(names: Sequence[str]) -> Iterator[None]:
    """Import the large libraries while DuckDB reads the inputs, which it does without Python's lock.

    It also keeps two models from importing one package at once, which can show either a half-made module.
    """
    importer = Thread(target=lambda: [import_module(name) for name in names], daemon=True)
    importer.start()
    try:
        yield
    finally:
        importer.join()
        gc.freeze()
