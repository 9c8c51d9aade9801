"""Making dbt's process quicker. None of it changes a result."""

import gc
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from threading import Thread

import hake_omp.quality  # noqa: F401  It turns off usage reporting, before Great Expectations is imported.
from hake_omp import second_process
from hake_omp.inputs.schema import fold
from hake_omp.results.output_folder import input_folder

JUDGE = "great_expectations"


def has_records(folder: Path | None, purpose: str | None) -> bool:
    """A guess at whether there are logbooks or hauls, which alone have yearly statistics to judge."""
    if folder is None:
        return purpose != "trials"
    names = ("drags", "surveyhauls", "hauls")
    return any(
        (fold(path.name).startswith(names) and (path.is_dir() or (path.is_file() and path.stat().st_size > 1000)))
        or path.suffix == ".xlsx"
        for path in folder.glob("*")
    )


def start_while_parsing(selector: str | None) -> None:
    """Great Expectations takes half as long to import as dbt takes to parse, which it does on one core."""
    if JUDGE not in sys.modules and selector != "studies" and has_records(input_folder(), selector):
        second_process.start(["hake_omp.quality.expectations", JUDGE, "hake_omp.results.exports", "xlsxwriter"])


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
