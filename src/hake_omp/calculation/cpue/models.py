"""The hake GLM, built from the procedure's seeds."""

from dataclasses import dataclass

import duckdb
import pandas as pd

from hake_omp.calculation.tac.names import SPECIES
from hake_omp.lib import glm
from hake_omp.lib.dbt_files.bundle import frame, row


def response(species: str) -> str:
    """The column of glm_days that holds the species' CPUE."""
    return f"{species}_kg_per_min"


@dataclass(frozen=True)
class HakeModel:
    """The model of both species, and whether its empty strata are interpolated."""

    model: glm.Model
    interpolates: bool

    @classmethod
    def from_refs(
        cls,
        glm_terms: duckdb.DuckDBPyRelation,
        index_strata: duckdb.DuckDBPyRelation,
        rules_in_force: duckdb.DuckDBPyRelation,
        run_settings: duckdb.DuckDBPyRelation,
    ) -> "HakeModel":
        """The procedure's own."""
        terms = frame(glm_terms).sort_values("position")
        columns, held = terms.term.str.split("^", regex=False).str[0], terms.standard.notna()
        model = glm.Model(
            responses=tuple(response(species) for species in SPECIES),
            time=terms.term[terms.kind == "time"].item(),
            terms=tuple(terms.term),
            covariates=tuple(columns[terms.kind == "covariate"].unique()),
            standard=dict(zip(columns[held], terms.standard[held], strict=True)),
            strata=frame(index_strata),
            group="coast",
            delta_fraction=row(rules_in_force)["delta_fraction"],
        )
        return cls(model, row(run_settings)["empty_stratum"] == "interpolate")

    def fit(self, days: pd.DataFrame, engine: str = "sparse") -> dict[str, glm.Fit]:
        """Each species' fit to rows of glm_days."""
        fits = glm.fit(self.model, days, engine)
        return {species: fits[response(species)] for species in SPECIES}

    def index(self, fit: glm.Fit) -> glm.Index:
        """A fit's index."""
        return glm.index(fit, interpolate=self.interpolates)
