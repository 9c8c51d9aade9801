"""Running dbt on the packaged project, with everything that it writes kept outside the installation."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from hake_omp.errors import UserError
from hake_omp.project import project_dir


def run_dbt(
    command: Sequence[str],
    input_folder: Path | None,
    output: Path,
    variables: Mapping[str, object],
    on_event: Callable[[Any], None] = lambda event: None,
) -> bool:
    """Run a dbt command in this process, silently. Returns whether every node succeeded."""
    from dbt.cli.main import dbtRunner

    os.environ["HAKE_OMP_INPUT"] = str(input_folder.resolve()) if input_folder else ""
    os.environ["HAKE_OMP_OUTPUT"] = str(output.resolve())
    work = output.resolve() / ".work"
    work.mkdir(parents=True, exist_ok=True)
    places = {
        "project-dir": project_dir(),
        "profiles-dir": project_dir(),
        "target-path": work / "target",
        "log-path": work,
    }
    flags = [part for name, path in places.items() for part in (f"--{name}", str(path))]
    result = dbtRunner(callbacks=[on_event]).invoke(
        [
            *command,
            *flags,
            "--vars",
            json.dumps(variables),
            "--log-level",
            "none",
            "--no-version-check",
        ]
    )
    if isinstance(result.exception, KeyboardInterrupt):
        raise result.exception
    if result.exception:
        raise UserError(str(getattr(result.exception, "msg", result.exception)))
    return bool(result.success)
