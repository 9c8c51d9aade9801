"""`make verify`: the long studies. Name some to run only those. It fails if one misses its target."""

import sys
import time
import warnings
from importlib import import_module

from hake_omp.any_fishery.verdicts import InputWarning

STUDIES = (
    "slips",
    "partial_errors",
    "false_stops",
    "coverage",
    "species_split",
    "spatial",
    "meshes",
    "random_effects",
    "studies",
    "stocks",
    "real_trials",
    "newer_dbt",
)

if __name__ == "__main__":
    # The studies make doubtful data on purpose, and the warnings would bury their results.
    warnings.simplefilter("ignore", InputWarning)
    missed = []
    for name in sys.argv[1:] or STUDIES:
        started = time.perf_counter()
        print(f"## {name}", flush=True)
        if not import_module(f"verification.{name}").study():
            missed.append(name)
        print(f"({time.perf_counter() - started:.0f} s)\n", flush=True)
    sys.exit(f"Missed its target: {', '.join(missed)}." if missed else 0)
