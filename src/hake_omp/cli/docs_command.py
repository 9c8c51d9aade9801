"""`hake-omp docs`."""

from pathlib import Path

import click

from hake_omp.cli.dbt_runner import run_dbt
from hake_omp.cli.options import output_option
from hake_omp.cli.reading import finish_publication
from hake_omp.errors import UserError


@click.command()
@output_option
def docs(output: Path) -> None:
    """Write the lineage documentation as one static file, lineage.html, in the output folder."""
    from hake_omp.results.lineage import write_lineage
    from hake_omp.results.output_folder import Output
    from hake_omp.results.published import open_published
    from hake_omp.results.walk_through import walk_through

    finish_publication(Output(output))
    click.echo("Compiling the project", err=True)
    if not run_dbt(["docs", "generate", "--select", "fqn:*", "source:*"], None, output, {}):
        raise UserError(f"dbt could not document the project. See {output / '.work' / 'dbt.log'}.")
    this_run = ""
    if Output(output).database.is_file():
        with open_published(Output(output)) as con:
            this_run = walk_through(con)
    traced = write_lineage(output / ".work" / "target", output / "lineage.html", this_run)
    click.echo(f"Wrote {output / 'lineage.html'}.")
    if not traced:
        click.echo("It has no column-level lineage yet: that needs a build in the same output folder.")
