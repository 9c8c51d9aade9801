"""`hake-omp standardise`."""

import warnings
from pathlib import Path

import click

from hake_omp.cli.options import FOLDER


@click.command()
@click.argument("data", type=click.Path(exists=True, path_type=Path))
@click.option("--model", type=click.Path(dir_okay=False, path_type=Path), required=True, help="The model, as YAML.")
@click.option("--output", type=FOLDER, required=True, help="A folder for the tables, plots and report.")
def standardise(data: Path, model: Path, output: Path) -> None:
    """Standardise any fishery's CPUE, from a file (or folder) of catch and effort."""
    click.echo("Reading and fitting", err=True)
    from hake_omp.any_fishery.standardisation.standardise import standardise as run_standardisation
    from hake_omp.any_fishery.verdicts import InputWarning

    with warnings.catch_warnings(action="ignore", category=InputWarning):
        result = run_standardisation(data, model, output)
    if result.is_simulated:
        click.echo("SIMULATED data, not a real fishery.")
    click.echo(
        result.index[["year", "cpue", "lower", "upper", "nominal"]].to_string(index=False, float_format="{:.4g}".format)
    )
    for line in [*result.kept_files, result.row_counts, *result.omissions]:
        click.echo(line)
    for warning in result.warnings:
        click.echo(f"Warning: {warning}")
    for acceptance in result.verdict.acceptances:
        click.echo(f"Accepted: {acceptance}")
    click.echo(result.finding)
    click.echo(f"Report: {output / 'report.html'}")
