"""Options that several commands share."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from hake_omp.lib.errors import UserError

FOLDER = click.Path(file_okay=False, path_type=Path)
Command = Callable[..., Any]
OUTPUT = "hake_omp.output"


def _note_output(ctx: click.Context, _: click.Parameter, folder: Path) -> Path:
    """An error's message can then name the folder in the commands that it suggests."""
    ctx.meta[OUTPUT] = folder
    return folder


output_option = click.option(
    "--output",
    type=FOLDER,
    default="output",
    envvar="HAKE_OMP_OUTPUT",
    show_default=True,
    callback=_note_output,
    help="The output folder.",
)
csv_option = click.option("--csv", "as_csv", is_flag=True, help="Print the table as CSV.")
RUN_HELP = "RUN is a run's number or full name, or a TAC year for the run that was adopted for that year."
set_option = click.option(
    "--set",
    "assignments",
    multiple=True,
    metavar="NAME=VALUE",
    help="Any setting (dbt var). Can be repeated.",
)


def settings_options(command: Command) -> Command:
    """--procedure, --tac-year and --set."""
    procedure = click.option(
        "--procedure",
        metavar="NAME_OR_FILE",
        help="omp_2010, omp_2006 or your own file. Default: the input folder's procedure.yml, or else omp_2010 "
        "for the TACs of 2011 to 2014.",
    )
    tac_year = click.option("--tac-year", type=int, help="Default: the year after the last TAC in catch_history.")
    return procedure(tac_year(set_option(command)))


def overrides(assignments: Iterable[str], **named: object) -> dict[str, object]:
    """The settings given on the command line."""
    values: dict[str, object] = {name: value for name, value in named.items() if value is not None}
    for assignment in assignments:
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise UserError(f"--set takes NAME=VALUE, not {assignment!r}.")
        if str(values.setdefault(name, value)) != value:
            raise UserError(f"{name} is given twice, as {values[name]} and {value}.")
    return values
