"""Publishing in one step.

Everything is first made in .work/staging. Renaming that folder to `outgoing` declares it complete, and
moving the database out of it is the moment of publication. A build killed before that moment leaves the old
results untouched; one killed after it leaves the rest of `outgoing` for the next command to move.
"""

import shutil
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

import duckdb

from hake_omp.lib.console import with_output
from hake_omp.lib.errors import UserError, file_problem, listing
from hake_omp.lib.files import Retrier, close_to_others, is_refusal, require_replaceable
from hake_omp.lib.sql import identifier, literal
from hake_omp.runs.build.run import Table
from hake_omp.runs.history.entries_file import ENTRIES_FILE
from hake_omp.runs.results.output_folder import CALCULATION, REPORT, TABLES, Output, sync_files

PARAMETERS = "parameters"
# The oldest format that DuckDB writes. It holds every type that is published, and comments.
STORAGE_VERSION = "v0.10.2"
HALF_PUBLISHED = (
    "The database has the NEW results, but some files beside it are still the OLD ones. "
    "The next hake-omp command will finish publishing them."
)
_BEING_PUBLISHED = (
    "A build is publishing its results, or was stopped while it did. Run `hake-omp runs`: it finishes the publication "
    "if the database went out. If this note then stays, the files here are the OLD results, from the last good build."
)


def write_database(con: duckdb.DuckDBPyConnection, tables: Iterable[Table], path: Path) -> None:
    """Copy the tables into a new file, with their descriptions as comments. Parameters keep their own schema."""
    if "?" not in str(path.resolve()):
        _copy_tables(con, tables, path)
        return
    # DuckDB can read a database whose path has a question mark, but cannot write one.
    with tempfile.TemporaryDirectory() as elsewhere:
        _copy_tables(con, tables, Path(elsewhere) / path.name)
        shutil.move(Path(elsewhere) / path.name, path)


def _copy_tables(con: duckdb.DuckDBPyConnection, tables: Iterable[Table], path: Path) -> None:
    con.execute(f"attach {literal(path)} as publication (storage_version {literal(STORAGE_VERSION)})")
    try:
        statements = ["begin", f"create schema publication.{PARAMETERS}"]
        for table in tables:
            copy = f"publication.{PARAMETERS if table.is_parameter else 'main'}.{identifier(table.name)}"
            statements.append(f"create table {copy} as from {table.relation}")
            statements.append(f"comment on table {copy} is {literal(table.description)}")
            statements += [
                f"comment on column {copy}.{identifier(name)} is {literal(comment)}"
                for name, comment in table.comments.items()
            ]
        con.execute("; ".join([*statements, "commit"]))
    except duckdb.Error:
        with suppress(duckdb.TransactionException):
            con.rollback()
        raise
    finally:
        con.execute("detach publication")


def require_unlocked(output: Output) -> None:
    """Refuse at the start of a build if a file that it is sure to replace is open."""
    beside = [output.root / name for name in (REPORT, CALCULATION, f"{TABLES}.xlsx", ENTRIES_FILE)]
    beside += sorted((output.root / TABLES).glob("*.csv"))
    require_replaceable(
        [output.database, *(beside if output.name == "hake" else [output.database.with_suffix(".html")])]
    )


def publish(output: Output, make: Callable[[Path], None]) -> None:
    """Have `make` fill a folder with the new database and its companions, then put them in place."""
    staging, outgoing, retrier = output.work / "staging", output.work / "outgoing", Retrier()
    shutil.rmtree(staging, ignore_errors=True)
    staging.mkdir(exist_ok=True)
    try:
        make(staging)
        retrier.do(sync_files, staging)
        targets = [target for _, target in _moves(staging, output)]
        require_replaceable(dict.fromkeys([*targets, *(target.parent for target in targets)]))
        output.write_status(f"UNFINISHED. {with_output(_BEING_PUBLISHED, Path())}")
        retrier.move(staging, outgoing)
    except Exception:
        # If the disk is full, this makes room for the note that says so.
        shutil.rmtree(staging, ignore_errors=True)
        raise

    # DuckDB would replay a log that some writer left beside the old file into the new one.
    log = output.database.with_name(output.database.name + ".wal")
    if log.exists():
        retrier.move(log, output.work / log.name)
    retrier.move(outgoing / output.database.name, output.database)
    finish_interrupted(output)


def _moves(folder: Path, output: Output) -> list[tuple[Path, Path]]:
    """What goes where. The archive is first, then the history. The note that says PUBLISHED is last."""
    sources = [inner for path in folder.iterdir() for inner in (sorted(path.iterdir()) if path.is_dir() else [path])]
    ranks = {output.archive.name: 0, output.history.name: 1}
    sources.sort(key=lambda path: (ranks.get(path.parent.name, 2), path.name.startswith("STATUS"), path))
    return [(path, output.root / path.relative_to(folder)) for path in sources]


def is_half_published(output: Output) -> bool:
    """Whether the database has gone out, but not yet all the files beside it."""
    outgoing = output.work / "outgoing"
    with suppress(OSError):
        names = [path.name for path in outgoing.iterdir()]
        return bool(names) and not any(name.endswith(".duckdb") for name in names)
    return False


def finish_if_abandoned(output: Output) -> list[str]:
    """For every command that reads the folder. If it cannot finish, it returns what to tell the user."""
    if not is_half_published(output):
        return []
    try:
        with output.locked():
            finish_interrupted(output)
    except (UserError, OSError) as error:
        return [f"CAUTION: {file_problem(error) if isinstance(error, OSError) else error} {HALF_PUBLISHED}"]
    return []


def finish_interrupted(output: Output) -> None:
    """Move whatever a publication has still to move, or discard it if its database never went out."""
    outgoing, retrier = output.work / "outgoing", Retrier()
    if not outgoing.exists():
        return
    if not is_half_published(output):
        # Deleting in place could be interrupted with the database gone, which would look like a publication.
        shutil.rmtree(output.work / "staging", ignore_errors=True)
        retrier.move(outgoing, output.work / "staging")
        shutil.rmtree(output.work / "staging", ignore_errors=True)
        return
    locked: list[Path] = []
    for source, target in _moves(outgoing, output):
        try:
            target.parent.mkdir(exist_ok=True)
            close_to_others(output.archive)
            if not (locked and source.name.startswith("STATUS")):
                retrier.move(source, target)
        except OSError as error:
            if not is_refusal(error):
                raise
            locked.append(target)
    if locked:
        raise UserError(f"{listing(locked)} could not be replaced. Close any program that has it open.")
    retrier.do(shutil.rmtree, outgoing)
