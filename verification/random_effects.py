"""Random intercepts: against lme4 and glmmTMB on real data, and in SIMULATED fisheries with cells removed."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from hake_omp.any_fishery.standardisation.standardise import standardise

FISHERIES, COVERAGE, REMOVED_SHARE = 100, (0.9, 0.98), 0.15
# The SD of the yearly change in the logarithm of the stock. Interpolation suits a stock that changes slowly.
YEARLY_CHANGES = 0.15, 0.4
_YEARS, _VESSELS, _ROWS_IN_A_CELL = 15, 25, 20
_SIZES = np.array([1.0, 2, 3, 2, 1, 3])
_PLAIN = {"catch": "catch", "effort": "effort", "year": "year"}

Comparison = tuple[str, pd.DataFrame, list[str], list[str], str]
"""A name, the rows, the fixed factors, the random terms and the family."""


def _real_cases(real: Path) -> Iterator[Comparison]:
    tows = pd.read_csv(real / "bc_trawl_logbook" / "tows.csv").dropna(subset="depth_m").query("duration_min > 0")
    tows = tows.assign(
        year=tows.date.str[:4].astype(int),
        catch=tows.pop_kg,
        effort=tows.duration_min,
        vessel="v" + tows.vessel.astype(str),
        zone="z" + tows.lat.clip(48, 53).astype(int).astype(str),
    ).query("150 < depth_m < 450 and year < 2007")[["year", "catch", "effort", "vessel", "zone"]]
    for family in ("lognormal", "gamma", "tweedie"):
        rows = tows if family == "tweedie" else tows[tows.catch > 0]
        yield "bc_trawl_logbook", rows, ["zone"], ["vessel", "year:zone"], family

    cells = pd.read_csv(real / "wcpfc_longline" / "WCPFC_L_PUBLIC_BY_FLAG_YR.CSV.gz").rename(columns=str.lower)
    cells = cells.query("hhooks > 0 and yy >= 2012 and flag_id.notna()")
    cells = pd.DataFrame(
        {
            "year": cells.yy,
            "catch": cells.bet_n.round(),
            "effort": cells.hhooks,
            "flag": cells.flag_id,
            "grid": "g" + cells.cwp_grid.astype(str),
        }
    )
    yield "wcpfc_longline", cells[cells.catch > 0], [], ["flag", "grid"], "lognormal"
    yield "wcpfc_longline", cells, [], ["flag", "grid"], "negative_binomial"


def _against_r(case: Comparison) -> dict[str, object]:
    """The largest differences from R's year effects, their errors and its SDs."""
    name, rows, factors, random, family = case
    terms = " + ".join(["year", *factors, *(f"(1 | {term})" for term in random)])
    with tempfile.TemporaryDirectory() as scratch:
        data, answers = Path(scratch) / "rows.csv", Path(scratch) / "answers.csv"
        rows.to_csv(data, index=False)
        script = Path(__file__).with_name("mixed_models.R")
        subprocess.run(["Rscript", script, data, terms, family, answers], check=True, capture_output=True)
        theirs = {quantity: own.set_index("name").value for quantity, own in pd.read_csv(answers).groupby("quantity")}
    result = standardise(rows, _PLAIN | {"factors": factors, "random": random, "family": family})
    sds = result.tables["variance_components"].set_index("term").sd
    differences = {
        quantity: np.abs(result.index[quantity].to_numpy()[1:] - theirs[quantity].to_numpy()).max()
        for quantity in ("year_effect", "year_effect_se")
    }
    differences["variance"] = (sds**2 - theirs["sd"] ** 2).drop("residual").abs().max(skipna=False)
    differences["residual_sd"] = abs(sds["residual"] - theirs["sd"]["residual"])
    tolerance = 1e-4 if family == "lognormal" else 1e-3
    about = {"data": name, "family": family, "rows": len(rows), "random": ", ".join(random)}
    return about | differences | {"holds": all(difference <= tolerance for difference in differences.values())}


