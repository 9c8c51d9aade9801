"""Simulated rock lobster fisheries, to go with the simulated hake fishery. Every number in them is invented."""

from pathlib import Path

import numpy as np

from hake_omp.extras.demo.input_folder import write_marker
from hake_omp.extras.demo.lobster.south import south_lobster
from hake_omp.extras.demo.lobster.vessels import vessel_characteristics
from hake_omp.extras.demo.lobster.west import west_lobster

SEED = 1999


def write_study_demo(folder: Path, project: Path, size: float = 1.0) -> None:
    """Write the studies' own input tables. Size 1 is the thesis's: about 21,000 sets and 36,000 records."""
    write_marker(folder)
    south = south_lobster(np.random.default_rng([SEED, 0]), project, size)
    west = west_lobster(np.random.default_rng([SEED, 1]), size)
    if (folder / "drags.csv").exists():
        west["vessel_characteristics"] = vessel_characteristics(np.random.default_rng([SEED, 2]), folder / "drags.csv")
    for name, table in (south | west).items():
        table.to_csv(folder / f"{name}.csv", index=False, float_format="%.8g")
