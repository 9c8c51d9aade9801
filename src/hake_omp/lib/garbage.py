"""Python's garbage collector, set for a build."""

import gc

_NEW_OBJECTS_BETWEEN_SEARCHES = 100_000


def collect_garbage_less_often() -> None:
    """By default it searches dbt's graph and every library's modules for cycles, again and again, and finds few."""
    gc.freeze()
    gc.set_threshold(_NEW_OBJECTS_BETWEEN_SEARCHES, 20, 20)
