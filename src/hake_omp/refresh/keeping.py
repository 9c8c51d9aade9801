"""What a build notes at its start so that it can be kept: its setup, and copies of the files for the archive."""

import shutil
from dataclasses import asdict

import duckdb

from hake_omp.history.archive import INPUT, PROCEDURE, SEED, FileToKeep
from hake_omp.history.fingerprints import seed_hashes, seeds_sha256
from hake_omp.history.setup import Setup, hashes_by_table, installed_software
from hake_omp.procedures.procedure_file import ProcedureFile
from hake_omp.refresh.loading import Loaded
from hake_omp.refresh.run import Run, model_id
from hake_omp.settings import Settings


def setup_of_build(con: duckdb.DuckDBPyConnection, run: Run, settings: Settings, procedure: ProcedureFile) -> Setup:
    """The inputs must be loaded."""
    behind_indices = run.ancestors.get(model_id("tac_observations"), frozenset())
    seeds = {node.name for name, node in run.nodes.items() if name in behind_indices and node.resource_type == "seed"}
    return Setup(
        procedure=procedure.row,
        based_on=procedure.base,
        settings=asdict(settings),
        software=installed_software(),
        inputs=hashes_by_table(con.sql("from raw.input_files").to_arrow_table().to_pylist()),
        seeds_sha256=seeds_sha256(run.project),
        index_seeds=seed_hashes(run.project, seeds),
    )


def files_to_archive(run: Run, settings: Settings, procedure: ProcedureFile, loaded: Loaded) -> list[FileToKeep]:
    """The inputs, the procedure and the seeds. There are none if this build is not archived."""
    if not (settings.archive and loaded.copies):
        return []
    files = [
        FileToKeep(table if table.startswith("own_") else INPUT, name, path)
        for (table, name), path in loaded.copies.items()
    ]
    if procedure.path:
        copy = run.output.scratch / PROCEDURE
        copy.write_bytes(procedure.content)
        files.append(FileToKeep(PROCEDURE, procedure.path.name, copy))
    (seeds := run.output.scratch / SEED).mkdir()
    for seed in sorted((run.project / "seeds").rglob("*.csv")):
        shutil.copyfile(seed, seeds / seed.name)
        files.append(FileToKeep(SEED, seed.name, seeds / seed.name))
    return list(dict.fromkeys(files))
