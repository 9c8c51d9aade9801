"""A dbt build, as its Python models see it when they calculate it again with a change."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from hake_omp.calculation.gate import Stop
from hake_omp.calculation.given import Given
from hake_omp.calculation.settings import of_the_method
from hake_omp.lib.dbt_files.bundle import row

Relation = duckdb.DuckDBPyRelation


@dataclass(frozen=True)
class Built:
    """`con` is to its database, whose schema `raw` has its inputs. `given` has its settings and seeds, but no folder.

    `procedure` is its row of procedure_in_force. `errors` has the keys of the errors that it accepted.
    """

    con: duckdb.DuckDBPyConnection
    given: Given
    procedure: dict[str, Any]
    errors: Collection[str]

    @classmethod
    def from_refs(
        cls, con: duckdb.DuckDBPyConnection, this_run: Relation, settings: Relation, rule: Relation, findings: Relation
    ) -> "Built":
        """From the source this_run, and the models run_settings, procedure_in_force and findings."""
        own = row(settings)
        chosen = of_the_method(own) | {"procedure": own["based_on"], "tac_year": own["tac_year"]}
        errors = findings.filter("severity = 'error' and status = 'accepted'").select("finding_key").fetchall()
        return cls(
            con, Given.chosen(None, chosen, Path(row(this_run)["project"])), row(rule), {key for (key,) in errors}
        )

    def allows(self, stop: Stop) -> bool:
        """Whether the build has already answered for this stop."""
        return stop.key in self.errors or stop.is_idle_exclusion
