"""The code that a run used: its models, macros and modules, and the versions of its libraries."""

import hashlib
import platform
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from pathlib import Path

import hake_omp
from hake_omp.lib.dbt_files.project import project_glob, source_bytes
from hake_omp.lib.errors import listing
from hake_omp.lib.reader.discover import is_system_file

CODE_FILES, LIBRARIES = "code_files", "libraries.txt"
# All that dbt reads: these files, any file in these folders, and the files of these kinds under tests.
_DBT_FILES = (
    *("dbt_project.yml", "profiles.yml", "selectors.yml", "packages.yml", "dependencies.yml", "package-lock.yml"),
    *("catalogs.yml", "vars.yml", ".dbtignore"),
)
_DBT_FOLDERS = ("analyses", "macros", "models", "python_models", "seeds", "snapshots", "functions", "dbt_packages")
_OF_TESTS = ("**/*.sql", "**/*.yml", "**/*.yaml", "fixtures/**/*.csv")
_PACKAGE = Path(hake_omp.__file__).parent
_ENDINGS = (".py", ".sql", ".yml", ".md", ".csv", ".html", ".css", ".json")
_MAIN_LIBRARIES = ("dbt-core", "dbt-duckdb", "duckdb", "numpy", "scipy", "pandas", "statsmodels", "great-expectations")


def project_files(project: Path) -> dict[str, Path]:
    """Each file that dbt reads, under its name in the project."""
    patterns = [*(f"{folder}/**/*" for folder in _DBT_FOLDERS), *(f"tests/{pattern}" for pattern in _OF_TESTS)]
    found = [path for pattern in (*patterns, *_DBT_FILES) for path in project_glob(project, pattern)]
    paths = {path.relative_to(project).as_posix(): path for path in found}
    return {name: path for name, path in paths.items() if path.is_file() and not _is_left_by_a_program(name)}


@cache
def installed_code(project: Path) -> dict[str, bytes]:
    """Each file of the dbt project and of the package, under its name in a checkout. The seeds are among them."""
    paths = project_files(project)
    for path in _PACKAGE.rglob("*"):
        name = path.relative_to(_PACKAGE).as_posix()
        if path.suffix in _ENDINGS and not name.startswith("dbt_project/") and not _is_left_by_a_program(name):
            paths[f"src/hake_omp/{name}"] = path
    return {name: source_bytes(path) for name, path in sorted(paths.items())}


def _is_left_by_a_program(name: str) -> bool:
    return any(is_system_file(part) or part == "__pycache__" or part.endswith("~") for part in name.split("/"))


def code_hashes(project: Path) -> dict[str, str]:
    """The hash of each file but the seeds, which are compared as part of the procedure."""
    files = installed_code(project).items()
    return {name: hashlib.sha256(content).hexdigest() for name, content in files if not _is_seed(name)}


def _is_seed(name: str) -> bool:
    return name.startswith("seeds/") and name.endswith(".csv")


def code_changes(old: Mapping[str, str] | None, new: Mapping[str, str] | None, limit: int = 8) -> list[str]:
    """A sentence each for the files that differ, are new and are gone. None stands for code that was not recorded."""
    if old is None or new is None:
        return []
    groups = {
        "These files of the code differ": [name for name in old if new.get(name, old[name]) != old[name]],
        "These are new": sorted(new.keys() - old.keys()),
        "These are gone": sorted(old.keys() - new.keys()),
    }
    return [f"{opening}: {listing(names, limit)}." for opening, names in groups.items() if names]


def installed_software() -> dict[str, str]:
    """The versions that can bear on a result."""
    versions = {name: metadata.version(name) for name in _MAIN_LIBRARIES}
    return {"python": platform.python_version(), "hake-omp": hake_omp.__version__, **versions}


@cache
def library_versions() -> str:
    """Every installed library, as a file for `pip install --no-deps --requirement`.

    It gives only names and versions, never a path or a URL. hake-omp's own code is kept beside it.
    """
    # If a library is installed twice, Python uses the first.
    found = {about["Name"]: about["Version"] for about in reversed([one.metadata for one in metadata.distributions()])}
    lines = [f"{name}=={found[name]}" for name in sorted(filter(None, found), key=str.lower) if name != "hake-omp"]
    return "\n".join([f"# Python {platform.python_version()}, on {platform.system()}", *lines]) + "\n"
