"""The small SIMULATED input folders that slips are planted in."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from hake_omp.extras.demo.cases import CASES
from hake_omp.extras.demo.input_folder import write_demo
from verification.chain import ROOT, Chain

# Later years have no published 99% thresholds, which would give some slips away, and they use the level term.
YEARS_LATER = 4


def write_logbook_case(folder: Path, seed: int = 1978, size: float = 0.05, has_faults: bool = True) -> Path:
    """Eight years of logbooks, 2006 to 2013, and surveys to 2014, for the TAC of 2015 under OMP-2010."""
    write_demo(folder, ROOT, size, replace(CASES["usual"], seed=seed, first_year=2002, has_faults=has_faults))
    for name in ("drags", "survey_hauls", "catch_history", "simulated_truth"):
        table = pd.read_csv(folder / f"{name}.csv", dtype=str)
        for column in table.columns.intersection(["year", "drag_date", "landing_date"]):
            table[column] = (table[column].str[:4].astype(int) + YEARS_LATER).astype(str) + table[column].str[4:]
        table.to_csv(folder / f"{name}.csv", index=False)
    (folder / "procedure.yml").write_text("name: simulated\nbased_on: omp_2010\n")
    return folder


def write_own_strata_case(folder: Path) -> Path:
    """The logbook case, with swept areas, the user's own strata, and a last survey on a gear of their own."""
    write_logbook_case(folder)
    hauls = pd.read_csv(folder / "survey_hauls.csv")
    hauls["swept_area_nm2"] = hauls.speed_knots * hauls.duration_min / 60 * hauls.net_width_m / 1852
    hauls.loc[hauls.year == hauls.year.max(), "gear"] = "borrowed"
    hauls.drop(columns=["speed_knots", "duration_min", "net_width_m"]).to_csv(folder / "survey_hauls.csv", index=False)
    Chain(folder).table("survey_depth_strata").to_csv(folder / "survey_strata.csv", index=False)
    (folder / "gear_calibration.csv").write_text(
        "gear,species,factor\nborrowed,paradoxus,0.95\nborrowed,capensis,0.8\n"
    )
    return folder


def write_index_case(folder: Path) -> Path:
    """The first case's own indices, supplied in place of its logbooks and hauls."""
    chain = Chain(write_logbook_case(folder))
    cpue = chain.table("cpue_index", "coast != 'combined'")[["year", "species", "coast", "cpue_kg_per_min"]]
    surveys = chain.table("survey_index")[["year", "coast", "season", "species", "gear", "biomass_t", "se_t"]]
    for name in ("drags", "landings", "survey_hauls", "survey_catches"):
        (folder / f"{name}.csv").unlink()
    cpue.to_csv(folder / "cpue_indices.csv", index=False)
    surveys.to_csv(folder / "survey_indices.csv", index=False)
    return folder
