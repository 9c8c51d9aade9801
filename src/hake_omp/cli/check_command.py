"""`hake-omp check`."""

from pathlib import Path

import click

from hake_omp.cli.options import FOLDER, overrides, settings_options


@click.command()
@click.option("--input", "input_folder", type=FOLDER, envvar="HAKE_OMP_INPUT", required=True, help="The input folder.")
@settings_options
def check(input_folder: Path, procedure: str | None, tac_year: int | None, assignments: tuple[str, ...]) -> None:
    """Read and check an input folder, without fitting or publishing anything."""
    from hake_omp.project import project_dir
    from hake_omp.quality.folder_check import check_folder
    from hake_omp.settings import load_settings

    settings = load_settings(project_dir(), overrides(assignments, procedure=procedure, tac_year=tac_year))
    click.echo(f"Reading {input_folder}", err=True)
    lines, errors = check_folder(input_folder, project_dir(), settings)
    click.echo("\n".join(lines))
    if errors:
        raise SystemExit(1)
