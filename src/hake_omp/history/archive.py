"""The archive: each kept file once, compressed with gzip, under the SHA-256 of its own bytes."""

import gzip
import hashlib
import io
import re
import shutil
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from hake_omp.errors import UserError
from hake_omp.history.runs import KeptRun, kept_runs
from hake_omp.history.seals import sha256_of
from hake_omp.results.output_folder import Output

KEPT_FILES = "kept_files"
INPUT, PROCEDURE, SEED, CODE, FINDINGS, SETTINGS = "input", "procedure", "seed", "code", "findings", "settings"
_COLUMNS = ["kind", "name", "sha256", "size_bytes", "stored_sha256"]
# The next levels take twice as long or more, and save little on logbooks.
_QUICKEST_LEVEL = 1
_CHUNK_BYTES = 1 << 22


@dataclass(frozen=True)
class FileToKeep:
    """`content` is its bytes, or the build's own copy. The `kind` of a procedure's table is that table's name."""

    kind: str
    name: str
    content: Path | bytes

    def open(self) -> io.BufferedIOBase:
        """For reading."""
        return self.content.open("rb") if isinstance(self.content, Path) else io.BytesIO(self.content)


def stored_path(archive: Path, sha256: str) -> Path:
    """Where the file with this hash is kept."""
    if not re.fullmatch("[0-9a-f]{64}", sha256):
        raise UserError(f"The history names {sha256!r} as a hash, but it is not one. Run `hake-omp verify`.")
    return archive / f"{sha256}.gz"


def store(files: Iterable[FileToKeep], output: Output, staging: Path) -> pd.DataFrame:
    """Put into `staging` each file that the archive lacks. Returns the rows of kept_files.csv."""
    rows, known = [], _last_stored(output)
    for file in files:
        with file.open() as plain:
            sha256, size = hashlib.file_digest(plain, "sha256").hexdigest(), plain.seek(0, io.SEEK_END)
        stored = stored_path(output.archive, sha256)
        if not (stored.is_file() and ((sha256, sha256_of(stored)) in known or _holds(stored, sha256))):
            new = stored_path(staging / output.archive.name, sha256)
            new.parent.mkdir(exist_ok=True)
            if stored.is_file():
                # A good copy takes the place of a damaged one, but nothing is ever deleted.
                shutil.copyfile(stored, new.with_suffix(f".damaged_{sha256_of(stored)[:8]}"))
            _compress(file, new)
            stored = new
        rows.append((file.kind, file.name, sha256, size, sha256_of(stored)))
    return pd.DataFrame(rows, columns=_COLUMNS)


def _last_stored(output: Output) -> set[tuple[str, str]]:
    """The hashes of the last run's files, plain and compressed. A file that still has both need not be unpacked."""
    with suppress(UserError, KeyError):
        for run in kept_runs(output)[-1:]:
            return set(kept_files(run)[["sha256", "stored_sha256"]].itertuples(index=False, name=None))
    return set()


def _compress(source: FileToKeep, target: Path) -> None:
    """With no name and no time in it, the same file always gives the same bytes."""
    with (
        source.open() as plain,
        target.open("wb") as file,
        gzip.GzipFile("", "wb", _QUICKEST_LEVEL, file, mtime=0) as packed,
    ):
        shutil.copyfileobj(plain, packed, _CHUNK_BYTES)


def _holds(stored: Path, sha256: str) -> bool:
    try:
        with gzip.open(stored) as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == sha256
    except (OSError, EOFError, zlib.error):
        return False


def kept_files(run: KeptRun) -> pd.DataFrame:
    """What the archive holds of this run. There are no rows if it holds nothing."""
    return run.table(KEPT_FILES, as_text=True) if run.has(KEPT_FILES) else pd.DataFrame(columns=_COLUMNS)


def fault_of(output: Output, sha256: str, stored_hashes: Iterable[str] | None = None) -> str | None:
    """`missing` or `altered`, if the kept file is. `stored_hashes` are those that its compressed form may have."""
    stored = stored_path(output.archive, sha256)
    if not stored.is_file():
        return "missing"
    is_whole = _holds(stored, sha256) and (stored_hashes is None or sha256_of(stored) in stored_hashes)
    return None if is_whole else "altered"


def _whole(output: Output, sha256: str, name: str) -> Path:
    stored = stored_path(output.archive, sha256)
    if fault := fault_of(output, sha256):
        raise UserError(f"{stored}, which holds {name}, is {fault}. Restore it from a backup.")
    return stored


def kept_bytes(output: Output, sha256: str, name: str) -> bytes:
    """A small kept file, as it was read."""
    return gzip.decompress(_whole(output, sha256, name).read_bytes())


def restore(output: Output, sha256: str, target: Path) -> None:
    """Write a kept file as it was read."""
    stored = _whole(output, sha256, target.name)
    target.parent.mkdir(parents=True, exist_ok=True)
    with gzip.open(stored) as packed, target.open("wb") as plain:
        shutil.copyfileobj(packed, plain, _CHUNK_BYTES)
