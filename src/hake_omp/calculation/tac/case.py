"""Everything that a TAC is computed from."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import duckdb
import pandas as pd

from hake_omp.calculation.tac.measures import Observations
from hake_omp.calculation.tac.procedure import NoTacError, Procedure, SeriesKey, procedure_from_row
from hake_omp.calculation.tac.rule import Calculation, calculate_from_history
from hake_omp.calculation.tac.tables import plain
from hake_omp.lib.dbt_files.bundle import frame, row


@dataclass(frozen=True)
class Case:
    """`observed` is as the model tac_observations, and `history` as the input catch_history."""

    procedure: Procedure
    tac_year: int
    observed: pd.DataFrame
    history: pd.DataFrame

    @classmethod
    def from_refs(
        cls, in_force: duckdb.DuckDBPyRelation, observed: duckdb.DuckDBPyRelation, history: duckdb.DuckDBPyRelation
    ) -> "Case":
        """From the models procedure_in_force, tac_observations and stg_catch_history."""
        described = row(in_force)
        return cls(procedure_from_row(described), described["tac_year"], frame(observed), frame(history))

    @cached_property
    def observations(self) -> Observations:
        """The observed values, by series and year."""
        return Observations.from_table(self.observed)

    def years_used(self) -> dict[SeriesKey, set[int]]:
        """The years of each series that the rule looks at."""
        return {rule.key: self.procedure.years_used(rule, self.tac_year) for rule in self.procedure.series}

    def calculate(self, observations: Observations | None = None) -> Calculation:
        """Run the control rule, on these observations if they are given."""
        observations = replace(observations, excluded=self.observations.excluded) if observations else self.observations
        return calculate_from_history(self.procedure, self.tac_year, observations, self.history)

    def outcome(self) -> dict[str, Any]:
        """The TAC before and after the limits, or the reason that there is none."""
        try:
            total = plain(self.calculate().total)
        except NoTacError as error:
            return {"unconstrained_t": None, "tac_t": None, "binding_limit": None, "no_tac_reason": str(error)}
        return {name: total[name] for name in ("unconstrained_t", "tac_t", "binding_limit")} | {"no_tac_reason": None}
