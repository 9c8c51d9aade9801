"""Writing a run's folder of the history. It is written once, and then sealed."""

import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from hake_omp.calculation.past_tables import OF_LOGBOOKS
from hake_omp.calculation.settings import Settings
from hake_omp.lib.dbt_files.bundle import row, rows
from hake_omp.lib.files import sha256_of
from hake_omp.report.disclosure.facts import Facts
from hake_omp.runs.formats import FORMAT_VERSION
from hake_omp.runs.formats.records import PROCEDURE_IN_FORCE
from hake_omp.runs.history.archive import CPUE_INDEX, FINDINGS, KEPT_FILES, SETTINGS, FileToKeep
from hake_omp.runs.history.code import CODE_FILES, LIBRARIES
from hake_omp.runs.history.entries_file import write_entries_file
from hake_omp.runs.history.kept_exclusions import EXCLUSIONS, for_the_record, public_exclusions
from hake_omp.runs.history.ledger import HISTORY, Ledger
from hake_omp.runs.history.runs import FOR_THE_PAPER, FOUND_SUFFIX, MANIFEST, RESULTS, write_json
from hake_omp.runs.history.seals import SUMS, hashes_in, seal
from hake_omp.runs.history.setup import Setup
from hake_omp.runs.results.exports import write_csv
from hake_omp.runs.results.output_folder import CALCULATION, REPORT, TABLES

_COMPANIONS = (REPORT, CALCULATION, TABLES, f"{TABLES}.xlsx")
_ACCEPTANCE_COLUMNS = [
    *("finding", "severity", "message", "finding_key", "years", "observed"),
    *("acceptance_names", "acceptance_reason", "accepted_by"),
]


def begin_record(
    built: duckdb.DuckDBPyConnection,
    shared: duckdb.DuckDBPyConnection,
    setup: Setup,
    is_archived: bool,
    ledger: Ledger,
    staging: Path,
) -> Path:
    """Write the run's settings and its shareable results into a new folder under `staging`. Returns that folder."""
    info = row(shared.sql("from run_info"))
    record = staging / HISTORY / info["run_id"]
    record.mkdir(parents=True)
    settings = {name: info.pop(name) for name in Settings.__annotations__}
    inputs = rows(shared.sql("select * exclude (is_demo) from input_files order by all"))
    manifest = {"format_version": FORMAT_VERSION, **info, "settings": settings, "software": setup.software}
    manifest |= {"inputs": inputs, "index_columns": setup.index_seeds, "is_archived": is_archived}
    write_csv(pd.DataFrame((setup.code or {}).items(), columns=["name", "sha256"]), record / f"{CODE_FILES}.csv")
    manifest |= {"code_sha256": sha256_of(record / f"{CODE_FILES}.csv"), **links(ledger, staging)}
    write_json(manifest, record / MANIFEST)
    write_json(setup.procedure, record / PROCEDURE_IN_FORCE)
    write_csv(built.sql("from raw.input_years order by all").df(), record / "input_years.csv")
    write_csv(shared.sql("select * exclude (is_demo) from tac_history").df(), record / "catch_history.csv")
    accepted = shared.sql("""
        select * replace (if(names_vessel, null, finding_key) as finding_key) from data_quality
        where status = 'accepted' order by data_quality.finding_key
    """).df()
    write_csv(accepted[_ACCEPTANCE_COLUMNS], record / "accepted_findings.csv")
    for name in (*RESULTS, *FOR_THE_PAPER):
        write_csv(shared.table(name).df(), record / f"{name}.csv")
    write_csv(for_the_record(public_exclusions(built.table("exclusion_audit").df())), record / f"{EXCLUSIONS}.csv")
    _write_own_procedure(built, record)
    return record


