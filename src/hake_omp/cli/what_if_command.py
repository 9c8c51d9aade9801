"""`hake-omp what-if`."""

from pathlib import Path
from typing import Any

import click

from hake_omp.cli.options import RUN_HELP, csv_option, output_option, overrides, set_option
from hake_omp.cli.reading import finish_publication, print_csv
from hake_omp.lib.errors import UserError


def _parameters(asked: tuple[str, ...]) -> dict[str, str]:
    values: dict[str, str] = {}
    for text in asked:
        name, _, value = (part.strip() for part in text.partition("="))
        if not (name and value) or name in values:
            raise UserError(f"--parameter {text}: give each parameter once, as NAME=VALUE.")
        values[name] = value
    return values


@click.command("what-if", epilog=RUN_HELP)
@output_option
@click.option("--run", metavar="RUN", help="Default: the latest run.")
@click.option("--exclude", multiple=True, metavar="ROW", help="Such as vessel_code=35,year=2011. Can be repeated.")
@click.option(
    "--scale", multiple=True, metavar="ROW", help="Such as company_code=110,year=2007-2009,by=1.46. Can be repeated."
)
@click.option("--parameter", multiple=True, metavar="NAME=VALUE", help="Such as lambda_up=1. Can be repeated.")
@set_option
@click.option("--procedure", metavar="NAME_OR_FILE", help="Another procedure than the run's own.")
@csv_option
def what_if(
    output: Path,
    assignments: tuple[str, ...],
    parameter: tuple[str, ...],
    procedure: str | None,
    as_csv: bool,
    **question: Any,
) -> None:
    """Give a past run's TAC with changes. It changes nothing in the output folder.

    It exits with 1 if a change could not be applied.
    """
    from hake_omp.runs.meeting.answer_words import answer_lines
    from hake_omp.runs.meeting.what_if import ask

    finish_publication(output)
    settings = overrides(assignments, procedure=procedure)
    answer = ask(output, overrides=settings, parameters=_parameters(parameter), **question)
    for warning in answer.warnings:
        click.echo(warning, err=as_csv)
    if as_csv:
        print_csv(answer.table)
    else:
        click.echo("\n".join(answer_lines(answer)))
    if answer.not_applied:
        raise SystemExit(1)
