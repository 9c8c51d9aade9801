"""The published run, as far as the lineage docs may show it: its tables, its parameters and its own code."""

import ast
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import duckdb
import pandas as pd

from hake_omp.calculation.tac.procedure import years_in_use
from hake_omp.lib.dbt_files.bundle import records, row, rows
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.report.disclosure.door import shareable
from hake_omp.report.disclosure.facts import Facts
from hake_omp.report.disclosure.row_counts import logbook_counts
from hake_omp.runs.formats.databases import complete_tables
from hake_omp.runs.history.archive import kept_bytes
from hake_omp.runs.history.code import code_changes, code_hashes, installed_code
from hake_omp.runs.history.faults import DamageError
from hake_omp.runs.history.ledger import kept_runs
from hake_omp.runs.history.setup import setup_of
from hake_omp.runs.results.output_folder import Output
from hake_omp.runs.results.published import open_published

Rows = list[dict[str, Any]]
_TABLES = (
    *("tac_recommendation", "tac_terms", "tac_by_species", "tac_series", "tac_history", "procedure_changes"),
    *("cpue_index", "cpue_strata", "glm_statistics", "nominal_cpue", "outlier_thresholds", "input_files"),
    *("survey_index", "survey_stratum_index", "survey_haul_audit", "survey_haul_influence"),
)
# The door gives neither of these, but makes drag_funnel from them.
_OF_THE_FUNNEL = ("drag_audit", "vessel_days")


class ThisRun:
    """`procedure` is its row of procedure_in_force, and `code` the hash of each file. Either is empty if not known."""

    shared: duckdb.DuckDBPyConnection

    def __init__(self, output: Output, con: duckdb.DuckDBPyConnection) -> None:
        self.output = output
        self.info = row(con.sql("from run_info"))
        self.record = next((run for run in kept_runs(output) if run.run_id == self.info["run_id"]), None)
        self.procedure: dict[str, Any] = {}
        self.code: dict[str, str] = {}
        if self.record:
            with suppress(DamageError):
                setup = setup_of(self.record)
                self.code = setup.code or {}
                if setup.procedure:
                    self.procedure = setup.procedure | {"schedule_year": setup.settings["schedule_year"]}
        self.todays_code = code_hashes(project_dir())
        self.code_changes = code_changes(self.code or None, self.todays_code)
        self.has_todays_code = self.code == self.todays_code

    def rows(self, query: str) -> Rows:
        """From the tables that may be shared. A run that was built with other code can lack a table or a column."""
        try:
            return rows(self.shared.sql(query))
        except (duckdb.CatalogException, duckdb.BinderException):
            if self.has_todays_code:
                raise
            return []

    def own_rows(self, seed: str) -> Rows:
        """Those that the procedure put in the place of a seed's. The record has none that name companies."""
        with suppress(DamageError):
            if self.record and self.record.has(f"own_{seed}"):
                return records(self.record.table(f"own_{seed}", as_text=True))
        return []

    def python_of(self, model: str) -> dict[str, str | None]:
        """The run's own text of a Python model, and of all that it imports from the package. None if it is lost."""
        names = [name for name in self.code if name.startswith("python_models/") and name.endswith(f"/{model}.py")]
        texts = {}
        for name in names:
            texts[name] = text = self._text_of(name)
            names += [one for one in dict.fromkeys(_imported(text or "")) if one in self.code and one not in names]
        return texts

    def _text_of(self, name: str) -> str | None:
        if self.code[name] == self.todays_code.get(name):
            return installed_code(project_dir())[name].decode()
        with suppress(DamageError):
            return kept_bytes(self.output, self.code[name], name).decode()
        return None


def _imported(text: str) -> Iterator[str]:
    """Each file that an import could mean."""
    for line in ast.walk(ast.parse(text)):
        if isinstance(line, ast.ImportFrom) and line.module:
            for module in (line.module, *(f"{line.module}.{one.name}" for one in line.names)):
                path = f"src/{module.replace('.', '/')}"
                yield from (f"{path}.py", f"{path}/__init__.py")


@contextmanager
def this_run(output: Output) -> Iterator[ThisRun | None]:
    """None if the folder has no results. Its tables include the run's seeds, and the one row of logbook_counts."""
    if not output.database.is_file():
        yield None
        return
    with open_published(output) as con:
        con.execute("set search_path = 'main,parameters'")
        complete_tables(con)
        run = ThisRun(output, con)
        _add_years_in_use(con, run)
        seeds = con.execute("select table_name from duckdb_tables() where schema_name = 'parameters'").fetchall()
        with shareable(con, only=[*_TABLES, *_OF_THE_FUNNEL, *(name for (name,) in seeds)]) as run.shared:
            run.shared.from_df(pd.DataFrame([logbook_counts(Facts(con))])).create("logbook_counts")
            yield run


def _add_years_in_use(con: duckdb.DuckDBPyConnection, run: ThisRun) -> None:
    """The door needs them, and they are not published. If the procedure is not known, any year may be in use."""
    if run.procedure:
        asked = {"tac_year": run.info["tac_year"], "is_tac_wanted": True}
        con.register("years_in_use", years_in_use(run.procedure | asked))
    else:
        con.register("years_in_use", con.sql("select 'cpue' as source, coast, year from cpue_index").to_arrow_table())
