"""Data that are right must publish: clean fisheries, real changes, the published series and real surveys."""

import os
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd

from hake_omp.calculation.inputs.templates import write_published
from verification import real_surveys
from verification.chain import ROOT, Chain
from verification.fisheries import write_logbook_case

FISHERIES, WARNINGS_AIMED_AT = 20, 2
_SCALED = "update raw.{} set {} where {}"


def scale_stock(chain: Chain, factors: dict[int, float]) -> None:
    """Multiply every catch of hake in these years, as a real change in the stock would."""
    for year, factor in factors.items():
        rows = {
            "drags": f"year(drag_date) = {year}",
            "landings": f"landing_id in (select landing_id from raw.drags where year(drag_date) = {year})",
            "survey_catches": f"survey_id in (select survey_id from raw.survey_hauls where year = {year})",
        }
        for table, condition in rows.items():
            hake = [
                c
                for c in chain.con.table(f"raw.{table}").columns
                if c.startswith(("hake_", "landed_", "dne_", "catch_"))
            ]
            chain.change(_SCALED.format(table, ", ".join(f"{c} = {c} * {factor}" for c in hake), condition), table)


# Each is done to the fishery of write_logbook_case.
REAL_CHANGES: dict[str, Callable[[Chain], None]] = {
    "a collapse over three years": lambda chain: scale_stock(chain, {2012: 0.5, 2013: 0.2, 2014: 0.1}),
    "a collapse in one year": lambda chain: scale_stock(chain, {2013: 0.12, 2014: 0.12}),
    "a good year": lambda chain: scale_stock(chain, {2012: 2.5}),
    "a good year above the published thresholds": lambda chain: scale_stock(chain, {2009: 2.5}),
    "a new vessel": lambda chain: chain.change(
        "update raw.drags set vessel_code = 499 where year(drag_date) = 2013 and vessel_code = "
        "(select mode(vessel_code) from raw.drags where year(drag_date) = 2013)",
        "drags",
    ),
    "a huge haul": lambda chain: chain.change(
        "update raw.survey_catches set catch_kg = 21500 "
        "where survey_id = 'SIM-west-2010' and haul_id = '80' and species = 'paradoxus'",
        "survey_catches",
    ),
}


def _result(name: str, chain: Chain) -> tuple[str, list[str], Counter[str]]:
    stops = chain.stops()
    warnings = [] if stops else chain.warnings().check_name
    return name, stops, Counter(warnings)


def _simulated(job: int | str) -> tuple[str, list[str], Counter[str]]:
    with tempfile.TemporaryDirectory() as folder:
        chain = Chain(write_logbook_case(Path(folder), seed=job if isinstance(job, int) else 1978, size=0.1))
    if isinstance(job, str):
        REAL_CHANGES[job](chain)
    return _result(job if isinstance(job, str) else "clean", chain)


def _real() -> Iterator[tuple[str, list[str], Counter[str]]]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        yield _result("the published series of 2006", Chain(folder, procedure=write_published(folder, ROOT)))
    if not (reference := os.environ.get("HAKE_OMP_REFERENCE")):
        print("The real surveys are skipped: HAKE_OMP_REFERENCE is not set.")
        return
    for name, write in real_surveys.WRITERS.items():
        with tempfile.TemporaryDirectory() as scratch:
            write(Path(reference) / "real" / name, Path(scratch))
            yield _result(name, Chain(Path(scratch)))
    for name in real_surveys.AS_SAVED:
        yield _result(name, Chain(Path(reference) / "real" / name / "input"))


def study() -> bool:
    """Print the stops and the warnings. True if nothing is stopped, and a clean run averages few enough warnings."""
    with ProcessPoolExecutor(2) as pool:
        rows = [*pool.map(_simulated, [*range(1, FISHERIES + 1), *REAL_CHANGES]), *_real()]
    results = pd.DataFrame(rows, columns=["name", "stops", "checks"])
    results["warnings"] = results.checks.map(Counter.total)
    clean = results[results.name == "clean"]
    print(
        f"{len(clean)} clean SIMULATED fisheries: {clean.stops.map(bool).sum()} stopped. Warnings in a run: "
        f"{clean.warnings.mean():.1f} on average, and at most {clean.warnings.max()}."
    )
    for row in results.itertuples():
        if row.stops or row.name != "clean":
            print(
                f"  {row.name}: "
                + (
                    f"STOPPED by {row.stops[0]}"
                    if row.stops
                    else f"published; warnings: {row.warnings} {dict(row.checks) or ''}"
                )
            )
    return bool(not results.stops.map(bool).any() and clean.warnings.mean() <= WARNINGS_AIMED_AT)
