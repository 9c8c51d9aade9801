"""Making everything that a build publishes, in the folder from which it will go out."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb

from hake_omp.errors import UserError
from hake_omp.files import Patience
from hake_omp.history import archive
from hake_omp.history.archive import CODE, FileToKeep
from hake_omp.history.code import LIBRARIES, library_versions
from hake_omp.history.entries import number_of
from hake_omp.history.faults import DAMAGED, MISSING
from hake_omp.history.fingerprints import seeds_sha256
from hake_omp.history.ledger import HISTORY, Ledger
from hake_omp.history.record import begin_record, confidential_files, finish_record, unkept_run
from hake_omp.history.runs import FOUND_SUFFIX, run_digest
from hake_omp.history.seals import hashes_in
from hake_omp.history.set_tac import adoption_note
from hake_omp.history.standing import Standing, standing
from hake_omp.refresh.companions import write_companions, write_workbook_of_tac
from hake_omp.refresh.publish import PARAMETERS, write_database
from hake_omp.refresh.run import Node, Run
from hake_omp.refresh.start import Started
from hake_omp.results.output_folder import REPORT
from hake_omp.sql import cursor_of

_BEFORE_DEMO, _GIT_ATTRIBUTES = "before_demo", ".gitattributes"


def write_results(con: duckdb.DuckDBPyConnection, started: Started, tables: list[Node], staging: Path) -> None:
    """DuckDB copies the tables and gzip fills the archive, while Python draws the report."""
    run, output = started.run, started.run.output
    with cursor_of(con) as copier, ThreadPoolExecutor(2) as pool:
        copying = pool.submit(write_database, copier, tables, staging / output.database.name)
        if run.side_branch:
            with cursor_of(con, run.purpose, "marts", PARAMETERS, "main") as published:
                run.side_branch.write_files(published, staging)
        else:
            _write_refresh(con, started, tables, staging, pool)
        copying.result()


def _write_refresh(
    con: duckdb.DuckDBPyConnection, started: Started, tables: list[Node], staging: Path, pool: ThreadPoolExecutor
) -> None:
    run, output = started.run, started.run.output
    if seeds_sha256(run.project) != started.setup.seeds_sha256:
        raise UserError("A seed was changed during the build, so it is not known which version was used. Build again.")
    libraries = library_versions()
    made = [FileToKeep(CODE, LIBRARIES, libraries.encode()), *confidential_files(con, output.scratch)]
    files = [*started.to_archive, *made] if started.to_archive else []
    ledger = Ledger(output)
    archiving = pool.submit(archive.store, files, ledger, staging)
    record = begin_record(con, started.setup, bool(files), ledger, staging)
    run_id, year, is_demo = con.execute("select run_id, tac_year, is_demo from marts.run_info").fetchall()[0]
    note = adoption_note(standing(ledger, year, is_demo) if year else Standing(), run_id)
    write_companions(con, tables, staging, run_digest(hashes_in(record)), note, output.trials)
    write_workbook_of_tac(con, run, staging)
    finish_record(record, ledger, archiving.result(), libraries)
    if not (output.root / _GIT_ATTRIBUTES).exists():
        (staging / _GIT_ATTRIBUTES).write_bytes(b"# Git must not change the line ends of sealed files.\n* -text\n")


def keep_earlier_results(run: Run, is_demo: bool) -> str | None:
    """Keep the database that is about to be replaced, if it may be the only copy of something. Returns where it is."""
    output = run.output
    if not output.database.exists():
        return None
    if run.side_branch:
        if not (is_demo and output.holds_real_results()):
            return None
        paths = (output.database, output.database.with_suffix(".html"), output.root / output.name)
        database, report, _ = (_copy_as(path, _BEFORE_DEMO, output.scratch) for path in paths)
        return f"The real results that were in this folder are kept as {database} and {report}."

    ledger = Ledger(output)
    name = ledger.published_run_id or next((one.run_id for one in ledger.runs[-1:]), None)
    report = f"{HISTORY}/{name}{FOUND_SUFFIX if unkept_run(ledger) else ''}/{REPORT}"
    if name and ledger.state(f"{HISTORY}/{name}") in (MISSING, DAMAGED):
        database = _copy_as(output.database, name, output.scratch)
        return f"The record of run {number_of(name)} is not whole. Its results are kept as {database} and {report}."
    # Forgetting the input folder must not cost the user their real results.
    if is_demo and name and not name.endswith("_demo"):
        database = _copy_as(output.database, _BEFORE_DEMO, output.scratch)
        return f"The real results that were in this folder are kept as {database} and {report}."
    return None


def _copy_as(path: Path, ending: str, scratch: Path) -> str:
    """A file is copied in one step, so that a full disk cannot leave half of it. Returns the copy's name."""
    copy = path.with_stem(f"{path.stem}_{ending}")
    if path.is_dir():
        shutil.copytree(path, copy, dirs_exist_ok=True)
    elif path.is_file():
        Patience().move(Path(shutil.copyfile(path, scratch / copy.name)), copy)
    return copy.name
