"""Procedure files, and made-up indices that run to recent years with surveys missing."""

import numpy as np
import pandas as pd
from support import ROOT

from hake_omp.calculation.procedures.procedure_file import read_procedure

TARGET_RULE = """\
name: target_rule
based_on: omp_2010
parameters:
  w: 0
  theta: 1
  a_t: {paradoxus: 110000, capensis: 35000}
  c_t: 0
  max_tac_t: 150000
series:
  west_cpue: {reference_years: [2015, 2017]}
  south_cpue: {reference_years: [2015, 2017]}
  west_survey: {reference_years: [2015, 2017]}
  south_survey: {reference_years: [2015, 2017], weight: {capensis: 0.5}}
"""
SOFT_FLOOR = """\
name: soft_floor
based_on: omp_2010
parameters: {j0: {paradoxus: 0.2, capensis: 0.3}, b_t: {paradoxus: 220000, capensis: 60000}, floor_t: 125000}
formula:
  by_species:
    unconstrained_t: b_t * (level - j0)
  total:
    mean_level: paradoxus.level
    min_tac_t: if(paradoxus.level < 0.75, 0, floor_t)
"""
GROWTH = {"west_cpue": 0.02, "south_cpue": 0.01, "west_survey": 0.03, "south_survey": -0.01}


def described(folder, text):
    (folder / "own.yml").write_text(text, encoding="utf-8")
    return read_procedure(folder / "own.yml", ROOT)


def write_recent(folder, last=2026):
    """Each index is 1 + GROWTH × (year − 2016) times a constant. The south survey misses 3 of the last 4 years."""
    folder.mkdir(exist_ok=True)
    grid = pd.MultiIndex.from_product(
        [range(2012, last + 1), ["paradoxus", "capensis"], ["west", "south"]], names=["year", "species", "coast"]
    ).to_frame(index=False)

    def shape(source):
        return 1 + (grid.coast + f"_{source}").map(GROWTH) * (grid.year - 2016)

    grid.assign(cpue_kg_per_min=5 * shape("cpue"))[grid.year < last].to_csv(folder / "cpue_indices.csv", index=False)
    surveys = grid.assign(
        season=np.where(grid.coast == "west", "summer", "autumn"), gear="new", biomass_t=2e5 * shape("survey")
    )
    missed = (grid.coast == "south") & grid.year.isin([last, last - 2, last - 3])
    surveys.assign(se_t=surveys.biomass_t / 5)[~missed].to_csv(folder / "survey_indices.csv", index=False)
    (folder / "catch_history.csv").write_text(
        f"year,tac_t,paradoxus_t,capensis_t\n{last - 1},140000,105000,35000\n{last},145000,,\n"
    )
    (folder / "procedure.yml").write_text(TARGET_RULE, encoding="utf-8")
    return folder


def target_rule_by_hand():
    """The TAC of 2027 before its limits. A mean over three years is the middle year's value."""
    west_cpue, south_cpue = 1 + 0.02 * (2024 - 2016), 1 + 0.01 * (2024 - 2016)
    west_survey, south_survey = 1 + 0.03 * (2025 - 2016), 1 - 0.01 * (2025 - 2016)
    paradoxus = (west_cpue + 0.75 * south_cpue + 0.5 * west_survey + 0.25 * south_survey) / 2.5
    capensis = (west_cpue + 0.75 * south_cpue + 0.5 * west_survey + 0.5 * south_survey) / 2.75
    return 110_000 + 60_000 * (paradoxus - 1) + 35_000 + 20_000 * (capensis - 1)
