"""The hake GLM under each scenario, built from the seeds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from hake_omp import glm
from hake_omp.dbt_files.bundle import frame, row
from hake_omp.glm.families import fit_family
from hake_omp.glm.model import MEDIAN
from hake_omp.tac.procedure import SPECIES

BASE = "base"
EFFORT_FACTOR = "effort_step"


def response(species: str) -> str:
    """The column of glm_days that holds the species' CPUE."""
    return f"{species}_kg_per_min"


def _with_effort_steps(days: pd.DataFrame, step_min: float) -> pd.DataFrame:
    """Like the depth bands, a step includes its upper bound."""
    if pd.isna(step_min):
        return days
    return days.assign(**{EFFORT_FACTOR: np.ceil((days.effort_min / step_min).round(9)).astype(int)})


@dataclass(frozen=True)
class HakeModels:
    """The seed glm_terms, the models scenarios_in_force and scenario_strata, and the build's settings."""

    terms: pd.DataFrame
    scenarios: pd.DataFrame
    strata: pd.DataFrame
    settings: Mapping[str, Any]

    @classmethod
    def from_refs(cls, tables: Iterable[duckdb.DuckDBPyRelation], settings: duckdb.DuckDBPyRelation) -> "HakeModels":
        """From dbt's refs, in the order of the fields."""
        terms, scenarios, strata = map(frame, tables)
        return cls(terms, scenarios, strata, row(settings))

    def scenario(self, name: str) -> Any:
        """The scenario's row."""
        return self.scenarios.set_index("scenario").loc[name]

    def model(self, name: str = BASE) -> glm.Model:
        """The scenario's model of both species."""
        scenario, terms = self.scenario(name), self.terms.sort_values("position")
        columns = terms.term.str.split("^", regex=False).str[0]
        held = terms.standard.notna()
        extra = {EFFORT_FACTOR: MEDIAN} if pd.notna(scenario.effort_step_min) else {}
        return glm.Model(
            responses=tuple(response(species) for species in SPECIES),
            time=terms.term[terms.kind == "time"].item(),
            terms=(*terms.term, *extra),
            covariates=tuple(columns[terms.kind == "covariate"].unique()),
            standard=dict(zip(columns[held], terms.standard[held], strict=True)) | extra,
            strata=self.strata[self.strata.scenario == name].drop(columns="scenario").reset_index(drop=True),
            group="coast",
            delta_fraction=float(scenario.delta_fraction),
            drops_zeros=bool(scenario.drops_zeros),
        )

    def fit(self, days: pd.DataFrame, name: str = BASE, engine: str = "sparse") -> dict[str, glm.Fit]:
        """Each species' fit to the days of the scenario's fleet."""
        fits = glm.fit(self.model(name), _with_effort_steps(days, self.scenario(name).effort_step_min), engine)
        return {species: fits[response(species)] for species in SPECIES}

    def family_index(self, days: pd.DataFrame, name: str, species: str) -> glm.Index:
        """The index of a scenario whose family is not the lognormal. As in the papers, each day has the same weight."""
        scenario, model = self.scenario(name), replace(self.model(name), responses=(response(species),))
        rows = _with_effort_steps(days, scenario.effort_step_min).assign(one_minute=1.0)
        return fit_family(
            model, rows, scenario.family, response(species), "one_minute", bool(scenario.interpolates)
        ).index

    def index(self, fit: glm.Fit, name: str = BASE) -> glm.Index:
        """A fit's index, with empty strata treated as the scenario says."""
        return glm.index(fit, interpolate=bool(self.scenario(name).interpolates))
