"""What the commands that read an output folder share."""

import io
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hake_omp.lib.errors import UserError

if TYPE_CHECKING:
    import pandas as pd

    from hake_omp.runs.history.ledger import Ledger
    from hake_omp.runs.history.runs import KeptRun
    from hake_omp.runs.results.output_folder import Output


def finish_publication(folder: Path) -> "Ledger":
    """Finish a publication or an adoption that was stopped half way, or say why not. Returns the folder's history."""
    from hake_omp.runs.build.publish import finish_if_abandoned
    from hake_omp.runs.history.ledger import Ledger
    from hake_omp.runs.history.top_files import catch_up
    from hake_omp.runs.results.output_folder import Output

    cautions = finish_if_abandoned(Output(folder))
    ledger = Ledger(Output(folder))
    for caution in cautions or catch_up(ledger):
        click.echo(caution, err=True)
    return ledger


def open_ledger(folder: Path) -> "Ledger":
    """The folder's history. It is an error if there is none."""
    ledger = finish_publication(folder)
    if not (ledger.output.history.is_dir() or ledger.output.status.is_file() or ledger.entries_seen()):
        raise UserError(f"{folder} has no history of runs. Name the output folder with --output.")
    return ledger


def run_cautions(ledger: "Ledger", *runs: "KeptRun") -> list[str]:
    """What a reader must be told before any number from these runs."""
    from hake_omp.runs.history.in_force import cautions_about
    from hake_omp.runs.results.published import SIMULATED

    return [*([f"{SIMULATED}."] if any(run.is_demo for run in runs) else []), *cautions_about(ledger, *runs)]


def require_outside_the_record(target: Path, output: "Output") -> None:
    """A file or folder that a command is to make must not be among those that are sealed."""
    for kept in (output.history, output.archive, output.adoptions, output.root / "repairs"):
        if target.resolve().is_relative_to(kept.resolve()):
            raise UserError(f"Nothing may be added to {kept}. Name a place outside it.")


def print_csv(table: "pd.DataFrame") -> None:
    """Always in UTF-8. On Windows, output that is sent to a file would otherwise be in the system's code page."""
    from hake_omp.runs.results.exports import write_csv

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    write_csv(table, sys.stdout)
