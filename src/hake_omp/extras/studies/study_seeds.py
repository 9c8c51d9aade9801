"""Turning the seeds' rows into the engine's models."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.lib import glm
from hake_omp.lib.errors import UserError, did_you_mean
from hake_omp.lib.glm.model import Borrowing

RESPONSE, CATCH, EFFORT = "cpue", "catch_kg", "effort"
VESSEL, NOZZLE, BYCATCH = "vessel_code", "nozzle", "bycatch_kg_per_min"


@dataclass(frozen=True)
class Limits:
    """When an iteration stops."""

    max_iterations: int
    tolerance: float

    @classmethod
    def of(cls, iteration_limits: pd.DataFrame, procedure: str) -> "Limits":
        """One procedure's row of the seed."""
        found = iteration_limits.set_index("procedure_name").loc[procedure]
        return cls(int(found.max_iterations), float(found.tolerance))


@dataclass(frozen=True)
class StudySeeds:
    """The seeds that describe the studies. Each field is named after its seed."""

    study_catalogue: pd.DataFrame
    study_terms: pd.DataFrame
    borrowed_cells: pd.DataFrame
    bycatch_runs: pd.DataFrame
    delta_fractions: pd.DataFrame
    error_models: pd.DataFrame
    iteration_limits: pd.DataFrame
    study_variants: pd.DataFrame
    forced_runs: pd.DataFrame

    def varied(self, base: glm.Model, variant: Mapping[str, Any], also_without: Collection[str] = ()) -> glm.Model:
        """The model of one row of study_variants, with the base's strata and borrowings."""
        terms, extras = (self.study_terms[self.study_terms.model == name] for name in (variant["model"], "extras"))
        without, adding = ((variant[key] or "").split() for key in ("without", "adding"))
        known = [*terms.term, *extras.term]
        for term in [*without, *(term for term in adding if ":" not in term)]:
            if term not in known:
                raise UserError(f"study_variants names {term}, which study_terms lacks.{did_you_mean(term, known)}")
        added = (
            pd.DataFrame({"term": adding}, dtype=str)
            .merge(extras, how="left")
            .assign(position=1000 + np.arange(len(adding)))
        )
        model = describe(pd.concat([terms[~terms.term.isin([*without, *also_without])], added]))
        fraction = base.delta_fraction if variant["delta_fraction"] is None else variant["delta_fraction"]
        return replace(model, strata=base.strata, delta_fraction=fraction, borrowings=base.borrowings)

    def model(self, study: Any, strata: pd.DataFrame) -> glm.Model:
        """The model of one row of the catalogue."""
        borrowings = tuple(
            Borrowing(
                cell={row.factor: row.level, row.within_factor: row.within_level},
                donor={row.factor: row.donor_level},
                reference={row.within_factor: row.reference_level},
            )
            for row in self.borrowed_cells[self.borrowed_cells.study == study.study].itertuples()
        )
        model = describe(self.study_terms[self.study_terms.model == study.model])
        return replace(model, strata=strata, delta_fraction=float(study.delta_fraction), borrowings=borrowings)


def describe(terms: pd.DataFrame) -> glm.Model:
    """ln(cpue) on the terms. Time is a factor if its kind is `time`, and a covariate if it is `trend`."""
    terms = terms.sort_values("position")
    columns = terms.term.str.split("^", regex=False).str[0]
    times, held = terms.term[terms.kind.isin(["time", "trend"])], terms.standard.notna()
    if len(times) != 1:
        raise UserError(f"A model needs exactly one term of kind time or trend, not {len(times)}.")
    return glm.Model(
        responses=(RESPONSE,),
        time=times.item(),
        terms=tuple(terms.term),
        covariates=tuple(columns[terms.kind.isin(["covariate", "trend"])].unique()),
        standard=dict(zip(columns[held], terms.standard[held], strict=True)),
    )


def check_columns(model: glm.Model, data: pd.DataFrame) -> None:
    """Refuse a term that names no column of the data."""
    for term in model.parsed_terms():
        for column in (*term.factors, *dict(term.powers)):
            if column not in data:
                raise UserError(f"The data have no column {column}.{did_you_mean(column, data.columns)}")
