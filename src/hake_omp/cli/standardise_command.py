"""`hake-omp standardise`."""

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
    from hake_omp.standardisation.standardise import standardise as run_standardisation

    result = run_standardisation(data, model, output)
    if result.is_simulated:
        click.echo("SIMULATED data, not a real fishery.")
    click.echo(
        result.index[["year", "cpue", "lower", "upper", "nominal"]].to_string(index=False, float_format="{:.4g}".format)
    )
    warnings = [
        f"{row.year} is empty: {row.empty_reason}." for row in result.index.dropna(subset="empty_reason").itertuples()
    ]
    warnings += [f"{row.year} has {row.flag}." for row in result.index.dropna(subset="flag").itertuples()]
    if result.rows_left_out:
        reasons = result.tables["exclusion_summary"].fillna({"column_name": ""}).itertuples()
        counts = "".join(f"\n  {row.rows:,}: {f'{row.column_name} {row.reason}'.strip()}" for row in reasons)
        warnings.append(f"Rows left out (see excluded_rows.csv): {result.rows_left_out:,}.{counts}")
    failed = result.tables["fit_checks"].query("status == 'failed'")
    warnings += [f"{row.measures} is {row.observed:.3g}. {row.remedy}" for row in failed.itertuples()]
    for warning in [*result.notices, *warnings]:
        click.echo(f"Warning: {warning}")
    click.echo(f"Report: {output / 'report.html'}")
