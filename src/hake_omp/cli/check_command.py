"""`hake-omp check`."""

from datetime import UTC, datetime
from pathlib import Path

import click

from hake_omp.cli.options import FOLDER, output_option, overrides, settings_options
from hake_omp.cli.reading import finish_publication


@click.command()
@click.option("--input", "input_folder", type=FOLDER, envvar="HAKE_OMP_INPUT", required=True, help="The input folder.")
@output_option
@settings_options
def check(
    input_folder: Path, output: Path, procedure: str | None, tac_year: int | None, assignments: tuple[str, ...]
) -> None:
    """Say whether a build of this input folder would stop, and give its warnings. It exits with 1 if it would.

    If the output folder has earlier runs, the inputs are checked against them too. Nothing is written there.
    """
    from hake_omp.calculation.gate import row_of_acceptance
    from hake_omp.calculation.given import Given
    from hake_omp.calculation.in_memory import InMemory
    from hake_omp.calculation.recalculate import recalculate
    from hake_omp.runs.build.check_summary import summarise_check
    from hake_omp.runs.build.loading import load_for_review
    from hake_omp.runs.history.row_changes import since_adoption

    ledger = finish_publication(output)
    given = Given.chosen(input_folder, overrides(assignments, procedure=procedure, tac_year=tac_year))

    def with_the_past(models: InMemory) -> None:
        load_for_review(models.con, given, ledger.output, datetime.now(UTC), None)

    with recalculate(given, with_the_past, acceptance=row_of_acceptance) as done:
        changed_rows = since_adoption(done.models.con, ledger, given.is_demo)
        click.echo("\n".join(summarise_check(done, given.is_demo, changed_rows)))
    if done.stops:
        raise SystemExit(1)
