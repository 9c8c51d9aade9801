"""`hake-omp check`."""

import tempfile
from pathlib import Path

import click

from hake_omp.cli.dbt_runner import build_selector
from hake_omp.cli.options import FOLDER, overrides, settings_options
from hake_omp.errors import UserError


@click.command()
@click.option("--input", "input_folder", type=FOLDER, envvar="HAKE_OMP_INPUT", required=True, help="The input folder.")
@settings_options
def check(input_folder: Path, procedure: str | None, tac_year: int | None, assignments: tuple[str, ...]) -> None:
    """Read and check an input folder, without fitting or publishing anything."""
    variables = overrides(assignments, procedure=procedure, tac_year=tac_year)
    if not input_folder.is_dir():
        raise UserError(f"The input folder {input_folder} does not exist.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        build_selector("check", input_folder, Path(scratch), variables)
