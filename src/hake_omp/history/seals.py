"""Sealing a folder with a SHA256SUMS file, in the form that `sha256sum -c` reads, and checking it later."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from hake_omp.history.runs import MANIFEST, PROCEDURE_IN_FORCE, RESULTS
from hake_omp.inputs.discover import is_system_file

SUMS = "SHA256SUMS"
DIGESTED = (MANIFEST, PROCEDURE_IN_FORCE, "catch_history.csv", *(f"{name}.csv" for name in RESULTS))
_LINE = re.compile(r"([0-9a-f]{64})  (.+)")


def sha256_of(path: Path) -> str:
    """The hash of a file's bytes."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def hashes_in(folder: Path) -> dict[str, str]:
    """The hash of each file under the folder, by its path there. Files such as Thumbs.db are passed over."""
    paths = (path for path in folder.rglob("*") if path.is_file() and not is_system_file(path.name))
    return {path.relative_to(folder).as_posix(): sha256_of(path) for path in paths}


def _listing(hashes: Mapping[str, str]) -> bytes:
    return "".join(f"{digest}  {name}\n" for name, digest in sorted(hashes.items())).encode()


def seal(folder: Path) -> None:
    """Write the folder's SHA256SUMS."""
    (folder / SUMS).write_bytes(_listing(hashes_in(folder)))


def seal_of(folder: Path) -> str | None:
    """The hash of the folder's SHA256SUMS, which stands for every file in it."""
    return sha256_of(folder / SUMS) if (folder / SUMS).is_file() else None


def run_digest(folder: Path) -> str:
    """One hash of a run's inputs, settings and results.

    The report prints it, so it cannot cover the report. It does cover the earlier runs, through the manifest.
    """
    hashes = {name: sha256_of(folder / name) for name in DIGESTED if (folder / name).is_file()}
    return hashlib.sha256(_listing(hashes)).hexdigest()


def faults_of_seal(folder: Path, place: str) -> Iterator[str]:
    """Each file that is altered, missing or added since the folder was sealed. Messages call the folder `place`."""
    found = hashes_in(folder)
    if found.pop(SUMS, None) is None:
        yield f"{place}/{SUMS} is missing."
        return
    content = (folder / SUMS).read_bytes()
    lines = (_LINE.fullmatch(line) for line in content.decode(errors="replace").splitlines())
    listed = {line[2]: line[1] for line in lines if line}
    if _listing(listed) != content:
        yield f"{place}/{SUMS} was altered."
    yield from differences(listed, found, place, f"{place}/{SUMS}")


def differences(listed: Mapping[str, str], found: Mapping[str, str], place: str, register: str) -> Iterator[str]:
    """The hashes that were `found` in a folder, against those that the file `register` has `listed`."""
    for name in sorted(listed.keys() | found.keys()):
        if name not in found:
            yield f"{place}/{name} is missing. {register} lists it."
        elif name not in listed:
            yield f"{place}/{name} was added. {register} does not list it."
        elif found[name] != listed[name]:
            yield f"{place}/{name} was altered. {register} has another hash for it."
