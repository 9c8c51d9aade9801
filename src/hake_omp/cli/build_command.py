"""`hake-omp build`, `studies` and `trials`: each is `dbt build` with a selector."""

from pathlib import Path
from typing import Any

import click

from hake_omp.cli.dbt_runner import build_selector
from hake_omp.cli.options import FOLDER, Command, output_option, overrides, settings_options


def _build_options(command: Command) -> Command:
    help_text = "Default: a simulated demonstration."
    input_option = click.option("--input", "input_folder", type=FOLDER, envvar="HAKE_OMP_INPUT", help=help_text)
    return input_option(output_option(settings_options(command)))


def _run(selector: str, input_folder: Path | None, output: Path, assignments: tuple[str, ...], **named: Any) -> None:
    build_selector(selector, input_folder, output, overrides(assignments, **named))


@click.command()
@_build_options
@click.option("--studies", "is_studies", is_flag=True, help="The same as `hake-omp studies`.")
def build(is_studies: bool, **options: Any) -> None:
    """Run the annual refresh, and publish it if every test passes."""
    _run("studies" if is_studies else "refresh", **options)


@click.command()
@_build_options
def studies(**options: Any) -> None:
    """Fit the thesis's hake and rock lobster models. They never alter the TAC."""
    _run("studies", **options)


@click.command()
@_build_options
def trials(**options: Any) -> None:
    """Update the assessment, and try each candidate procedure in closed loop. It never alters the TAC."""
    _run("trials", **options)
