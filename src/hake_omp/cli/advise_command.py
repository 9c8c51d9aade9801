"""`hake-omp advise`."""

import warnings
from pathlib import Path

import click

from hake_omp.any_fishery import advice
from hake_omp.cli.options import FOLDER
from hake_omp.lib.errors import listing

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_EXAMPLES = {path.stem: path for path in sorted(Path(advice.__file__).with_name("examples").glob("*.yml"))}


def _print_example(context: click.Context, _option: click.Parameter, name: str | None) -> None:
    if name:
        click.echo(_EXAMPLES[name].read_text(encoding="utf-8"), nl=False)
        context.exit()


@click.command()
@click.argument("data", type=_FILE)
@click.option("--procedure", type=_FILE, required=True, help="The formula, as YAML.")
@click.option("--year", type=int, required=True, help="The year of the advice. It is Y in the formula.")
@click.option("--output", type=FOLDER, default="advice", show_default=True, help="A folder for the results.")
@click.option("--decimal-mark", type=click.Choice(["point", "comma"]), help="Only if the data leave it in doubt.")
@click.option(
    "--example",
    type=click.Choice(list(_EXAMPLES)),
    is_eager=True,
    expose_value=False,
    callback=_print_example,
    help="Print an example procedure file, and stop.",
)
def advise(data: Path, procedure: Path, year: int, output: Path, decimal_mark: str | None) -> None:
    """Give catch advice for any stock, from a formula and a table of years and series."""
    from hake_omp.any_fishery.advice.advise import advise as apply_formula
    from hake_omp.any_fishery.verdicts import InputWarning

    # They are printed below, after the advice.
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        result = apply_formula(data, procedure, year, output, decimal_mark or "auto")
    if result.data.is_simulated:
        click.echo("SIMULATED data, not a real fishery.")
    click.echo(f"{result.sentence}\n")
    width = max(map(len, result.rule.formula.terms))
    for term in result.terms.itertuples():
        value = f"{term.value:.7g}" if isinstance(term.working, str) else "no value"
        click.echo(f"  {term.term:<{width}} {value:>12} = {term.expression}")
    click.echo()
    if result.data.unused_columns:
        click.echo(f"Columns that the formula does not use: {listing(result.data.unused_columns, 20)}.")
    for warning in result.warnings:
        click.echo(f"Warning: {warning}")
    for acceptance in result.verdict.acceptances:
        click.echo(f"Accepted: {acceptance}")
    click.echo(f"Report: {output / 'report.html'}")
