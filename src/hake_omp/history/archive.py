"""The archive: each kept file once, compressed with gzip, under the SHA-256 of its own bytes."""

import gzip
import hashlib
import io
import re
import shutil
import zlib
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from hake_omp.errors import UserError
from hake_omp.history.faults import DAMAGED, MISSING, DamageError, Fault, unreadable
from hake_omp.history.ledger import Ledger
from hake_omp.history.runs import KeptRun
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


def store(files: Iterable[FileToKeep], ledger: Ledger, staging: Path) -> pd.DataFrame:
    """Put into `staging` each file that the archive lacks. Returns the rows of kept_files.csv."""
    rows, known = [], stored_hashes(ledger.runs[-1:])
    for file in files:
        with file.open() as plain:
            sha256, size = hashlib.file_digest(plain, "sha256").hexdigest(), plain.seek(0, io.SEEK_END)
        stored = stored_path(ledger.output.archive, sha256)
        # A file that is as the last run left it need not be unpacked.
        if not (stored.is_file() and (sha256_of(stored) in known[sha256] or _holds(stored, sha256))):
            new = stored_path(staging / ledger.output.archive.name, sha256)
            new.parent.mkdir(exist_ok=True)
            if stored.is_file():
                # A good copy takes the place of a damaged one, but nothing is ever deleted.
                shutil.copyfile(stored, new.with_suffix(f".damaged_{sha256_of(stored)[:8]}"))
            _compress(file, new)
            stored = new
        rows.append((file.kind, file.name, sha256, size, sha256_of(stored)))
    return pd.DataFrame(rows, columns=_COLUMNS)


def stored_hashes(runs: Iterable[KeptRun]) -> dict[str, set[str]]:
    """The hashes that these runs give for each kept file's compressed form. A damaged list gives none."""
    hashes = defaultdict(set)
    for run in runs:
        with suppress(DamageError), run.reading():
            for file in kept_files(run).itertuples():
                hashes[file.sha256].add(file.stored_sha256)
    return hashes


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
    except (gzip.BadGzipFile, EOFError, zlib.error):
        return False


def kept_files(run: KeptRun) -> pd.DataFrame:
    """What the archive holds of this run. There are no rows if it holds nothing."""
    return run.table(KEPT_FILES, as_text=True) if run.has(KEPT_FILES) else pd.DataFrame(columns=_COLUMNS)


def fault_of(output: Output, sha256: str, holds: str, stored_hashes: Iterable[str] | None = None) -> Fault | None:
    """What is wrong with the kept file that `holds` these names. `stored_hashes` are those that it may have."""
    stored = stored_path(output.archive, sha256)
    place = f"{output.archive.name}/{stored.name}"
    try:
        if _holds(stored, sha256) and (stored_hashes is None or sha256_of(stored) in stored_hashes):
            return None
        return Fault(DAMAGED, place, f"{place} was altered. It holds {holds}.", sha256_of(stored)[:12])
    except FileNotFoundError:
        return Fault(MISSING, place, f"{place} is missing. It holds {holds}.")
    except OSError as error:
        return unreadable(place, error)


def _whole(output: Output, sha256: str, name: str) -> Path:
    if fault := fault_of(output, sha256, name):
        raise DamageError(fault)
    return stored_path(output.archive, sha256)


def kept_bytes(output: Output, sha256: str, name: str) -> bytes:
    """A small kept file, as it was read."""
    return gzip.decompress(_whole(output, sha256, name).read_bytes())


def restore(output: Output, sha256: str, target: Path) -> None:
    """Write a kept file as it was read. It is unpacked only once, unless it turns out to be damaged."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with gzip.open(stored_path(output.archive, sha256)) as packed, target.open("wb") as plain:
            shutil.copyfileobj(packed, plain, _CHUNK_BYTES)
        if sha256_of(target) != sha256:
            raise gzip.BadGzipFile(f"{target.name} changed while it was being restored.")
    except (OSError, EOFError, zlib.error):
        target.unlink(missing_ok=True)
        _whole(output, sha256, target.name)
        raise
