"""The fits with random fields, and with many random levels. The cod is real, and needs HAKE_OMP_REFERENCE."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from fits import warm_median

from hake_omp.any_fishery.standardisation.data import CATCH, EFFORT, clean
from hake_omp.any_fishery.standardisation.engine_model import engine_model
from hake_omp.any_fishery.standardisation.model_reader import read_model
from hake_omp.any_fishery.standardisation.raw_rows import read_rows
from hake_omp.any_fishery.standardisation.spatial_inputs import read_spatial
from hake_omp.any_fishery.standardisation.standardise import standardise
from hake_omp.lib.glm.families import fit_family

_ROWS, _VESSELS = 20_000, 5_000


def field_timings() -> Iterator[tuple[str, float]]:
    """What was fitted, and its seconds."""
    rng = np.random.default_rng(0)
    shots = pd.DataFrame({"year": rng.integers(2000, 2015, _ROWS), "vessel": np.arange(_ROWS) % _VESSELS})
    shots["rate"] = rng.lognormal(0, 0.4, _VESSELS)[shots.vessel] * rng.gamma(3, 1, _ROWS)
    for family in ("lognormal", "gamma"):
        keys = {"cpue": "rate", "year": "year", "random": ["vessel"], "family": family}
        yield (
            f"`standardise`, {family}, with {_VESSELS:,} random vessels",
            warm_median(partial(standardise, shots, keys)),
        )
    if reference := os.environ.get("HAKE_OMP_REFERENCE"):
        yield from _cod(Path(reference) / "real" / "bc_pacific_cod_spatial")


def _cod(folder: Path) -> Iterator[tuple[str, float]]:
    spatial = {"x": "X", "y": "Y", "mesh": "mesh", "grid": "grid.csv"}
    keys = replace(
        read_model({"cpue": "density", "year": "year", "family": "tweedie", "spatial": spatial}), folder=folder
    )
    inputs, rows = read_spatial(keys, clean(read_rows(folder / "tows.csv", keys)).rows, [])
    model = engine_model(keys, rows, inputs.space)
    yield (
        "The cod's Tweedie with fields, and its corrected index",
        warm_median(partial(fit_family, model, rows, "tweedie", CATCH, EFFORT)),
    )
    if shutil.which("Rscript"):
        command = ["Rscript", str(Path(__file__).with_name("mgcv.R")), str(folder)]
        seconds, name = subprocess.check_output(command, text=True).splitlines()
        yield f"The nearest model in {name}, and its uncorrected index", float(seconds)


if __name__ == "__main__":
    for what, seconds in field_timings():
        print(f"{what}: {seconds:.1f} s", flush=True)
