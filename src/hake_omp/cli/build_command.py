"""`hake-omp build`, and the command of each side branch. Each is `dbt build` with a selector."""

from pathlib import Path
from typing import Any

import click

from hake_omp.cli.dbt_runner import build_selector
from hake_omp.cli.options import FOLDER, Command, output_option, overrides, settings_options
from hake_omp.extras import SIDE_BRANCHES
from hake_omp.runs.build.side_branch import SideBranch


def _build_options(command: Command) -> Command:
    help_text = "Default: a simulated demonstration."
    input_option = click.option("--input", "input_folder", type=FOLDER, envvar="HAKE_OMP_INPUT", help=help_text)
    return input_option(output_option(settings_options(command)))


def _run(selector: str, input_folder: Path | None, output: Path, assignments: tuple[str, ...], **named: Any) -> None:
    build_selector(selector, input_folder, output, overrides(assignments, **named))


@click.command()
@_build_options
@click.option("--label", metavar="TEXT", help="A name for this run, which `runs` and the report show.")
def build(**options: Any) -> None:
    """Run the annual refresh, and publish it if every test passes."""
    _run("refresh", **options)


def _command_of(branch: SideBranch) -> click.Command:
    def run(**options: Any) -> None:
        _run(branch.name, **options)

    return click.command(branch.name, help=branch.help)(_build_options(run))


side_branch_commands = [_command_of(branch) for branch in SIDE_BRANCHES.values()]
