"""The inputs, loaded as a build loads them, and dbt's own model files run on them in memory. Nothing is published."""

import tempfile
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from hake_omp.calculation.given import Given, read_inputs
from hake_omp.calculation.inputs.folder import BY_PRODUCT
from hake_omp.lib.dbt_files.bundle import row
from hake_omp.lib.dbt_files.models import RAW, Models
from hake_omp.lib.reader.tables import Loader, raw

LOGBOOKS = ("drags", "landings", *BY_PRODUCT)
INPUTS = {
    "cpue": (*LOGBOOKS, "cpue_indices"),
    "survey": ("survey_hauls", "survey_catches", "survey_strata", "survey_indices", "gear_calibration", "haul_limits"),
}
"""The input tables of each source of indices."""
_OF_ESTIMATES = ["year", "coast", "season", "species", "gear", "biomass_t", "se_t"]


def exclusions_in(source: str, index: pd.DataFrame) -> pd.DataFrame:
    """Rows of exclusions for the values that a published cpue_index or survey_index marks as excluded."""
    excluded = index[index.is_excluded.fillna(False).astype(bool)]
    series = {"series": excluded.coast + "_cpue"} if source == "cpue" else {"survey_id": excluded.survey_id}
    return excluded[["species", "year"]].assign(**series, reason="It is marked as excluded.")


class InMemory(Models):
    """Each model is built when it is first asked for. It passes no gate: for a result, use `recalculate`."""

    def __init__(self, given: Given, side_branch: str | None = None, threads: int | None = None) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="hake-omp-")
        config = {"temp_directory": self._scratch.name, "autoinstall_known_extensions": "false"}
        super().__init__(
            duckdb.connect(config={**config, **({"threads": str(threads)} if threads else {})}), given.project
        )
        try:
            self.loader: Loader = read_inputs(self.con, given, Path(self._scratch.name), side_branch)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Free the memory, and remove any confidential rows that were spilled to the disk."""
        self.con.close()
        self._scratch.cleanup()

    def add_rows(self, table: str, rows: pd.DataFrame, source: str) -> None:
        """Add rows that are already checked to an input table. Messages give `source` as their file."""
        self._insert(
            raw(table), rows.assign(source_file=source, source_line=range(2, len(rows) + 2), is_rejected=False)
        )
        self.con.execute(
            "insert into raw.input_files values (?, ?, null, null, ?, 0, null)", [table, source, len(rows)]
        )
        self.forget(RAW + table, RAW + "input_files")

    def copy_rows(self, source: duckdb.DuckDBPyConnection, table: str, where: str = "true") -> None:
        """Add rows of an input table that another connection has loaded."""
        self._insert(raw(table), source.sql(f"from {raw(table)} where {where}").to_arrow_table())
        files = source.sql("from raw.input_files where table_name = ?", params=[table])
        self._insert("raw.input_files", files.to_arrow_table())
        self.forget(RAW + table, RAW + "input_files")

    def use_index(self, source: str, index: pd.DataFrame) -> None:
        """Take a published cpue_index or survey_index in place of the inputs that it was calculated from."""
        for table in INPUTS[source]:
            self.con.execute(f"delete from {raw(table)}")
            self.forget(RAW + table)
        if source == "cpue":
            self.add_rows("cpue_indices", index[["year", "species", "coast", "cpue_kg_per_min"]], "cpue_index")
        else:
            columns = index.columns.intersection(self.relation("survey_totals").columns)
            self._insert("survey_totals", index[columns])
            self.give("survey_totals", self.con.table("survey_totals").to_arrow_table())
            # The checks look for a supplied estimate in its input table.
            self.add_rows("survey_indices", index[index.origin != "hauls"].filter(_OF_ESTIMATES), "survey_index")
        if "is_excluded" in index:
            self.add_rows("exclusions", exclusions_in(source, index), f"{source}_index")

    def use_rule(self, procedure: dict[str, Any]) -> None:
        """Take the control rule that a run recorded, as a row of procedure_in_force. Add catch_history first."""
        self.give("procedure_in_force", pa.Table.from_pylist([row(self.relation("procedure_in_force")) | procedure]))

    def _insert(self, table: str, rows: Any) -> None:
        self.con.register("added", rows)
        self.con.execute(f"insert into {table} by name from added")
        self.con.unregister("added")
