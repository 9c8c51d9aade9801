"""Running dbt on the packaged project, with everything that it writes kept outside the installation."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import chdir
from pathlib import Path
from typing import Any

import click

from hake_omp.cli.progress import Progress
from hake_omp.extras import SIDE_BRANCHES
from hake_omp.lib.dbt_files.project import EXTRAS, annual_project, project_dir
from hake_omp.lib.errors import DISK_FULL, UserError, is_disk_full
from hake_omp.refresh import SETTINGS


def build_selector(selector: str, input_folder: Path | None, output: Path, variables: Mapping[str, object]) -> None:
    """`dbt build --selector`, with its progress and its closing message. It exits with 1 if anything failed."""
    require_good_settings(input_folder, variables)
    with Progress() as progress:
        project = project_dir() / EXTRAS if selector in SIDE_BRANCHES else project_dir()
        succeeded = run_dbt(["build", "--selector", selector], input_folder, output, variables, progress, project)
    click.echo(err=True)
    click.echo("\n".join(progress.messages), err=not succeeded)
    if not succeeded:
        raise SystemExit(1)


def build_quietly(input_folder: Path, output: Path, variables: Mapping[str, object], project: Path) -> str | None:
    """The annual refresh, with its progress but no closing message. Returns why it failed, if it did."""
    try:
        with Progress() as progress:
            succeeded = run_dbt(["build"], input_folder, output, variables, progress, project)
    except UserError as error:
        return str(error)
    return None if succeeded else "\n".join(progress.messages)


def require_good_settings(input_folder: Path | None, variables: Mapping[str, object]) -> None:
    """dbt takes seconds to start, so a wrong setting or procedure is refused before it does."""
    from hake_omp.calculation.given import Given

    Given.chosen(input_folder, variables)


def run_dbt(
    command: Sequence[str],
    input_folder: Path | None,
    output: Path,
    variables: Mapping[str, object],
    on_event: Callable[[Any], None] = lambda event: None,
    project: Path | None = None,
) -> bool:
    """Run a dbt command in this process, silently. Returns whether every node succeeded."""
    from dbt.cli.main import dbtRunner

    from hake_omp.cli.saved_parse import reusing_parse
    from hake_omp.runs.results.output_folder import Output

    place, project = Output(output.resolve()), project or project_dir()
    if "procedure" in variables and Path(str(variables["procedure"])).is_file():
        variables = {**variables, "procedure": str(Path(str(variables["procedure"])).resolve())}
    folder = str(input_folder.resolve()) if input_folder else ""
    # These are meant for the user's other dbt projects. One could name another profile, or leave out the tests.
    for name in [name for name in os.environ if name.startswith("DBT_")]:
        del os.environ[name]
    os.environ.update({"HAKE_OMP_INPUT": folder, "HAKE_OMP_OUTPUT": str(place.root), SETTINGS: json.dumps(variables)})
    target = place.work / "target"
    options = {
        "project-dir": project,
        "profiles-dir": project_dir(),
        "target": "in_memory" if "?" in str(place.root) else "command",
        "target-path": target,
        "log-path": place.work,
        "log-level": "none",
    }
    flags = [part for name, value in options.items() for part in (f"--{name}", str(value))]
    is_installed = annual_project(project) == project_dir()
    with place.locked(), reusing_parse(project, target, is_kept=is_installed), chdir(target):
        if command[0] == "build":
            place.empty_work_database()
            flags.append("--no-write-json")
        result = dbtRunner(callbacks=[on_event]).invoke([*command, *flags, "--no-version-check"])
    if isinstance(result.exception, KeyboardInterrupt):
        raise result.exception
    if result.exception:
        message = str(getattr(result.exception, "msg", result.exception))
        raise UserError(
            f"{DISK_FULL} See {place.status} for which results are there." if is_disk_full(message) else message
        )
    return bool(result.success)
