"""The official calculation alone: dbt's own model files, run in memory. It has no review, and publishes nothing."""

import tempfile
from collections.abc import Collection, Mapping
from pathlib import Path

import duckdb
import pandas as pd

from hake_omp.calculation.given import Given, add_rows, read_inputs
from hake_omp.dbt_files.models import Models
from hake_omp.inputs.schema import input_tables
from hake_omp.inputs.tables import Loader

# The calculation's data tests that a user's own tables can fail, with each cause before its effects.
_TESTS_OF_INPUTS = (
    *("procedure_tables_are_whole", "exclusions_match_something", "gear_factors_agree"),
    *("one_survey_per_series_and_year", "glm_can_be_fitted", "tac_can_be_computed"),
)


class Calculation(Models):
    """Each model is built when it is first asked for, as in `table("tac_recommendation")`."""

    def __init__(self, given: Given, side_branches: Collection[str] = (), threads: int | None = None) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="hake-omp-")
        config = {"temp_directory": self._scratch.name, "autoinstall_known_extensions": "false"}
        super().__init__(
            duckdb.connect(config={**config, **({"threads": str(threads)} if threads else {})}), given.project
        )
        try:
            self.loader: Loader = read_inputs(self.con, given, Path(self._scratch.name), side_branches)
        except BaseException:
            self.close()
            raise

    def problems(self) -> list[str]:
        """Why a build would give no TAC from these tables. It is empty if there is nothing wrong."""
        return next(filter(None, (list(self.table(test).problem) for test in _TESTS_OF_INPUTS)), [])

    def close(self) -> None:
        """Free the memory, and remove any confidential rows that were spilled to the disk."""
        self.con.close()
        self._scratch.cleanup()


def calculate(
    given: Given,
    tables: Mapping[str, pd.DataFrame] | None = None,
    side_branches: Collection[str] = (),
    threads: int | None = None,
) -> Calculation:
    """Run the calculation on an input folder, on `tables`, or on both. The caller should close it.

    A table with an input's name adds its rows to that input. One with a model's name takes that model's place.
    """
    calculation = Calculation(given, side_branches, threads)
    inputs = {table.name for table in input_tables(given.project)}
    for name, rows in (tables or {}).items():
        if name in inputs:
            add_rows(calculation.con, name, rows, name)
        else:
            calculation.give(name, rows)
    return calculation
