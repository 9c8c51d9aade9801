"""`hake-omp build`."""

from pathlib import Path
from typing import Any

import click

from hake_omp.cli.dbt_runner import run_dbt
from hake_omp.cli.options import FOLDER, output_option, overrides, settings_options

_PROGRESS_STEPS = 10


class _Progress:
    """Turns dbt's events into a few lines: the stage, every tenth of the nodes, and the closing message."""

    def __init__(self) -> None:
        self.total, self.done = 0, 0
        self.messages: list[str] = []

    def __call__(self, event: Any) -> None:
        name = event.info.name
        if name == "ConcurrencyLine":
            self.total = event.data.node_count
            click.echo("Reading the inputs", err=True)
        elif name == "NodeFinished" and self.total and event.data.node_info.resource_type != "unit_test":
            self.done += 1
            if self.done * _PROGRESS_STEPS % self.total < _PROGRESS_STEPS and event.data.run_result.status != "skipped":
                click.echo(f"Building and testing: {self.done} of {self.total}", err=True)
        elif name == "JinjaLogInfo":
            self.messages.append(event.data.msg.strip())
        elif name == "RunResultError" and "on-run-end" in event.data.msg:
            self.messages.append(event.data.msg.split("Invalid Input Error: ")[-1].strip())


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
    click.echo("Starting dbt", err=True)
    progress = _Progress()
    succeeded = run_dbt(
        ["build", "--selector", "studies" if studies else "refresh"], input_folder, output, variables, progress
    )
    click.echo("\n" + "\n".join(progress.messages), err=not succeeded)
    if not succeeded:
        raise SystemExit(1)
