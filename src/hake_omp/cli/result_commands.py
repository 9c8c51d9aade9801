"""`hake-omp query` and `hake-omp explain`."""

import sys
from pathlib import Path

import click

from hake_omp.cli.options import output_option, overrides
from hake_omp.errors import UserError

_ROWS_SHOWN = 200


@click.command()
@click.argument("sql")
@output_option
@click.option("--set", "assignments", multiple=True, metavar="NAME=VALUE", help="A variable of a ready query.")
@click.option("--csv", "as_csv", is_flag=True, help="Print every row, as CSV.")
@click.option("--studies", is_flag=True, help="Query studies.duckdb.")
@click.option("--trials", is_flag=True, help="Query trials.duckdb.")
def query(sql: str, output: Path, assignments: tuple[str, ...], as_csv: bool, studies: bool, trials: bool) -> None:
    """Run SQL on the published results.

    \b
    SQL can also be the name of a ready query:
      why_was_this_drag_excluded --set drag_id=ID
      vessel_history --set vessel_code=CODE
      catch_and_effort_by_stratum
      published_against_computed_thresholds
      tac_step_by_step
    """
    from hake_omp.results.exports import write_csv
    from hake_omp.results.output_folder import Output
    from hake_omp.results.published import cautions, open_published, run_query

    place = Output(output, "studies" if studies else "trials" if trials else "hake")
    with open_published(place) as con:
        for caution in cautions(con, place):
            click.echo(caution, err=True)
        rows = run_query(con, sql, overrides(assignments))
        if as_csv:
            write_csv(rows.df(), sys.stdout)
        else:
            rows.show(max_rows=_ROWS_SHOWN, max_width=10_000, max_col_width=200)


@click.command()
@click.argument("drag_id", required=False)
@output_option
@click.option("--drag", help="The same as DRAG_ID.")
@click.option("--procedure", metavar="NAME_OR_FILE", help="Set this procedure's TAC, on the same indices, beside it.")
def explain(drag_id: str | None, output: Path, drag: str | None, procedure: str | None) -> None:
    """Explain the published TAC step by step or, given its identifier, one drag."""
    from hake_omp.results.output_folder import Output
    from hake_omp.results.published import cautions, explain_drag, explain_tac, open_published

    chosen = drag or drag_id
    if chosen and procedure:
        raise UserError("Give a drag or --procedure, not both: another procedure's verdict on a drag needs a build.")
    with open_published(Output(output)) as con:
        if procedure:
            from hake_omp.procedures.side_by_side import compare

            lines = compare(con, procedure)
        else:
            lines = explain_drag(con, chosen) if chosen else explain_tac(con)
        click.echo("\n".join([*cautions(con, Output(output)), *lines]))
