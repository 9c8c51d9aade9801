"""Indices with known slopes, and the control rule run on them."""

from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd

from hake_omp.calculation.tac.measures import Observations
from hake_omp.calculation.tac.procedure import SEEDS, load_procedure
from hake_omp.calculation.tac.rule import calculate_from_history
from hake_omp.calculation.tac.tables import calculation_tables
from hake_omp.lib.dbt_files.project import read_seed

SERIES = [
    ("cpue", "west", None),
    ("cpue", "south", None),
    ("cpue", "combined", None),
    ("survey", "west", "summer"),
    ("survey", "south", "autumn"),
]


@cache
def procedure(name):
    return load_procedure(name, *map(read_seed, SEEDS))


def indices(slopes):
    """Exactly exponential series. `slopes` is one number, or a mapping from source and coast."""
    rows = [
        (source, species, coast, season, year, 7 * np.exp(slope * (year - 2000)))
        for source, coast, season in SERIES
        for slope in [slopes.get((source, coast), 0) if isinstance(slopes, dict) else slopes]
        for species in ("paradoxus", "capensis")
        for year in range(1995, 2031)
    ]
    return pd.DataFrame(rows, columns=["source", "species", "coast", "season", "year", "value"])


def history(year, previous=100_000):
    """Paradoxus was 80% of the catch two years before. The other years' figures must not be used."""
    return pd.DataFrame(
        {
            "year": [year - 2, year - 1],
            "tac_t": [5.0, previous],
            "paradoxus_t": [4.0, 1.0],
            "capensis_t": [1.0, 9.0],
        }
    )


def calculation(name, year, table, previous=100_000, catches=None):
    catches = history(year, previous) if catches is None else catches
    return calculate_from_history(procedure(name), year, Observations.from_table(table), catches)


def run(*arguments, **options):
    tables = calculation_tables(calculation(*arguments, **options))
    return SimpleNamespace(
        total=tables["total"].iloc[0],
        species=tables["species"].set_index("species"),
        series=tables["series"].set_index(["species", "series"]),
    )
