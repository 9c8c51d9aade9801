"""Both species' fits, by the product and by each peer, on the same rows and model."""

import shutil
import subprocess
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from statistics import median

import duckdb
import numpy as np
import pandas as pd

from hake_omp.calculation.cpue.days import days_to_fit
from hake_omp.calculation.cpue.models import HakeModel, response
from hake_omp.calculation.tac.procedure import SPECIES
from hake_omp.lib.glm.families import fit_family

REPEATS = 5
# The peers get the model written out by hand, so that agreeing with them also checks the seed that describes it.
COVARIATES = "snoek + snoek_squared + horse_mackerel + horse_mackerel_squared"
FACTORS = "year + depth_band + area + season + vessel_code + year:depth_band + year:area + depth_band:area"


@dataclass(frozen=True)
class Timing:
    """`fitted` has a column of fitted values for each species."""

    name: str
    seconds: float
    fitted: np.ndarray


def warm_median(work: Callable[[], object]) -> float:
    """The median time of a few runs, after one that is not counted."""
    work()
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def _model_and_days(work_database: Path) -> tuple[HakeModel, pd.DataFrame]:
    with duckdb.connect(work_database, read_only=True) as con:
        refs = map(con.table, ("parameters.glm_terms", "index_strata", "rules_in_force", "run_settings"))
        return HakeModel.from_refs(*refs), days_to_fit(con.table("glm_days"))


def ours(work_database: Path) -> tuple[Timing, pd.DataFrame, int]:
    """The product's fits with their indices; the same rows for the peers; and the number of parameters."""
    hake, days = _model_and_days(work_database)
    seconds = warm_median(lambda: [hake.index(fit) for fit in hake.fit(days).values()])
    fits = hake.fit(days)

    rows = days[["year", "depth_band", "area", "season", "vessel_code"]].astype("category")
    for name in ("snoek", "horse_mackerel"):
        rows[name], rows[f"{name}_squared"] = days[response(name)], days[response(name)] ** 2
    for species in SPECIES:
        rows[species] = np.log(days[response(species)] + 0.1 * days[response(species)].mean())
    fitted = np.column_stack([fit.y - fit.residuals for fit in fits.values()])
    return Timing("hake-omp, with the indices", seconds, fitted), rows, fits[SPECIES[0]].parameters


def _in_r(script: str, terms: str, rows: pd.DataFrame, scratch: Path) -> Timing | None:
    """Only the calls to the fitter are timed."""
    if not shutil.which("Rscript"):
        return None
    rows.to_csv(scratch / "rows.csv", index=False)
    command = ["Rscript", Path(__file__).with_name(script), scratch / "rows.csv", terms, scratch / "fitted.csv"]
    seconds, name = subprocess.check_output(list(map(str, command)), text=True).splitlines()
    return Timing(name, float(seconds), pd.read_csv(scratch / "fitted.csv").to_numpy())


def r_lm(rows: pd.DataFrame, scratch: Path) -> Timing | None:
    """R's lm, once for each species."""
    return _in_r("lm.R", f"{FACTORS} + {COVARIATES}", rows, scratch)


def r_lmer(rows: pd.DataFrame, scratch: Path) -> Timing | None:
    """lme4, for paradoxus with random vessels."""
    return _in_r("lmer.R", f"{FACTORS.replace('vessel_code', '(1 | vessel_code)')} + {COVARIATES}", rows, scratch)


def ours_with_random_vessels(work_database: Path) -> Timing:
    """The same by the product, with its index."""
    hake, days = _model_and_days(work_database)
    base = hake.model
    model = replace(
        base,
        responses=(response(SPECIES[0]),),
        terms=tuple(term for term in base.terms if term != "vessel_code"),
        standard={name: value for name, value in base.standard.items() if name != "vessel_code"},
        random=("vessel_code",),
    )
    fit = partial(fit_family, model, days.assign(one_minute=1.0), "lognormal", model.responses[0], "one_minute")
    main = fit().main
    return Timing("hake-omp, with the index", warm_median(fit), (main.y - main.residuals)[:, None])


def statsmodels_ols(rows: pd.DataFrame, scratch: Path) -> Timing:
    """From a formula, with the default solver."""
    import statsmodels.formula.api as smf

    start = time.perf_counter()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The design matrix is rank-deficient")
        fitted = [smf.ols(f"{species} ~ {FACTORS} + {COVARIATES}", rows).fit().fittedvalues for species in SPECIES]
    return Timing(f"statsmodels {version('statsmodels')}, OLS", time.perf_counter() - start, np.column_stack(fitted))


def pyfixest_feols(rows: pd.DataFrame, scratch: Path) -> Timing | None:
    """At its best: one call for both species, with the factors absorbed and their interactions coded beforehand."""
    if not find_spec("pyfixest"):
        return None
    import pyfixest

    pairs = {term.replace(":", "_"): term.split(":") for term in FACTORS.split(" + ") if ":" in term}
    coded = rows.assign(**{name: rows.groupby(parts, observed=True).ngroup() for name, parts in pairs.items()})
    formula = f"{' + '.join(SPECIES)} ~ {COVARIATES} | {' + '.join(['season', 'vessel_code', *pairs])}"

    def fit() -> list[np.ndarray]:
        return [model.resid() for model in pyfixest.feols(formula, coded, vcov="iid", fixef_rm="none").to_list()]

    fitted = rows[list(SPECIES)].to_numpy() - np.column_stack(fit())
    return Timing(f"pyfixest {version('pyfixest')}, warm", warm_median(fit), fitted)


PEERS = {"R's lm": r_lm, "statsmodels": statsmodels_ols, "pyfixest": pyfixest_feols}
