"""How a run was set up: its procedure, settings, seeds, software and input files. All are known at its start."""

import json
import platform
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version
from typing import Any

from hake_omp.dbt_files.project import project_dir
from hake_omp.errors import UserError
from hake_omp.history.runs import PROCEDURE_IN_FORCE, KeptRun
from hake_omp.procedures.procedure_file import built_in, parse_procedure
from hake_omp.tac.procedure import Procedure, procedure_from_row

_SOFTWARE = (
    *("hake-omp", "dbt-core", "dbt-duckdb", "duckdb"),
    *("numpy", "scipy", "pandas", "statsmodels", "great-expectations"),
)


@dataclass(frozen=True)
class Setup:
    """`procedure` is a row in the form of procedure_in_force. It is None if an old run's cannot be made again.

    `inputs` has the hashes of each table's files. `index_seeds` has the hash of each seed that the indices rest on;
    format 1 has only `seeds_sha256`, of all the seeds together.
    """

    procedure: dict[str, Any] | None
    based_on: str
    settings: dict[str, Any]
    software: dict[str, str]
    inputs: dict[str, list[str]]
    seeds_sha256: str
    index_seeds: dict[str, str] | None

    @cached_property
    def rule(self) -> Procedure | None:
        """The procedure, as the control rule takes it."""
        if self.procedure is None:
            return None
        return procedure_from_row(self.procedure | {"schedule_year": self.settings["schedule_year"]})


def installed_software() -> dict[str, str]:
    """The versions that can bear on a result."""
    return {"python": platform.python_version(), **{name: version(name) for name in _SOFTWARE}}


def hashes_by_table(files: list[dict[str, Any]]) -> dict[str, list[str]]:
    """From rows of input_files. An empty template is no input."""
    tables = sorted({file["table_name"] for file in files if file["rows_read"]})
    return {name: sorted({file["sha256"] for file in files if file["table_name"] == name}) for name in tables}


def setup_of(run: KeptRun) -> Setup:
    """From the run's record."""
    manifest = run.manifest
    with run.reading():
        inputs = hashes_by_table(manifest["inputs"])
        settings = _settings_of_1_0("drags" in inputs) | manifest["settings"]
        return Setup(
            procedure=_procedure_of(run, settings["procedure"]),
            based_on=manifest.get("based_on", settings["procedure"]),
            settings=settings,
            software=manifest["software"],
            inputs=inputs,
            seeds_sha256=manifest["seeds_sha256"],
            index_seeds=manifest.get("index_seeds"),
        )


def _settings_of_1_0(has_logbooks: bool) -> dict[str, str]:
    """Release 1.0.0 had neither setting. It drew the coasts by Division, which matters only to logbooks."""
    return {"coast_boundary": "division" if has_logbooks else "browns_bank", "schedule_year": "current"}


def _procedure_of(run: KeptRun, name: str) -> dict[str, Any] | None:
    """Format 1 kept only the name or the user's file, so the rest is taken from today's seeds."""
    if run.is_sealed:
        return json.loads((run.folder / PROCEDURE_IN_FORCE).read_text(encoding="utf-8"))
    path = run.folder / "procedure.yml"
    if not path.is_file():
        known = built_in(project_dir())
        return known[name].row if name in known else None
    try:
        file = parse_procedure(path.read_bytes(), path, project_dir(), with_tables=False)
    except UserError:
        return None
    return file.row | {"procedure": name} if file else None
