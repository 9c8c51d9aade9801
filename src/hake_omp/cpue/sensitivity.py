"""The index under each scenario (Glazer and Butterworth 2009)."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from hake_omp.cpue.base import INDEX_COLUMNS
from hake_omp.cpue.models import BASE, HakeModels
from hake_omp.dbt_files.bundle import Tables
from hake_omp.errors import UserError
from hake_omp.tac.names import SPECIES

# Scenarios that agree in these differ only in what they sum, and share a fit.
_FIT_SETTINGS = ["family", "drops_zeros", "delta_fraction", "effort_step_min"]


def run_scenarios(models: HakeModels, days_of: Callable[[str], pd.DataFrame]) -> Tables:
    """Every scenario but the base. One that cannot be fitted is listed in `problems`, and stops nothing."""
    indices, problems = [], []
    for fleet, of_fleet in models.scenarios[models.scenarios.scenario != BASE].groupby("fleet"):
        days = days_of(str(fleet))
        if days.empty:
            continue
        for _, alike in of_fleet.groupby(_FIT_SETTINGS, dropna=False):
            try:
                indices += _indices(models, days, list(alike.scenario))
            except UserError as error:
                problems += [(name, str(error)) for name in alike.scenario]
    index = pd.concat(indices).rename(columns=INDEX_COLUMNS) if indices else pd.DataFrame({"scenario": []})
    is_reading = index.scenario.isin(models.scenarios.scenario[models.scenarios.is_reading])
    return {
        "index": index[~is_reading],
        "reading_index": index[is_reading],
        "problems": pd.DataFrame(problems, columns=["scenario", "problem"]),
    }


def _indices(models: HakeModels, days: pd.DataFrame, names: list[str]) -> list[pd.DataFrame]:
    if models.scenario(names[0]).family != "lognormal":
        return [
            models.family_index(days, name, species).table.assign(scenario=name, species=species)
            for species in SPECIES
            for name in names
        ]
    return [
        models.index(replace(fit, model=models.model(name)), name).table.assign(scenario=name, species=species)
        for species, fit in models.fit(days, names[0]).items()
        for name in names
    ]
