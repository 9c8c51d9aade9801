"""`hake-omp docs`."""

from pathlib import Path

import click

from hake_omp.cli.dbt_runner import run_dbt
from hake_omp.cli.options import output_option
from hake_omp.cli.reading import finish_publication
from hake_omp.lib.errors import UserError
from hake_omp.lib.files import Retrier

_PAGE = "lineage.html"


@click.command()
@output_option
def docs(output: Path) -> None:
    """Write the lineage documentation as one static file, lineage.html, in the output folder."""
    from hake_omp.runs.history.ledger import Ledger
    from hake_omp.runs.history.top_files import REGISTER, keep_edits, register_files
    from hake_omp.runs.lineage.page import write_lineage
    from hake_omp.runs.results.output_folder import Output

    finish_publication(output)
    click.echo("Compiling the project", err=True)
    if not run_dbt(["docs", "generate", "--select", "fqn:*", "source:*"], None, output, {}):
        raise UserError(f"dbt could not document the project. See {output / '.work' / 'dbt.log'}.")
    place = Output(output.resolve())
    with place.locked():
        traced = write_lineage(place.work / "target", place, place.work / _PAGE)
        for note in keep_edits(Ledger(place), [_PAGE]):
            click.echo(note)
        register_files(place.root, place.work, [_PAGE])
        for name in (_PAGE, REGISTER):
            Retrier().move(place.work / name, place.root / name)
    click.echo(f"Wrote {output / _PAGE}.")
    if not traced:
        click.echo("It has no column-level lineage yet: that needs a build in the same output folder.")
