"""Running dbt on the packaged project, with everything that it writes kept outside the installation."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from hake_omp.cli.progress import Progress
from hake_omp.dbt_files.project import project_dir
from hake_omp.errors import UserError


def build_selector(selector: str, input_folder: Path | None, output: Path, variables: Mapping[str, object]) -> None:
    """`dbt build --selector`, with its progress and its closing message. It exits with 1 if anything failed."""
    with Progress() as progress:
        succeeded = run_dbt(["build", "--selector", selector], input_folder, output, variables, progress)
    # The findings of `check` are its result, whatever they are.
    click.echo(err=True)
    click.echo("\n".join(progress.messages), err=not succeeded and selector != "check")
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

    os.environ["HAKE_OMP_INPUT"] = str(input_folder.resolve()) if input_folder else ""
    os.environ["HAKE_OMP_OUTPUT"] = str(output.resolve())
    work = output.resolve() / ".work"
    work.mkdir(parents=True, exist_ok=True)
    places = {
        "project-dir": project or project_dir(),
        "profiles-dir": project_dir(),
        "target-path": work / "target",
        "log-path": work,
    }
    if "procedure" in variables and Path(str(variables["procedure"])).is_file():
        # dbt changes to the project's folder.
        variables = {**variables, "procedure": str(Path(str(variables["procedure"])).resolve())}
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
