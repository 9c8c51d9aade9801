"""Writing a run's folder of the history. It is written once, and then sealed."""

import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from hake_omp.dbt_files.bundle import row
from hake_omp.history.adoptions import adoption_folders
from hake_omp.history.archive import FINDINGS, KEPT_FILES, SETTINGS, FileToKeep
from hake_omp.history.code import CODE_FILES, LIBRARIES
from hake_omp.history.runs import FORMAT_VERSION, MANIFEST, PROCEDURE_IN_FORCE, RESULTS, kept_runs, write_json
from hake_omp.history.seals import SUMS, hashes_in, run_digest, seal, seal_of, sha256_of
from hake_omp.history.setup import Setup
from hake_omp.report.disclosure import vessel_codes, without_vessel_codes
from hake_omp.results.exports import write_csv
from hake_omp.results.output_folder import CALCULATION, REPORT, TABLES, Output
from hake_omp.settings import Settings

FOUND_SUFFIX = "_reports"
_COMPANIONS = (REPORT, CALCULATION, TABLES, f"{TABLES}.xlsx")
_ACCEPTANCE_COLUMNS = [
    *("finding", "severity", "message", "finding_key", "years", "observed"),
    *("acceptance_names", "acceptance_reason", "accepted_by"),
]


def begin_record(
    con: duckdb.DuckDBPyConnection, setup: Setup, is_archived: bool, output: Output, staging: Path
) -> Path:
    """Write the run's settings and results into a new folder under `staging`. Returns that folder."""
    codes = vessel_codes(con, "marts")

    def masked(query: str) -> pd.DataFrame:
        return without_vessel_codes(con.sql(query).df(), codes)

    info = row(con.sql("from marts.run_info"))
    info["accepted_checks"] = masked("select accepted_checks from marts.run_info").accepted_checks.item()
    record = staging / output.history.name / info["run_id"]
    record.mkdir(parents=True)
    settings = {name: info.pop(name) for name in Settings.__annotations__}
    inputs = con.sql("select * exclude (is_demo) from marts.input_files order by all").to_arrow_table().to_pylist()
    manifest = {"format_version": FORMAT_VERSION, **info, "settings": settings, "software": setup.software}
    manifest |= {"inputs": inputs, "index_columns": setup.index_seeds, "is_archived": is_archived}
    write_csv(pd.DataFrame((setup.code or {}).items(), columns=["name", "sha256"]), record / f"{CODE_FILES}.csv")
    manifest |= {"code_sha256": sha256_of(record / f"{CODE_FILES}.csv"), **_links(output, staging)}
    write_json(manifest, record / MANIFEST)
    write_json(setup.procedure, record / PROCEDURE_IN_FORCE)
    write_csv(con.sql("from raw.input_years order by all").df(), record / "input_years.csv")
    write_csv(con.sql("select * exclude (is_demo) from marts.tac_history").df(), record / "catch_history.csv")
    accepted = masked("from marts.data_quality where status = 'accepted' order by finding_key")
    write_csv(accepted[_ACCEPTANCE_COLUMNS], record / "accepted_findings.csv")
    for name in RESULTS:
        write_csv(masked(f"from marts.{name}"), record / f"{name}.csv")
    _write_own_procedure(con, record)
    return record


def confidential_files(con: duckdb.DuckDBPyConnection, folder: Path) -> list[FileToKeep]:
    """The findings and the settings in full, for the archive. The history has them with no vessel named."""
    findings, settings = folder / "findings.csv", folder / "settings.json"
    raised = "from marts.data_quality where status in ('failed', 'accepted') order by finding_key"
    write_csv(con.sql(raised).df(), findings)
    write_json(row(con.sql(f"select {', '.join(Settings.__annotations__)} from marts.run_info")), settings)
    return [FileToKeep(FINDINGS, findings.name, findings), FileToKeep(SETTINGS, settings.name, settings)]


def finish_record(record: Path, staging: Path, kept_files: pd.DataFrame, libraries: str) -> None:
    """Add the report, the workbooks, the small tables and the lists of files and libraries. Then seal the folder."""
    _copy_companions(staging, record)
    write_csv(kept_files, record / f"{KEPT_FILES}.csv")
    (record / LIBRARIES).write_bytes(libraries.encode())
    seal(record)


def _write_own_procedure(con: duckdb.DuckDBPyConnection, record: Path) -> None:
    for (content,) in con.execute("select content from raw.own_procedure").fetchall():
        (record / "procedure.yml").write_bytes(content)
    own_tables = "select distinct table_name from raw.input_files where starts_with(table_name, 'own_')"
    for (table,) in con.execute(own_tables).fetchall():
        rows = con.sql(f"select * exclude (source_file, source_line, is_rejected) from raw.{table}").df()
        write_csv(rows, record / f"{table}.csv")


def _copy_companions(source: Path, target: Path) -> None:
    target.mkdir(parents=True, exist_ok=True)
    for path in (source / name for name in _COMPANIONS):
        if path.is_dir():
            shutil.copytree(path, target / path.name)
        elif path.is_file():
            shutil.copyfile(path, target / path.name)


def _links(output: Output, staging: Path) -> dict[str, Any]:
    """What ties this run to the past: the run before it, and the hashes of other files that it finds there."""
    runs = kept_runs(output)
    if not runs:
        return {"run_before": None, "found_files": {}}
    last = runs[-1]
    found: dict[str, str | None] = {}
    for run in reversed(runs):
        if run.is_sealed:
            break
        found |= _with_prefix(f"history/{run.run_id}", hashes_in(run.folder))
    if not last.is_sealed and any((output.root / name).exists() for name in _COMPANIONS):
        # Format 1 did not keep the report and the workbooks, and this build is about to replace them.
        reports = staging / output.history.name / f"{last.run_id}{FOUND_SUFFIX}"
        _copy_companions(output.root, reports)
        seal(reports)
        found[f"history/{reports.name}/{SUMS}"] = seal_of(reports)
    for adoption in adoption_folders(output)[-1:]:
        found[f"{output.adoptions.name}/{adoption.name}/{SUMS}"] = seal_of(adoption)
    before = {"run_id": last.run_id, "digest": run_digest(last.folder), "seal": seal_of(last.folder)}
    return {"run_before": before, "found_files": dict(sorted(found.items()))}


def _with_prefix(place: str, hashes: Mapping[str, str]) -> dict[str, str]:
    return {f"{place}/{name}": digest for name, digest in hashes.items()}
