"""Making everything that a build publishes, in the folder from which it will go out."""

import shutil
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb

from hake_omp.lib.errors import UserError
from hake_omp.lib.files import Retrier, close_to_others
from hake_omp.lib.sql import cursor_of
from hake_omp.report.disclosure.door import shareable
from hake_omp.report.disclosure.facts import Facts
from hake_omp.runs.build.companions import write_companions, write_workbook_of_tac
from hake_omp.runs.build.publish import write_database
from hake_omp.runs.build.run import Results, Run, Table
from hake_omp.runs.build.start import Started
from hake_omp.runs.build.summary import summarise
from hake_omp.runs.history import archive
from hake_omp.runs.history.archive import CODE, FileToKeep
from hake_omp.runs.history.code import LIBRARIES, library_versions
from hake_omp.runs.history.entries import number_of
from hake_omp.runs.history.entries_file import ENTRIES_FILE
from hake_omp.runs.history.faults import DAMAGED, MISSING
from hake_omp.runs.history.fingerprints import seeds_sha256
from hake_omp.runs.history.in_force import InForce, in_force
from hake_omp.runs.history.ledger import HISTORY, Ledger
from hake_omp.runs.history.record import begin_record, confidential_files, finish_record, unkept_run
from hake_omp.runs.history.runs import FOUND_SUFFIX, run_digest
from hake_omp.runs.history.seals import hashes_in
from hake_omp.runs.history.set_tac import adoption_note
from hake_omp.runs.history.top_files import keep_edits, register_files
from hake_omp.runs.results.output_folder import REPORT, Output

_FOR_GIT = {
    ".gitattributes": b"# Git must not change the line ends of sealed files.\n* -text\n",
    ".gitignore": b".work/\n",
}


def write_results(results: Results, started: Started, staging: Path) -> list[str]:
    """DuckDB copies the tables and gzip fills the archive, while Python draws the report.

    All but the database and the archive is made from the shareable tables. Returns which edited files were kept.
    """
    run, output, ledger = started.run, started.run.output, Ledger(Output(started.run.root))
    with (
        cursor_of(results.con) as copier,
        cursor_of(results.con, *results.schemas) as built,
        shareable(built, run.project, results.built, facts := Facts(built)) as shared,
        ThreadPoolExecutor(2) as pool,
    ):
        copying = pool.submit(write_database, copier, results.published, staging / output.database.name)
        if run.branch:
            run.branch.write_files(shared, staging)
        else:
            _write_refresh(facts, shared, started, results.published, ledger, staging, pool)
        summary = summarise(shared, run, Output(Path(), output.name))
        copying.result()
    close_to_others(staging / output.database.name, *staging.glob(f"{output.archive.name}/*"))
    names = [name for name in _files_in(staging) if not name.startswith((HISTORY, output.archive.name, ENTRIES_FILE))]
    kept = keep_edits(ledger, names)
    register_files(output.root, staging, names)
    for name in (name for name in _FOR_GIT if not (output.root / name).exists()):
        (staging / name).write_bytes(_FOR_GIT[name])
    (staging / output.status.name).write_text(f"PUBLISHED.\n{summary}\n", encoding="utf-8")
    return kept


def _files_in(folder: Path) -> list[str]:
    return [path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()]


def _write_refresh(
    facts: Facts,
    shared: duckdb.DuckDBPyConnection,
    started: Started,
    tables: Sequence[Table],
    ledger: Ledger,
    staging: Path,
    pool: ThreadPoolExecutor,
) -> None:
    run, output = started.run, started.run.output
    if seeds_sha256(run.project) != started.setup.seeds_sha256:
        raise UserError("A seed was changed during the build, so it is not known which version was used. Build again.")
    libraries = library_versions()
    made = [FileToKeep(CODE, LIBRARIES, libraries.encode()), *confidential_files(facts, output.scratch)]
    files = archive.without_names([*started.to_archive, *made], facts.file_names) if started.to_archive else []
    archiving = pool.submit(archive.store, files, ledger, staging)
    record = begin_record(facts.con, shared, started.setup, bool(files), ledger, staging)
    run_id, year, is_demo = shared.execute("select run_id, tac_year, is_demo from run_info").fetchall()[0]
    note = adoption_note(in_force(ledger, year, is_demo) if year else InForce(), run_id)
    write_companions(shared, tables, staging, run_digest(hashes_in(record)), note, output.trials)
    write_workbook_of_tac(facts, shared, staging)
    finish_record(record, ledger, archiving.result(), libraries)


def keep_lost_database(run: Run) -> list[str]:
    """Keep the database that is about to be replaced, if its run's record is not whole. Returns where it is."""
    output = run.output
    if run.branch or not output.database.exists():
        return []
    ledger = Ledger(output)
    name = ledger.published_run_id or next((one.run_id for one in ledger.runs[-1:]), None)
    if not (name and ledger.state(f"{HISTORY}/{name}") in (MISSING, DAMAGED)):
        return []
    # It is copied in one step, so that a full disk cannot leave half of it.
    copy = output.database.with_stem(f"{output.name}_{name}")
    Retrier().move(Path(shutil.copy(output.database, output.scratch / copy.name)), copy)
    report = f"{HISTORY}/{name}{FOUND_SUFFIX if unkept_run(ledger) else ''}/{REPORT}"
    return [f"The record of run {number_of(name)} is not whole. Its results are kept as {copy.name} and {report}."]
