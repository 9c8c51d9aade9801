"""`hake-omp check`."""

import multiprocessing
import os
import shutil
import tempfile
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import click

from hake_omp.cli.dbt_runner import build_selector
from hake_omp.cli.options import FOLDER, output_option, overrides, settings_options
from hake_omp.cli.reading import finish_publication
from hake_omp.errors import UserError, file_problem
from hake_omp.refresh import PAST_OF_CHECK
from hake_omp.refresh.console import allow_any_character


@click.command()
@click.option("--input", "input_folder", type=FOLDER, envvar="HAKE_OMP_INPUT", required=True, help="The input folder.")
@output_option
@settings_options
def check(
    input_folder: Path, output: Path, procedure: str | None, tac_year: int | None, assignments: tuple[str, ...]
) -> None:
    """Read and check an input folder, without fitting or publishing anything.

    If the output folder has earlier runs, the inputs are checked against them too. Nothing is written there.
    """
    from hake_omp.results.output_folder import Output

    finish_publication(Output(output))
    os.environ[PAST_OF_CHECK] = str(output.resolve())
    variables = overrides(assignments, procedure=procedure, tac_year=tac_year)
    if not input_folder.is_dir():
        raise UserError(f"The input folder {input_folder} does not exist.")
    scratch = Path(tempfile.mkdtemp(prefix="hake-omp-check-"))
    try:
        _check_in_own_process(input_folder, scratch, variables)
    finally:
        remove_scratch(scratch)


def _check_in_own_process(input_folder: Path, scratch: Path, variables: Mapping[str, object]) -> None:
    """dbt keeps its database open until its process ends, and Windows cannot remove an open file."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=allow_any_character) as pool:
        pool.submit(build_selector, "check", input_folder, scratch, variables).result()


def remove_scratch(scratch: Path) -> None:
    """The folder holds a copy of the inputs, so the user must know if it stays."""
    try:
        shutil.rmtree(scratch)
    except OSError as error:
        raise UserError(
            f"The temporary folder {scratch} could not be removed. {file_problem(error)} "
            "It holds a copy of your input data, which may be confidential: please delete it."
        ) from None
