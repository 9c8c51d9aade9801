"""Self-tests of the assessment: planted stocks, and equilibria."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from hake_omp.extras.demo.stock import FIRST_YEAR, K_T, true_stock, write_stock_demo
from hake_omp.extras.trials.population import run_history
from hake_omp.lib.dbt_files.project import read_seed
from verification.chain import ROOT, Chain

PLANTED, MAX_BIAS_PCT, PRIOR_YEAR = 100, 10, 2008
_HEADER = "operating_model,species,depletion,depletion_year,has_every_split\n"


def write_base_only(folder: Path, depletions: dict[str, float]) -> Path:
    """Replace the reference set by one operating model."""
    rows = "".join(f"base,{species},{depletion},{PRIOR_YEAR},false\n" for species, depletion in depletions.items())
    (folder / "operating_models.csv").write_text(_HEADER + rows)
    return folder


def planted_errors(seed: int) -> pd.DataFrame:
    """Fit one simulated stock. The prior on depletion is off the truth by as much as it claims to be."""
    with tempfile.TemporaryDirectory() as scratch:
        truth = write_stock_demo(Path(scratch), ROOT, seed)
        off = np.random.default_rng([seed, 1]).lognormal(0, 0.1, 2)
        priors = {
            name: min(1, error * history.spawning_t[PRIOR_YEAR - FIRST_YEAR, 0] / K_T[name])
            for (name, history), error in zip(truth.items(), off, strict=True)
        }
        fits = Chain(write_base_only(Path(scratch), priors), "trials").table("assessment_fits").set_index("species")
    rows = []
    for name, biology in read_seed("stock_biology").set_index("species").iterrows():
        stock, fit = true_stock(biology), fits.loc[name]
        true = {
            "k_t": K_T[name],
            "msy_t": K_T[name] * stock.equilibrium(stock.msy_harvest_rate(0.9))[0],
            "spawning_biomass_t": truth[name].spawning_t[-1, 0],
        }
        rows += [(name, quantity, 100 * (fit[quantity] / value - 1)) for quantity, value in true.items()]
    return pd.DataFrame(rows, columns=["species", "quantity", "error_pct"])


def equilibria(species: str) -> tuple[float, float]:
    """After 40 years of overfishing and 300 more: biomass over K with no catch, and catch over MSY at the MSY rate."""
    stock = true_stock(read_seed("stock_biology").set_index("species").loc[species])
    rate, k_t = stock.msy_harvest_rate(0.9), np.full(2, K_T[species])
    history = run_history(stock, k_t, np.array([[0.6, 0.6]] * 40 + [[0, rate]] * 300), np.ones(340))
    return history.spawning_t[-1, 0] / k_t[0], rate * history.exploitable_t[-1, 1] / (
        k_t[1] * stock.equilibrium(rate)[0]
    )


def study() -> bool:
    """Print the bias. True if it is small, and the equilibria hold."""
    with ProcessPoolExecutor(2) as pool:
        errors = pd.concat(pool.map(planted_errors, range(1, PLANTED + 1)))
    summary = errors.groupby(["species", "quantity"]).error_pct.agg(
        fitted="count",
        mean_bias_pct="mean",
        median_bias_pct="median",
        median_error_pct=lambda values: values.abs().median(),
    )
    print(f"{PLANTED} SIMULATED stocks:\n{summary.round(1).to_string()}")
    is_met = bool((summary.median_bias_pct.abs() < MAX_BIAS_PCT).all() and (summary.fitted >= 0.9 * PLANTED).all())
    for species in K_T:
        rested, fished = equilibria(species)
        print(
            f"{species}: with no catch it returns to {rested:.6f} of K; at the MSY rate it yields {fished:.6f} of MSY."
        )
        is_met &= abs(rested - 1) < 1e-6 and abs(fished - 1) < 1e-6
    return is_met
