"""The `hake-omp` command: a thin layer on the dbt project. Each command imports what it needs as it runs."""

from typing import Any

import click

from hake_omp import __version__
from hake_omp.cli.advise_command import advise
from hake_omp.cli.build_command import build, side_branch_commands
from hake_omp.cli.check_command import check
from hake_omp.cli.docs_command import docs
from hake_omp.cli.folder_commands import demo, init
from hake_omp.cli.history_commands import adopt, compare, repair, rerun, runs, verify
from hake_omp.cli.options import OUTPUT
from hake_omp.cli.paper_command import paper
from hake_omp.cli.result_commands import explain, query
from hake_omp.cli.standardise_command import standardise
from hake_omp.cli.what_if_command import what_if
from hake_omp.lib.console import allow_any_character, with_output
from hake_omp.lib.errors import UserError, file_problem
from hake_omp.lib.garbage import collect_garbage_less_often


class _Commands(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        """On Windows, click would otherwise expand $, %, ~ and * in every argument, even in a reference or in SQL."""
        return super().main(*arguments, **options | {"windows_expand_args": False})

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except UserError as error:
            raise click.ClickException(with_output(str(error), ctx.meta.get(OUTPUT))) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            raise click.ClickException(file_problem(error)) from None


@click.group(
    cls=_Commands,
    commands=[
        *(adopt, advise, build, check, compare, demo, docs, explain, init, paper, query),
        *(repair, rerun, runs, standardise, verify, what_if, *side_branch_commands),
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="hake-omp", message="%(prog)s %(version)s")
def main() -> None:
    """South Africa's hake Operational Management Procedure, from logbooks and surveys to a TAC."""
    allow_any_character()
    collect_garbage_less_often()
