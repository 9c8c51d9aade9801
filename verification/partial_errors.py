"""The smallest error in a part of the data that is found four times in five, and the false alarms of those checks."""

import os
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.any_fishery.standardisation.standardise import standardise
from hake_omp.extras.demo.cases import CASES
from hake_omp.extras.demo.input_folder import write_demo
from hake_omp.lib.errors import UserError
from verification import real_surveys
from verification.chain import ROOT, Chain

FISHERIES, SIZE, POWER, WARNINGS_ALLOWED = 10, 0.1, 0.8, 0.5
FACTORS = (1.15, 1.3, 1.46, 1.7, 2, 2.5, 3, 4, 6, 10)
_GENERAL = "suite in ('scatter', 'repeats') and status = 'failed'"
_FIRST_YEAR, _YEAR = 2000, 2006
# Words that only the warnings of these checks have in `standardise`.
_WORDS = ("vessels predict", "shots are repeated", "SD of ln", "seem to be missing", "catches missing", "at once")
_BC = {
    "effort": "duration_min",
    "date": "date",
    "factors": ["vessel", "month"],
    "vessel": "vessel",
    "max_reject_share": 0.1,
}
_SHOTS: dict[str, dict[str, Any]] = {
    "bc_trawl_logbook/tows.csv": _BC | {"catch": "pop_kg", "covariates": ["depth_m"], "family": "delta_lognormal"},
    "sa_swordfish_longline/sets.csv": {
        **{"catch": "SWFS", "effort": "HOOKnr", "year": "Year", "factors": ["FT"], "family": "delta_lognormal"}
    },
    "bc_pacific_cod/tows.csv": {
        "cpue": "density",
        "year": "year",
        "covariates": ["depth"],
        "family": "delta_lognormal",
    },
    "kaunas_gillnet/stockC2.csv": {
        **{"cpue": "Catch_g", "year": "Year", "factors": ["season", "Location", "Gillnet_category"]},
        **{"max_reject_share": 0.01, "family": "tweedie", "tweedie_power": 1.1},
    },
    "wcpfc_longline/WCPFC_L_PUBLIC_BY_FLAG_YR.CSV.gz": {
        **{"catch": "bet_n", "effort": "hhooks", "year": "yy", "factors": ["flag_id", "cwp_grid"]},
        **{"filter": "hhooks > 0", "delta_fraction": 0.1},
    },
    "ccsbt_longline/CEData_Longline.xlsx": {
        **{"catch": "number_of_sbt_retained", "effort": "number_of_hooks", "year": "year", "factors": ["month"]},
        **{"filter": "country_code = 'JP' and number_of_hooks > 0", "blank_catch": "zero", "delta_fraction": 0.1},
    },
}


