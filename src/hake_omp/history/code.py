"""The code that a run used: its models, macros and modules, and the versions of its libraries."""

import hashlib
import platform
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import hake_omp
from hake_omp.dbt_files.project import source_bytes
from hake_omp.errors import listing

CODE_FILES, LIBRARIES = "code_files", "libraries.txt"
PROJECT_FILES = ("dbt_project.yml", "profiles.yml", "selectors.yml")
PROJECT_FOLDERS = (
    *("analyses", "macros", "models", "python_models", "seeds"),
    *("tests/data", "tests/fixtures", "tests/generic"),
)
_PACKAGE = Path(hake_omp.__file__).parent
_ENDINGS = (".py", ".sql", ".yml", ".md", ".csv", ".html", ".css")
_MAIN_LIBRARIES = ("dbt-core", "dbt-duckdb", "duckdb", "numpy", "scipy", "pandas", "statsmodels", "great-expectations")
# What the libraries are found from, if this code is run without being installed.
_OTHER_LIBRARIES = ("filelock", "lark", "matplotlib", "openpyxl", "platformdirs", "pyarrow", "sqlglot", "xlsxwriter")


@cache
def installed_code(project: Path) -> dict[str, bytes]:
    """Each file of the dbt project and of the package, under its name in a checkout. The seeds are among them."""
    paths = {name: project / name for name in PROJECT_FILES}
    for folder in PROJECT_FOLDERS:
        paths |= {path.relative_to(project).as_posix(): path for path in (project / folder).rglob("*")}
    for path in _PACKAGE.rglob("*"):
        if (name := path.relative_to(_PACKAGE)).parts[0] != "dbt_project":
            paths[f"src/hake_omp/{name.as_posix()}"] = path
    return {name: source_bytes(path) for name, path in sorted(paths.items()) if _is_code(name, path)}


def _is_code(name: str, path: Path) -> bool:
    return path.suffix in _ENDINGS and not any(part.startswith(".") for part in name.split("/")) and path.is_file()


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


def library_versions() -> str:
    """Every library that the code needs, directly or not, as a file for `pip install --no-deps --requirement`."""
    versions: dict[str, str] = {}
    wanted, seen = [Requirement(name) for name in (*_MAIN_LIBRARIES, *_OTHER_LIBRARIES, *_own_needs())], set()
    while wanted:
        one = wanted.pop()
        name = canonicalize_name(one.name)
        if (name, *one.extras) in seen:
            continue
        seen.add((name, *one.extras))
        try:
            installed = metadata.distribution(name)
        except metadata.PackageNotFoundError:
            continue
        about = installed.metadata
        versions[name] = about["Version"]
        for need in map(Requirement, about.get_all("Requires-Dist") or installed.requires or []):
            if not need.marker or any(need.marker.evaluate({"extra": extra}) for extra in ("", *one.extras)):
                wanted.append(need)
    lines = [f"# Python {platform.python_version()}, on {platform.system()}"]
    return "\n".join([*lines, *(f"{name}=={version}" for name, version in sorted(versions.items()))]) + "\n"


def _own_needs() -> list[str]:
    try:
        return metadata.requires("hake-omp") or []
    except metadata.PackageNotFoundError:
        return []
