"""Publishing in one step.

Everything is first made in .work/staging. Renaming that folder to `outgoing` declares it complete, and
moving the database out of it is the moment of publication. A build killed before that moment leaves the old
results untouched; one killed after it leaves the rest of `outgoing` for the next build to move.
"""

import shutil
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

import duckdb

from hake_omp.errors import UserError
from hake_omp.refresh.run import Node
from hake_omp.results.output_folder import Output, sync_files
from hake_omp.sql import identifier, literal

PARAMETERS = "parameters"
# The oldest format that DuckDB writes. It holds every type that is published, and comments.
STORAGE_VERSION = "v0.10.2"


def write_database(con: duckdb.DuckDBPyConnection, nodes: Iterable[Node], path: Path) -> None:
    """Copy dbt's tables into a new file, with their descriptions as comments. Parameters keep their own schema."""
    if "?" not in str(path.resolve()):
        _copy_tables(con, nodes, path)
        return
    # DuckDB can read a database whose path has a question mark, but cannot write one.
    with tempfile.TemporaryDirectory() as elsewhere:
        _copy_tables(con, nodes, Path(elsewhere) / path.name)
        shutil.move(Path(elsewhere) / path.name, path)


def _copy_tables(con: duckdb.DuckDBPyConnection, nodes: Iterable[Node], path: Path) -> None:
    con.execute(f"attach {literal(path)} as publication (storage_version {literal(STORAGE_VERSION)})")
    try:
        statements = ["begin", f"create schema publication.{PARAMETERS}"]
        for node in nodes:
            schema = PARAMETERS if node.schema == PARAMETERS else "main"
            table = f"publication.{schema}.{identifier(node.alias)}"
            statements.append(f"create table {table} as from {node.relation}")
            statements.append(f"comment on table {table} is {literal(node.description)}")
            statements += [
                f"comment on column {table}.{identifier(name)} is {literal(comment)}"
                for name, comment in node.comments.items()
            ]
        con.execute("; ".join([*statements, "commit"]))
    except duckdb.Error:
        with suppress(duckdb.TransactionException):
            con.rollback()
        raise
    finally:
        con.execute("detach publication")


def publish(output: Output, make: Callable[[Path], None]) -> None:
    """Have `make` fill a folder with the new database and its companions, then put them in place."""
    staging = output.work / "staging"
    shutil.rmtree(staging, ignore_errors=True)
    staging.mkdir()
    try:
        make(staging)
        sync_files(staging)
    except Exception:
        # If the disk is full, this makes room for the note that says so.
        shutil.rmtree(staging, ignore_errors=True)
        raise
    outgoing = staging.rename(output.work / "outgoing")

    # DuckDB would replay a log that some writer left beside the old file into the new one.
    log = output.database.with_name(output.database.name + ".wal")
    try:
        if log.exists():
            log.replace(output.work / log.name)
        (outgoing / output.database.name).replace(output.database)
    except PermissionError:
        raise UserError(
            f"{output.database} cannot be replaced. Close the programs that have it open, and build again."
        ) from None
    finish_interrupted(output)


def is_half_published(output: Output) -> bool:
    """Whether the database has gone out, but not yet all the files beside it."""
    outgoing = output.work / "outgoing"
    return outgoing.exists() and not any(outgoing.glob("*.duckdb"))


def finish_if_abandoned(output: Output) -> None:
    """For the commands that read the history. A build that was killed at the last moment leaves it incomplete."""
    if is_half_published(output):
        with output.locked():
            finish_interrupted(output)


def finish_interrupted(output: Output) -> None:
    """Move whatever a publication has still to move, or discard it if its database never went out."""
    outgoing = output.work / "outgoing"
    if not outgoing.exists():
        return
    if not is_half_published(output):
        # Deleting in place could be interrupted with the database gone, which would look like a publication.
        shutil.rmtree(output.work / "staging", ignore_errors=True)
        shutil.rmtree(outgoing.rename(output.work / "staging"))
        return
    for path in sorted(outgoing.iterdir()):
        target = output.root / path.name
        try:
            if path.is_file():
                path.replace(target)
                continue
            target.mkdir(exist_ok=True)
            for entry in path.iterdir():
                entry.replace(target / entry.name)
        except PermissionError as error:
            raise UserError(
                f"The new database is published, but {error.filename2 or target} could not be replaced. "
                "Close the program that has it open, and build again."
            ) from None
    shutil.rmtree(outgoing)