def _parts(chain: Chain, rng: np.random.Generator) -> dict[str, tuple[str, str]]:
    """Each kind of part, with its table and its rows."""
    fleet = chain.table("vessel_measures", "measure = 'catch rate' and unit < 500")
    lasting = fleet[fleet.year.isin([_FIRST_YEAR + 3, _YEAR + 3])].unit.value_counts().loc[lambda years: years == 2]
    now = fleet[fleet.year == _YEAR].sort_values("unit")
    vessel, company = rng.choice(sorted(lasting.index)), now.unit_group.mode()[0]
    third = rng.choice(now.unit, len(now) // 3, replace=False).tolist()
    survey = f"year = {_YEAR} and coast = 'west'"
    hauls = f"(survey_id, haul_id) in (select (survey_id, haul_id) from raw.survey_hauls where {survey}"
    return {
        "One vessel, in one year": ("drags", f"vessel_code = {vessel} and year(drag_date) = {_YEAR}"),
        "One vessel, from a year on": ("drags", f"vessel_code = {vessel} and year(drag_date) >= {_YEAR}"),
        "The largest company, in one year": ("drags", f"company_code = {company} and year(drag_date) = {_YEAR}"),
        "A third of the fleet, in one year": ("drags", f"vessel_code in {third} and year(drag_date) = {_YEAR}"),
        "One stratum of a survey": ("survey_catches", f"{hauls} and depth_m > 200 and depth_m <= 300)"),
        "The hauls of a survey below 300 m": ("survey_catches", f"{hauls} and depth_m > 300)"),
    }


def _is_found(chain: Chain, table: str, rows: str, factor: float) -> bool:
    """The landings are divided too, so that only the catch rates can show the error."""
    changed = {table: rows}
    if table == "drags":
        changed["landings"] = f"landing_id in (select landing_id from raw.drags where {rows})"
    for name, condition in changed.items():
        masses = [
            c for c in chain.con.table(f"raw.{name}").columns if c.startswith(("hake_", "landed_", "dne_", "catch_"))
        ]
        divided = ", ".join(f"{column} = {column} / {factor}" for column in masses)
        chain.change(
            f"create table raw.kept_{name} as from raw.{name}; update raw.{name} set {divided} where {condition}", name
        )
    found = chain.table("scatter_findings", f"years[1] = {_YEAR} and observed < 1")
    if table == "drags":
        planted = {code for (code,) in chain.con.execute(f"select vessel_code from raw.drags where {rows}").fetchall()}
        is_found = any(2 * len(planted & set(codes)) > len(codes) for codes in found.vessel_codes.dropna())
    else:
        is_found = bool((found.check_name == "stratum_steps_away").any())
    for name in changed:
        chain.change(f"drop table raw.{name}; alter table raw.kept_{name} rename to {name}", name)
    return is_found


def _one_fishery(job: tuple[str, int]) -> dict[str, Any]:
    """Its false alarms, and for each kind of part the least factor that is found, by bisection."""
    name, seed = job
    with tempfile.TemporaryDirectory() as folder:
        write_demo(Path(folder), ROOT, SIZE, replace(CASES[name], seed=seed, first_year=_FIRST_YEAR))
        chain = Chain(Path(folder))
    result: dict[str, Any] = {"case": name, "false_alarms": len(chain.table("input_findings", _GENERAL))}
    for kind, (table, rows) in _parts(chain, np.random.default_rng(seed)).items():
        missed, found = -1, len(FACTORS)
        while found - missed > 1:
            middle = (missed + found) // 2
            missed, found = (missed, middle) if _is_found(chain, table, rows, FACTORS[middle]) else (middle, found)
        result[kind] = (*FACTORS, np.inf)[found]
    return result


def _real_warnings(real: Path) -> Iterator[tuple[str, list[str]]]:
    for name, write in real_surveys.WRITERS.items():
        with tempfile.TemporaryDirectory() as scratch:
            write(real / name, Path(scratch))
            yield name, list(Chain(Path(scratch)).table("input_findings", _GENERAL).message)
    for name in real_surveys.AS_SAVED:
        yield name, list(Chain(real / name / "input").table("input_findings", _GENERAL).message)
    for name, model in _SHOTS.items():
        try:
            texts = standardise(real / name, model).notices
        except UserError as stop:
            texts = str(stop).splitlines()
        yield name, [text for text in texts if any(word in text for word in _WORDS)]


def study() -> bool:
    """True if the false alarms are few enough."""
    jobs = [(name, seed) for name in ("usual", "dependent_days") for seed in range(1, FISHERIES + 1)]
    with ProcessPoolExecutor(2) as pool:
        by_case = pd.DataFrame(pool.map(_one_fishery, jobs)).groupby("case")
    alarms = by_case.false_alarms.mean().to_dict()
    print(f"The least factor that is found in {POWER:.0%} of {FISHERIES} SIMULATED fisheries:")
    print(by_case.quantile(POWER, interpolation="lower").drop(columns="false_alarms").T.to_string())
    if reference := os.environ.get("HAKE_OMP_REFERENCE"):
        warnings = dict(_real_warnings(Path(reference) / "real"))
        alarms[f"{len(warnings)} real data sets"] = sum(map(len, warnings.values())) / len(warnings)
        print(*(f"  {name}: {text}" for name, texts in warnings.items() for text in texts), sep="\n")
    print("Warnings for each clean data set:", alarms)
    return max(alarms.values()) <= WARNINGS_ALLOWED
