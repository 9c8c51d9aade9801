"""What the calculation is given, and loading it into the `raw` schema. A build and `recalculate` start here."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import duckdb
import pyarrow as pa

from hake_omp.calculation.inputs.folder import load_folder
from hake_omp.calculation.own_procedure import load_procedure_file
from hake_omp.calculation.past_tables import create_past_tables
from hake_omp.calculation.procedures.choice import CANDIDATES, Choice, choose
from hake_omp.calculation.procedures.procedure_file import ProcedureFile
from hake_omp.calculation.settings import Settings, load_settings
from hake_omp.lib.dbt_files.models import Models
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.lib.reader.discover import is_simulated
from hake_omp.lib.reader.schema import input_tables
from hake_omp.lib.reader.tables import Loader
from hake_omp.lib.sql import cursor_of, literal


@dataclass(frozen=True)
class Given:
    """The checked settings, the procedure, the input folder if there is one, and the dbt project with its seeds."""

    settings: Settings
    choice: Choice
    folder: Path | None
    project: Path

    @classmethod
    def chosen(cls, folder: Path | None, overrides: Mapping[str, object], project: Path | None = None) -> "Given":
        """`overrides` are the settings that the user gave. The procedure gets its own name, even if it is a file."""
        project = project or project_dir()
        settings = load_settings(project, overrides)
        choice = choose(settings.procedure, project, folder)
        return cls(replace(settings, procedure=choice.file.name), choice, folder, project)

    @property
    def procedure(self) -> ProcedureFile:
        """The procedure in force."""
        return self.choice.file

    @property
    def is_demo(self) -> bool:
        """Whether the input folder is simulated."""
        return self.folder is not None and is_simulated(self.folder)


def read_inputs(
    con: duckdb.DuckDBPyConnection,
    given: Given,
    scratch: Path | None = None,
    side_branch: str | None = None,
    copy_folder: Path | None = None,
) -> Loader:
    """Fill `raw` with the input tables, the procedure and the settings. With no folder, the input tables are empty."""
    _configure_duckdb(con, given.settings)
    folder, options = given.folder, given.settings.read_options
    if folder:
        not_tables = given.choice.files | {
            path.resolve() for path in folder.glob("*") if path.name.lower() == CANDIDATES
        }
        loader = load_folder(con, folder, given.project, options, scratch, side_branch, not_tables, copy_folder)
    else:
        loader = Loader(con, options)
        for table in input_tables(given.project):
            loader.load(table, [])
    load_procedure_file(loader, given.procedure, given.project)
    _record_settings(con, given)
    create_past_tables(con)
    this_run = [str(given.project.resolve()), given.choice.is_default]
    con.execute("insert into raw.this_run (project, is_default_procedure) values (?, ?)", this_run)
    return loader


def note_procedure(loader: Loader, given: Given) -> None:
    """Add what the procedure means for this TAC's year. The inputs must be loaded, because they can give that year."""
    procedure, tac_year = given.procedure, tac_year_of(loader.con, given.project)
    for warning in procedure.warnings_for(tac_year, given.settings.schedule_year):
        place = procedure.path.name if procedure.path else procedure.name
        loader.notice(place, "procedure_file", warning.only_warning(not warning.remedies))
    fixed_t = procedure.procedure().fixed_tac(tac_year - 1) if tac_year else None
    loader.con.execute("update raw.this_run set fixed_previous_tac_t = ?", [fixed_t])


def tac_year_of(con: duckdb.DuckDBPyConnection, project: Path) -> int | None:
    """As the model run_settings finds it, for those who need it before dbt has built that model."""
    with cursor_of(con) as cursor:
        return Models(cursor, project, is_temporary=True).relation("run_settings").select("tac_year").fetchall()[0][0]


def _configure_duckdb(con: duckdb.DuckDBPyConnection, settings: Settings) -> None:
    """None of this changes a result."""
    con.execute(f"set memory_limit = {literal(settings.memory_limit)}")
    # Otherwise each thread holds five groups of rows, uncompressed, before it writes any.
    con.execute("set write_buffer_row_group_count = 1")
    # Trying run lengths on every column takes a quarter of the time to store a table, and saves little space.
    con.execute("set disabled_compression_methods = 'rle'")


def _record_settings(con: duckdb.DuckDBPyConnection, given: Given) -> None:
    about = {"is_demo": given.is_demo, "based_on": given.procedure.base, "procedure_sha256": given.procedure.sha256}
    con.register("settings_row", pa.Table.from_pylist([asdict(given.settings) | about]))
    con.execute("""
        create or replace table raw.settings as
        select * replace (
            cast(tac_year as integer) as tac_year,
            cast(label as varchar) as label,
            cast(procedure_sha256 as varchar) as procedure_sha256,
            cast(accepted_checks as varchar[]) as accepted_checks
        ) from settings_row
    """)
    con.unregister("settings_row")
