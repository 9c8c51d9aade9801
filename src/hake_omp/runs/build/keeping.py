"""The files that a build will put in the archive, as they were at its start."""

from hake_omp.calculation.given import Given
from hake_omp.lib.dbt_files.project import seed_files, source_bytes
from hake_omp.lib.reader.tables import Loader
from hake_omp.runs.history.archive import CODE, INPUT, PROCEDURE, SEED, FileToKeep
from hake_omp.runs.history.code import installed_code


def files_to_archive(given: Given, loader: Loader) -> list[FileToKeep]:
    """The inputs, the procedure, the seeds and the code. There are none if this build is not archived."""
    if not (given.settings.archive and loader.copies):
        return []
    files = [
        FileToKeep(table if table.startswith("own_") else INPUT, name, path)
        for (table, name), path in loader.copies.items()
    ]
    if given.procedure.path:
        files.append(FileToKeep(PROCEDURE, given.procedure.path.name, given.procedure.content))
    files += [FileToKeep(SEED, path.name, source_bytes(path)) for path in seed_files(given.project).values()]
    files += [FileToKeep(CODE, name, content) for name, content in installed_code(given.project).items()]
    return list(dict.fromkeys(files))
