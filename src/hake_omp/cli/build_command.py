"""`hake-omp build`."""

from pathlib import Path

import click

from hake_omp.cli.dbt_runner import build_selector
from hake_omp.cli.options import FOLDER, output_option, overrides, settings_options


@click.command()
@click.option(
    "--input",
    "input_folder",
    type=FOLDER,
    envvar="HAKE_OMP_INPUT",
    help="Default: a simulated demonstration.",
)
@output_option
@settings_options
@click.option("--studies", is_flag=True, help="Build the thesis's studies, in place of the annual refresh.")
def build(
    input_folder: Path | None,
    output: Path,
    procedure: str | None,
    tac_year: int | None,
    assignments: tuple[str, ...],
    studies: bool,
) -> None:
    """Run the annual refresh, and publish it if every test passes."""
    variables = overrides(assignments, procedure=procedure, tac_year=tac_year)
    build_selector("studies" if studies else "refresh", input_folder, output, variables)
