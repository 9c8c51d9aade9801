"""The index under each scenario (Glazer and Butterworth 2009): the procedure's own model, with some parts changed."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from hake_omp.calculation.cpue.base import INDEX_COLUMNS
from hake_omp.calculation.cpue.days import days_to_fit
from hake_omp.calculation.cpue.models import HakeModel, response
from hake_omp.calculation.tac.names import SPECIES
from hake_omp.lib import glm
from hake_omp.lib.dbt_files.bundle import Tables
from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.families import fit_family
from hake_omp.lib.glm.model import MEDIAN
from hake_omp.review.cpue.split_effects import PER_METRE, moved_rates, refitted, shifted_days, slopes_per_metre

BASE, OWN_FLEET, EFFORT_FACTOR = "base", "listed", "effort_step"
# Scenarios that agree in these differ only in what they sum, and share a fit.
_FIT_SETTINGS = ["family", "drops_zeros", "delta_fraction", "effort_step_min"]


def run_scenarios(
    own: HakeModel,
    scenarios: pd.DataFrame,
    strata: pd.DataFrame,
    glm_days: duckdb.DuckDBPyRelation,
    fleet_glm_days: duckdb.DuckDBPyRelation,
    split_days: duckdb.DuckDBPyRelation,
) -> Tables:
    """Every row of scenarios_in_force but the base. One that cannot be fitted is in `problems`, and stops nothing."""
    indices: list[pd.DataFrame] = []
    problems, split_slopes = [], pd.DataFrame()
    for fleet, of_fleet in scenarios[scenarios.scenario != BASE].groupby("fleet"):
        is_of_fleet = duckdb.ColumnExpression("fleet") == duckdb.ConstantExpression(fleet)
        days = days_to_fit(
            glm_days if fleet == OWN_FLEET else fleet_glm_days.filter(is_of_fleet).select(*glm_days.columns)
        )
        if days.empty:
            continue
        if fleet == OWN_FLEET:
            of_split, split_slopes = _split_scenarios(own, of_fleet.scenario[of_fleet.moves_split], days, split_days)
            indices += of_split
        for (family, *_, step_min), alike in of_fleet[~of_fleet.moves_split].groupby(_FIT_SETTINGS, dropna=False):
            variants = {one.scenario: _variant(own, one, strata) for one in alike.itertuples()}
            try:
                indices += [
                    index.table.assign(scenario=name, species=species)
                    for name, species, index in _indices(variants, _with_effort_steps(days, step_min), family)
                ]
            except UserError as error:
                problems += [(name, str(error)) for name in variants]
    index = pd.concat(indices).rename(columns=INDEX_COLUMNS) if indices else pd.DataFrame({"scenario": []})
    is_reading = index.scenario.isin(scenarios.scenario[scenarios.is_reading])
    return {
        "index": index[~is_reading],
        "reading_index": index[is_reading],
        "split_slopes": split_slopes,
        "problems": pd.DataFrame(problems, columns=["scenario", "problem"]),
    }


def _split_scenarios(
    own: HakeModel, names: pd.Series, days: pd.DataFrame, split_days: duckdb.DuckDBPyRelation
) -> tuple[list[pd.DataFrame], pd.DataFrame]:
    """Their indices, and the index's slopes against a shift. They differ from the base only in their responses."""
    try:
        fits, moved = own.fit(days), days_to_fit(split_days)
    except UserError:
        # The base has no fit either, and its own test says why.
        return [], pd.DataFrame()
    indices = [
        own.index(fit).table.assign(scenario=name, species=species)
        for name in names
        for species, fit in refitted(fits, shifted_days(days, moved_rates(days, moved, name))).items()
    ]
    return indices, slopes_per_metre(own, fits, days, moved_rates(days, moved, PER_METRE))


def _variant(own: HakeModel, scenario: Any, strata: pd.DataFrame) -> HakeModel:
    extra = {EFFORT_FACTOR: MEDIAN} if pd.notna(scenario.effort_step_min) else {}
    model = replace(
        own.model,
        terms=(*own.model.terms, *extra),
        standard={**own.model.standard, **extra},
        strata=strata[strata.scenario == scenario.scenario].drop(columns="scenario").reset_index(drop=True),
        delta_fraction=float(scenario.delta_fraction),
        drops_zeros=bool(scenario.drops_zeros),
    )
    return HakeModel(model, bool(scenario.interpolates))


def _with_effort_steps(days: pd.DataFrame, step_min: float) -> pd.DataFrame:
    """Like the depth bands, a step includes its upper bound."""
    if pd.isna(step_min):
        return days
    return days.assign(**{EFFORT_FACTOR: np.ceil((days.effort_min / step_min).round(9)).astype(int)})


def _indices(variants: dict[str, HakeModel], days: pd.DataFrame, family: str) -> Iterator[tuple[str, str, glm.Index]]:
    if family == "lognormal":
        for species, fit in next(iter(variants.values())).fit(days).items():
            for name, variant in variants.items():
                yield name, species, variant.index(replace(fit, model=variant.model))
        return
    # As in the papers, each day has the same weight.
    rows = days.assign(one_minute=1.0)
    for species in SPECIES:
        for name, variant in variants.items():
            model = replace(variant.model, responses=(response(species),))
            yield (
                name,
                species,
                fit_family(model, rows, family, response(species), "one_minute", variant.interpolates).index,
            )
