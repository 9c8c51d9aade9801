"""After the last model: publishing the results, or noting that there are none."""

import shutil
from collections.abc import Callable, Sequence
from pathlib import Path

from hake_omp.lib.console import with_output
from hake_omp.lib.errors import DISK_FULL, UserError, file_problem, is_disk_full
from hake_omp.lib.sql import cursor_of
from hake_omp.runs.build.publish import HALF_PUBLISHED, is_half_published, publish
from hake_omp.runs.build.run import Results
from hake_omp.runs.build.staging import keep_lost_database, write_results
from hake_omp.runs.build.start import Started
from hake_omp.runs.build.summary import summarise
from hake_omp.runs.results.output_folder import Output


def note_failure(output: Output, causes: Sequence[str]) -> str:
    """Mark the build as failed. Returns the message that ends it."""
    message = with_output("\n".join(["FAILED.", *causes, output.staleness()]), output.root)
    output.note_failure("FAILED", message, output.staleness())
    return message


def publish_results(results: Results, started: Started, last_check: Callable[[], None] = lambda: None) -> str:
    """Publish results that have passed every test. Returns the message that ends the build.

    `last_check` is called just before the moment of publication, and can still cancel it by raising an error.
    """
    run, output = started.run, started.run.output
    kept: list[str] = []

    def make(staging: Path) -> None:
        kept.extend(keep_lost_database(run))
        kept.extend(write_results(results, started, staging))
        last_check()

    try:
        with cursor_of(results.con, *results.schemas) as built:
            summary = summarise(built, run, output)
        publish(output, make)
    except Exception as error:
        # Whatever went wrong, the user must learn which results are in the folder.
        is_half = is_half_published(output)
        consequence = HALF_PUBLISHED if is_half else output.staleness()
        output.note_failure("UNFINISHED" if is_half else "FAILED", _reason(error), consequence)
        raise UserError(f"{_reason(error)}\n{consequence}") from None
    if run.input_folder:
        shutil.rmtree(output.scratch, ignore_errors=True)
    return "\n".join([*kept, summary])


def _reason(error: Exception) -> str:
    if isinstance(error, UserError):
        return str(error)
    if isinstance(error, OSError) or is_disk_full(str(error)):
        return f"The results could not be written. {file_problem(error) if isinstance(error, OSError) else DISK_FULL}"
    return f"The results could not be written. {error!r}"
