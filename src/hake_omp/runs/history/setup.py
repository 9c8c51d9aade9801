"""How a run was set up: its procedure, settings, seeds, software and input files. All are known at its start."""

from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cached_property, partial
from typing import Any

import duckdb

from hake_omp.calculation.given import Given
from hake_omp.calculation.procedures.shipped import EDITED, Summaries, index_seeds
from hake_omp.calculation.tac.procedure import Procedure, procedure_from_row
from hake_omp.lib.dbt_files.bundle import rows
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.runs.formats.records import todays_procedure
from hake_omp.runs.formats.seeds import todays_index_seeds
from hake_omp.runs.history.code import CODE_FILES, code_hashes, installed_software
from hake_omp.runs.history.faults import DamageError
from hake_omp.runs.history.fingerprints import seeds_sha256
from hake_omp.runs.history.kept_seeds import kept_seeds
from hake_omp.runs.history.runs import KeptRun


@dataclass(frozen=True)
class Setup:
    """`procedure` is a row in the form of procedure_in_force. It is None if a kept run's cannot be made again.

    `inputs` has the hashes of each table's files, and `code` the hash of each file of the code. `index_seeds` and
    `code` are None if they are not known. `seeds_sha256` is of all the seeds together.
    """

    procedure: dict[str, Any] | None
    based_on: str
    settings: dict[str, Any]
    software: dict[str, str]
    inputs: dict[str, list[str]]
    seeds_sha256: str
    index_seeds: Summaries | None
    code: dict[str, str] | None = None

    @property
    def name(self) -> str:
        """The procedure's name, as it would be if no seed were edited. Edits are compared by their values."""
        return str(self.settings["procedure"]).removesuffix(EDITED)

    @cached_property
    def rule(self) -> Procedure | None:
        """The procedure, as the control rule takes it."""
        if self.procedure is None:
            return None
        return procedure_from_row(self.procedure | {"schedule_year": self.settings["schedule_year"]})

    @cached_property
    def has_todays_code(self) -> bool:
        """Whether the code and the libraries that are installed now are the run's own."""
        return self.software == installed_software() and self.code == code_hashes(project_dir())


def setup_of_inputs(con: duckdb.DuckDBPyConnection, given: Given) -> Setup:
    """That of a new run, whose inputs are loaded."""
    return Setup(
        procedure=given.procedure.row,
        based_on=given.procedure.base,
        settings=asdict(given.settings),
        software=installed_software(),
        inputs=hashes_by_table(rows(con.sql("from raw.input_files"))),
        seeds_sha256=seeds_sha256(given.project),
        index_seeds=index_seeds(given.project, given.procedure.row["logbook_version"]),
        code=code_hashes(given.project),
    )


def hashes_by_table(files: list[dict[str, Any]]) -> dict[str, list[str]]:
    """From rows of input_files. An empty template is no input, but one whose count is withheld is."""
    tables = sorted({file["table_name"] for file in files if file["rows_read"] != 0})
    return {name: sorted({file["sha256"] for file in files if file["table_name"] == name}) for name in tables}


def setup_of(run: KeptRun) -> Setup:
    """From the run's record."""
    manifest = run.manifest
    with run.reading():
        procedure, seeds = todays_procedure(run), None
        if procedure:
            seeds = todays_index_seeds(manifest, procedure["logbook_version"], partial(kept_seeds, run))
        return Setup(
            procedure=procedure,
            based_on=manifest["based_on"],
            settings=manifest["settings"],
            software=manifest["software"],
            inputs=hashes_by_table(manifest["inputs"]),
            seeds_sha256=manifest["seeds_sha256"],
            index_seeds=seeds,
            code=code_of(run),
        )


def code_of(run: KeptRun) -> dict[str, str] | None:
    """The hash of each file of the run's code, if it was recorded and can be trusted."""
    with suppress(DamageError):
        if run.has(CODE_FILES):
            files = run.table(CODE_FILES, as_text=True)
            return dict(zip(files.name, files.sha256, strict=True))
    return None
