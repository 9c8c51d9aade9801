"""How much the index of the REAL Pacific cod depends on where our meshes fall, and on the order of its rows.

Our totals are above sdmTMB's. So both kinds of mesh are also fitted to SIMULATED catches, whose true totals are known.
"""

import os
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import kv

from hake_omp import standardise
from hake_omp.lib.glm.families import fit_family
from hake_omp.lib.glm.mesh import Mesh, build_mesh
from hake_omp.lib.glm.model import Model, Space

PLACEMENTS, CUTOFF_KM = 5, 10
# Another placement may change the totals by this many standard errors, in root mean square.
MOST_CHANGE = 0.5
SURVEYS = 10
# The fields are simulated on a square of this many of the grid's cells.
_SIDE, _CELL_KM = 256, 2


def _index(tows: pd.DataFrame, grid: pd.DataFrame) -> pd.DataFrame:
    spatial = {"x": "X", "y": "Y", "cutoff_km": CUTOFF_KM, "grid": grid}
    return standardise(tows, {"cpue": "density", "year": "year", "family": "tweedie", "spatial": spatial}).index


def _moved(table: pd.DataFrame, angle: float, offset: np.ndarray) -> pd.DataFrame:
    """The lattice is fixed to the axes. So to turn and move the ground is to place the meshes anew."""
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    x, y = (table[["X", "Y"]].to_numpy() @ turn + offset).T
    return table.assign(X=x, Y=y)


def _simulated(tows: pd.DataFrame, grid: pd.DataFrame, seed: int) -> tuple[pd.DataFrame, pd.Series]:
    """Tweedie catches at the real tows, from Matérn fields with a range of 16 km; and each year's true total."""
    rng, steps = np.random.default_rng(seed), np.minimum(np.arange(_SIDE), _SIDE - np.arange(_SIDE))
    distances = _CELL_KM * np.hypot(*np.meshgrid(steps, steps)) * np.sqrt(8) / 16 + 1e-9
    spectrum = np.sqrt(np.fft.fft2(distances * kv(1, distances)).real.clip(0))

    def field() -> np.ndarray:
        return np.fft.ifft2(spectrum * np.fft.fft2(rng.normal(size=(_SIDE, _SIDE)))).real

    def cells_of(table: pd.DataFrame) -> tuple[np.ndarray, ...]:
        return tuple(((table[name] - grid[name].min()) / _CELL_KM).round().astype(int).to_numpy() for name in "XY")

    common, tows, truth = 1.2 + 1.9 * field(), tows.copy(), {}
    for year, own in tows.groupby("year"):
        density = np.exp(common + 1.2 * field())
        truth[year], root = _CELL_KM**2 * density[cells_of(grid)].sum(), np.sqrt(density[cells_of(own)])
        # A power of 1.5 and a φ of 11.7, as fitted to the cod.
        tows.loc[own.index, "density"] = rng.gamma(rng.poisson(root / 5.85), 5.85 * root)
    return tows, pd.Series(truth)


def _against_truth(folder: Path, tows: pd.DataFrame, grid: pd.DataFrame) -> pd.DataFrame:
    """Each mesh's mean ratio to the true total, and the share of its intervals that cover it."""
    vertices, triangles = (pd.read_csv(folder / "mesh" / f"{name}.csv") for name in ("vertices", "triangles"))
    meshes = {
        "sdmTMB's mesh": Mesh(vertices[["x", "y"]].to_numpy(), triangles[["v1", "v2", "v3"]].to_numpy() - 1),
        "one lattice": build_mesh(tows[["X", "Y"]].to_numpy(), grid[["X", "Y"]].to_numpy(), CUTOFF_KM),
    }
    found = []
    for seed in range(SURVEYS):
        rows, truth = _simulated(tows.assign(one=1.0), grid, seed)
        for name, mesh in meshes.items():
            space = Space(mesh, ("X", "Y"), grid.assign(weight=float(_CELL_KM**2)))
            model = Model(("density",), "year", ("year",), space=space, method="ml")
            index = fit_family(model, rows, "tweedie", "density", "one").index.with_intervals().set_index("year")
            found.append((name, (index.value / truth).mean(), truth.between(index.lower, index.upper).mean()))
    return pd.DataFrame(found, columns=["mesh", "ratio", "coverage"]).groupby("mesh").agg(["mean", "sem"])


def study() -> bool:
    """True if the placements are within their target, and the order of the rows changes nothing."""
    if not (reference := os.environ.get("HAKE_OMP_REFERENCE")):
        print("The cod is skipped: HAKE_OMP_REFERENCE is not set.")
        return True
    folder, rng = Path(reference) / "real" / "bc_pacific_cod_spatial", np.random.default_rng(0)
    tows, grid, published = (pd.read_csv(folder / f"{name}.csv") for name in ("tows", "grid", "published_index"))
    first, changes = _index(tows, grid), []
    for _ in range(PLACEMENTS):
        angle, offset = rng.uniform(0, np.pi / 3), rng.uniform(0, 100, 2)
        changes.append(np.log(_index(_moved(tows, angle, offset), _moved(grid, angle, offset)).total / first.total))
    in_errors = np.sqrt(((np.array(changes) / first.log_se.to_numpy()) ** 2).mean(axis=1))
    ordered = _index(tows.sort_values("density", ascending=False), grid.sample(frac=1, random_state=rng))
    by_order, to_sdmtmb = (ordered.total / first.total - 1).abs().max(), first.total / published.total
    print(f"{PLACEMENTS} other placements change the totals by {in_errors.round(2)} SEs, in root mean square.")
    print(f"The largest change in one year is {np.abs(np.expm1(changes)).max():.1%}.")
    print(f"With the largest density first and the grid shuffled, the largest change is {by_order:.0e}.")
    print(f"The totals are {to_sdmtmb.min():.2f} to {to_sdmtmb.max():.2f} times sdmTMB's on its own mesh.")
    print(f"The median difference is {(to_sdmtmb - 1).abs().median():.1%}.")
    print(f"In {SURVEYS} SIMULATED surveys:\n{_against_truth(folder, tows, grid).round(2).to_string()}")
    has_sdmtmb = published.total.between(first.total_lower, first.total_upper).all()
    return bool(in_errors.max() <= MOST_CHANGE and by_order <= 1e-6 and has_sdmtmb)
