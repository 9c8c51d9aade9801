"""`hake-omp paper`."""

from pathlib import Path

import click

from hake_omp.cli.options import RUN_HELP, output_option
from hake_omp.cli.reading import open_ledger, require_outside_the_record, run_cautions
from hake_omp.lib.errors import UserError


@click.command(epilog=RUN_HELP)
@output_option
@click.option("--run", metavar="RUN", help="Default: the latest run.")
@click.option(
    "--to",
    "target",
    type=click.Path(dir_okay=False, path_type=Path),
    help="A new file. Default: paper_YEAR.docx, in the current folder.",
)
def paper(output: Path, run: str | None, target: Path | None) -> None:
    """Write a run as the working group's paper, a Word document. It never overwrites a file."""
    from hake_omp.report.paper import paper_document
    from hake_omp.runs.history.in_force import find_run, in_force
    from hake_omp.runs.history.kept_tables import open_shared_tables
    from hake_omp.runs.history.set_tac import adoption_note

    ledger = open_ledger(output)
    kept = find_run(ledger, run)
    if kept.tac_year is None:
        raise UserError(f"Run {kept.number} has no TAC, so it has no paper. Its report has its indices.")
    target = target or Path(f"paper_{kept.tac_year}.docx")
    require_outside_the_record(target, ledger.output)
    if target.exists():
        raise UserError(f"{target} already exists, and is left as it is. Name a new file with --to.")
    note = adoption_note(in_force(ledger, kept.tac_year, kept.is_demo), kept.run_id)
    with open_shared_tables(kept) as con:
        content = paper_document(con, kept.digest, note, ledger.output.trials)
    file = target.open("xb")
    try:
        with file:
            file.write(content)
    except OSError:
        target.unlink()
        raise
    done = f"The paper of run {kept.number}, for the TAC of {kept.tac_year}, is in {target}."
    click.echo("\n".join([*run_cautions(ledger, kept), done, "Its yellow places are for the authors to complete."]))