def _with_cells_removed(yearly_change: float, seed: int) -> dict[str, float]:
    """One fishery's errors in the index over its mean, in the years that lost a cell, and its intervals' coverage."""
    rng, zones = np.random.default_rng(seed), len(_SIZES)
    logs = (
        np.cumsum(rng.normal(0, yearly_change, _YEARS))[:, None]
        + rng.normal(0, 0.4, zones)
        + rng.normal(0, 0.25, (_YEARS, zones))
    )
    is_fished = rng.random((_YEARS, zones)) >= REMOVED_SHARE
    # `interpolate` cannot fill the first or the last year.
    is_fished[[0, -1]] = True
    year, zone = np.repeat(np.argwhere(is_fished), _ROWS_IN_A_CELL, axis=0).T
    vessel = rng.integers(0, _VESSELS, len(year))
    catch = np.exp(logs[year, zone] + rng.normal(0, 0.3, _VESSELS)[vessel] + rng.normal(0, 0.5, len(year)))
    rows = pd.DataFrame({"year": 2000 + year, "zone": zone, "vessel": vessel, "catch": catch, "effort": 1.0})
    strata = [{"zone": place, "size": size} for place, size in enumerate(_SIZES.tolist())]
    model = _PLAIN | {"strata": strata, "simulated": True}
    random = standardise(rows, model | {"factors": ["zone"], "random": ["vessel", "year:zone"]}).index
    fixed = {"factors": ["zone", "vessel"], "interactions": ["year:zone"], "empty_stratum": "interpolate"}
    interpolated = standardise(rows, model | fixed).index

    truth = np.exp(logs) @ _SIZES
    truth, has_gap = truth / truth.mean(), ~is_fished.all(axis=1)
    is_covered = ((random.relative_lower <= truth) & (truth <= random.relative_upper)).to_numpy()
    return {
        "random": np.mean(np.log(random.relative / truth)[has_gap] ** 2),
        "interpolate": np.mean(np.log(interpolated.relative / truth)[has_gap] ** 2),
        "covered": is_covered.mean(),
        "covered with a gap": is_covered[has_gap].mean(),
    }


def _report(yearly_change: float, found: pd.Series) -> bool:
    """Print which method is nearer the truth. Either can be. True if the random term's intervals are honest."""
    print(
        f"{FISHERIES} SIMULATED fisheries whose stock changes by {yearly_change:.0%} a year, with "
        f"{REMOVED_SHARE:.0%} of the cells removed. In the years with a gap, the root mean square error is "
        f"{np.sqrt(found['random']):.1%} with a random year:zone, and {np.sqrt(found['interpolate']):.1%} with "
        f"interpolate. The intervals cover {found['covered']:.1%} of all years, and "
        f"{found['covered with a gap']:.1%} of those with a gap."
    )
    if found["random"] >= found["interpolate"]:
        print("  Here the random term is NOT nearer the truth.")
    return bool(found[["covered", "covered with a gap"]].between(*COVERAGE).all())


def study() -> bool:
    """True if R agrees, and the intervals of the random year-by-zone index cover as they should."""
    reference = os.environ.get("HAKE_OMP_REFERENCE")
    cases = list(_real_cases(Path(reference) / "real")) if reference and shutil.which("Rscript") else []
    with ProcessPoolExecutor(2) as pool:
        compared = pd.DataFrame(pool.map(_against_r, cases))
        found = {
            change: pd.DataFrame(pool.map(partial(_with_cells_removed, change), range(FISHERIES))).mean()
            for change in YEARLY_CHANGES
        }
    if cases:
        print(f"The largest differences from R:\n{compared.to_string(index=False, float_format='{:.1e}'.format)}")
    else:
        print("The comparison with R is skipped. It needs HAKE_OMP_REFERENCE, and Rscript with lme4 and glmmTMB.")
    are_honest = [_report(change, means) for change, means in found.items()]
    return bool((not cases or compared.holds.all()) and all(are_honest))
