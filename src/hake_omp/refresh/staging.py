"""Making everything that a build publishes, in the folder from which it will go out."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb

from hake_omp.errors import UserError
from hake_omp.history import archive
from hake_omp.history.adoptions import adoption_note, in_force
from hake_omp.history.archive import CODE, FileToKeep
from hake_omp.history.code import LIBRARIES, library_versions
from hake_omp.history.fingerprints import seeds_sha256
from hake_omp.history.record import FOUND_SUFFIX, begin_record, confidential_files, finish_record
from hake_omp.history.runs import KeptRun, kept_runs
from hake_omp.history.seals import run_digest
from hake_omp.refresh.companions import write_companions, write_workbook_of_tac
from hake_omp.refresh.publish import PARAMETERS, write_database
from hake_omp.refresh.run import REFRESH, Node, Run
from hake_omp.refresh.start import Started
from hake_omp.results.output_folder import REPORT
from hake_omp.sql import cursor_of


def write_results(con: duckdb.DuckDBPyConnection, started: Started, tables: list[Node], staging: Path) -> None:
    """DuckDB copies the tables and gzip fills the archive, while Python draws the report."""
    run, output = started.run, started.run.output
    with ThreadPoolExecutor(2) as pool, cursor_of(con) as copier:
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
    archiving = pool.submit(archive.store, files, output, staging)
    record = KeptRun(begin_record(con, started.setup, bool(files), output, staging))
    adoption = in_force(output, record.is_demo).get(record.tac_year or 0)
    write_companions(con, tables, staging, run_digest(record.folder), adoption_note(adoption, record.run_id))
    write_workbook_of_tac(con, run, staging)
    finish_record(record.folder, staging, archiving.result(), libraries)


def keep_real_results(run: Run, is_demo: bool) -> str | None:
    """Forgetting the input folder must not cost the user their real results. Returns where they are kept."""
    output, last = run.output, kept_runs(run.output)[-1:]
    was_real = any(not one.is_demo for one in last) if run.purpose == REFRESH else output.holds_real_results()
    if not (is_demo and output.database.exists() and was_real):
        return None
    database = _copy_before_demo(output.database, output.scratch)
    if run.purpose == REFRESH:
        report = f"history/{last[0].run_id}{'' if last[0].is_sealed else FOUND_SUFFIX}/{REPORT}"
    else:
        report = _copy_before_demo(output.database.with_suffix(".html"), output.scratch)
        _copy_before_demo(output.root / output.name, output.scratch)
    return f"The real results that were in this folder are kept as {database} and {report}."


def _copy_before_demo(path: Path, scratch: Path) -> str:
    """A file is copied in one step, so that a full disk cannot leave half of it. Returns the copy's name."""
    copy = path.with_stem(f"{path.stem}_before_demo")
    if path.is_dir():
        shutil.copytree(path, copy, dirs_exist_ok=True)
    elif path.is_file():
        Path(shutil.copyfile(path, scratch / copy.name)).replace(copy)
    return copy.name
