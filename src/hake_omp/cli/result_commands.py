"""`hake-omp query` and `hake-omp explain`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hake_omp.cli.options import Command, output_option, overrides
from hake_omp.cli.reading import finish_publication, open_ledger, print_csv, run_cautions
from hake_omp.extras import SIDE_BRANCHES
from hake_omp.lib.errors import UserError

if TYPE_CHECKING:
    import duckdb

    from hake_omp.runs.history.ledger import Ledger
    from hake_omp.runs.history.runs import KeptRun

_ROWS_SHOWN = 200


def _branch_options(command: Command) -> Command:
    for name in SIDE_BRANCHES:
        command = click.option(f"--{name}", is_flag=True, help=f"Query {name}.duckdb.")(command)
    return command


@click.command()
@click.argument("sql")
@output_option
@click.option("--set", "assignments", multiple=True, metavar="NAME=VALUE", help="A variable of a ready query.")
@click.option("--csv", "as_csv", is_flag=True, help="Print every row, as CSV.")
@_branch_options
def query(sql: str, output: Path, assignments: tuple[str, ...], as_csv: bool, **branches: bool) -> None:
    """Run SQL on the published results.

    \b
    SQL can also be the name of a ready query:
      why_was_this_drag_excluded --set drag_id=ID
      vessel_history --set vessel_code=CODE
      catch_and_effort_by_stratum
      published_against_computed_thresholds
      tac_step_by_step
      trend_by_area
      trend_by_company

    It can also read the history, as the tables runs, adoptions, past_cpue_index and past_survey_index.
    """
    from hake_omp.runs.build.publish import is_half_published
    from hake_omp.runs.history.as_database import add_history_tables
    from hake_omp.runs.history.top_files import database_cautions
    from hake_omp.runs.results.output_folder import Output
    from hake_omp.runs.results.published import cautions, open_published, run_query

    branch = next((branch for name, branch in SIDE_BRANCHES.items() if branches[name]), None)
    place = Output(output, branch.name) if branch else Output(output)
    ledger = finish_publication(output)
    with open_published(place) as con:
        of_history = add_history_tables(con, ledger, sql)
        behind = [branch.caution] if branch else database_cautions(ledger)
        for caution in filter(None, [*cautions(con, place, is_half_published(place)), *of_history, *behind]):
            click.echo(caution, err=True)
        rows = run_query(con, sql, overrides(assignments))
        if as_csv:
            print_csv(rows.df())
        else:
            rows.show(max_rows=_ROWS_SHOWN, max_width=10_000, max_col_width=200)


@click.command()
@click.argument("drag_id", required=False)
@output_option
@click.option("--procedure", metavar="NAME_OR_FILE", help="Set this procedure's TAC, on the same indices, beside it.")
@click.option("--run", metavar="RUN", help="A past run's number, or a TAC year for the run that was adopted.")
def explain(drag_id: str | None, output: Path, procedure: str | None, run: str | None) -> None:
    """Explain the published TAC step by step or, given its identifier, one drag."""
    from hake_omp.runs.results.published import explain_drag, explain_tac

    if drag_id and procedure:
        raise UserError("Give a drag or --procedure, not both. To judge a drag by another procedure, run a build.")
    if drag_id and run:
        raise UserError("The history keeps no drags. First build that run again, with `hake-omp rerun`.")
    with _results(output, run) as (con, cautions):
        if procedure:
            from hake_omp.runs.history.in_force import find_run
            from hake_omp.runs.history.reopening import OpenRun
            from hake_omp.runs.meeting.side_by_side import compare

            ((name,),) = con.execute("select run_id from run_info").fetchall()
            lines = compare(con, OpenRun(find_run(open_ledger(output), name)), procedure)
        else:
            lines = explain_drag(con, drag_id) if drag_id else explain_tac(con)
        click.echo("\n".join([*cautions, *lines]))


@contextmanager
def _results(folder: Path, run: str | None) -> Iterator[tuple["duckdb.DuckDBPyConnection", list[str]]]:
    """The published database or a past run's record, with what a reader must be told about it first."""
    from hake_omp.runs.build.publish import is_half_published
    from hake_omp.runs.history.as_database import open_record
    from hake_omp.runs.history.in_force import find_run, with_a_tac
    from hake_omp.runs.history.top_files import database_cautions
    from hake_omp.runs.results.published import cautions, open_published

    if run is None:
        ledger = finish_publication(folder)
        with open_published(ledger.output) as con:
            ((name,),) = con.execute("select run_id from run_info").fetchall()
            decided = [
                line for kept in with_a_tac(ledger.runs) if kept.run_id == name for line in _decided(ledger, kept)
            ]
            of_results = cautions(con, ledger.output, is_half_published(ledger.output))
            yield con, [*of_results, *database_cautions(ledger), *decided]
        return
    ledger = open_ledger(folder)
    kept = find_run(ledger, run)
    with open_record(kept) as con:
        yield con, [*run_cautions(ledger, kept), f"Run {kept.run_id}", *_decided(ledger, kept)]


def _decided(ledger: "Ledger", run: "KeptRun") -> list[str]:
    from hake_omp.runs.history.in_force import in_force
    from hake_omp.runs.history.set_tac import set_tac_lines

    return set_tac_lines(run, in_force(ledger, run.tac_year, run.is_demo)) if run.tac_year else []