def confidential_files(facts: Facts, folder: Path) -> list[FileToKeep]:
    """For the archive, in full: the findings, settings and exclusions, and the CPUE if the record withholds any."""
    queries = {
        FINDINGS: "from data_quality where status in ('failed', 'accepted') order by finding_key",
        EXCLUSIONS: "from exclusion_audit",
        **({CPUE_INDEX: "from cpue_index"} if facts.withheld_years else {}),
    }
    paths = {kind: folder / f"{kind}.csv" for kind in queries} | {SETTINGS: folder / "settings.json"}
    for kind, query in queries.items():
        write_csv(facts.con.sql(query).df(), paths[kind])
    write_json(row(facts.con.sql(f"select {', '.join(Settings.__annotations__)} from run_info")), paths[SETTINGS])
    return [FileToKeep(kind, path.name, path) for kind, path in paths.items()]


def finish_record(record: Path, ledger: Ledger, kept_files: pd.DataFrame, libraries: str) -> None:
    """Add the report, the workbooks, the small tables and the lists of files and libraries. Then seal the folder."""
    staging = record.parents[1]
    _copy_companions(staging, record)
    write_csv(kept_files, record / f"{KEPT_FILES}.csv")
    (record / LIBRARIES).write_bytes(libraries.encode())
    write_entries_file({**ledger.entries_seen(), f"{HISTORY}/{record.name}": {"seal": seal(record)}}, staging)


def _write_own_procedure(con: duckdb.DuckDBPyConnection, record: Path) -> None:
    """A table with codes of companies or vessels is kept only in the archive."""
    for (content,) in con.execute("select content from raw.own_procedure where source_file is not null").fetchall():
        (record / "procedure.yml").write_bytes(content)
    own_tables = "select distinct table_name from raw.input_files where starts_with(table_name, 'own_')"
    for (table,) in con.execute(own_tables).fetchall():
        own_rows = con.sql(f"select * exclude (source_file, source_line, is_rejected) from raw.{table}").df()
        if set(own_rows).isdisjoint(OF_LOGBOOKS):
            write_csv(own_rows, record / f"{table}.csv")


def _copy_companions(source: Path, target: Path) -> None:
    target.mkdir(parents=True, exist_ok=True)
    for path in (source / name for name in _COMPANIONS):
        if path.is_dir():
            shutil.copytree(path, target / path.name)
        elif path.is_file():
            shutil.copyfile(path, target / path.name)


def links(ledger: Ledger, staging: Path) -> dict[str, Any]:
    """What ties this run to the past: every earlier record, and the hashes of the unsealed files that it finds."""
    found: dict[str, str | None] = {}
    for run in ledger.runs:
        if not run.is_sealed and run.listed is None:
            with suppress(OSError):
                found |= {f"{run.place}/{name}": digest for name, digest in hashes_in(run.folder).items()}
    if (name := unkept_run(ledger)) and any((ledger.output.root / one).exists() for one in _COMPANIONS):
        reports = staging / HISTORY / f"{name}{FOUND_SUFFIX}"
        _copy_companions(ledger.output.root, reports)
        found[f"{HISTORY}/{reports.name}/{SUMS}"] = seal(reports)
    last = next((run for run in ledger.runs[-1:] if not run.damage), None)
    before = {"run_id": last.run_id, "digest": last.digest, "seal": last.seal} if last else None
    return {"run_before": before, "found_files": dict(sorted(found.items())), "entries_seen": ledger.entries_seen()}


def unkept_run(ledger: Ledger) -> str | None:
    """The run whose report is at the top of the folder, if the history has no good copy. A build would replace it.

    That is so if the run is lost or damaged, or is unsealed: such a record has no report and no workbooks.
    """
    name = ledger.published_run_id or next((run.run_id for run in ledger.runs[-1:] if not run.is_sealed), None)
    record = ledger.records.get(f"{HISTORY}/{name}")
    is_kept = record is not None and record.is_sealed and not record.damage
    return None if is_kept or (ledger.output.history / f"{name}{FOUND_SUFFIX}").exists() else name
