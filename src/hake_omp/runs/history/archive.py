"""The archive: each kept file once, compressed with gzip, under the SHA-256 of its own bytes."""

import gzip
import hashlib
import io
import json
import re
import shutil
import zlib
from collections import defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from hake_omp.lib.dbt_files.project import declared_types
from hake_omp.lib.errors import UserError
from hake_omp.lib.files import sha256_of
from hake_omp.runs.history.faults import DAMAGED, MISSING, DamageError, Fault, unreadable
from hake_omp.runs.history.ledger import Ledger
from hake_omp.runs.history.runs import KeptRun
from hake_omp.runs.results.exports import read_csv
from hake_omp.runs.results.output_folder import Output

KEPT_FILES = "kept_files"
INPUT, PROCEDURE, SEED, CODE, FINDINGS, SETTINGS = "input", "procedure", "seed", "code", "findings", "settings"
CPUE_INDEX, _NAMES = "cpue_index", "names"
_COLUMNS = ["kind", "name", "sha256", "stored_sha256"]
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


def without_names(files: list[FileToKeep], confidential: Collection[str]) -> list[FileToKeep]:
    """The record lists these files, so an input whose name is confidential gets a number. One more file has the names.

    A confidential name can be that of one sheet, as in book.xlsx[drags].
    """
    inputs = (file.name for file in files if file.kind == INPUT)
    hidden = [name for name in inputs if any(one == name or one.startswith(f"{name}[") for one in confidential)]
    numbers = {name: f"input file {number}" for number, name in enumerate(hidden, start=1)}
    names = json.dumps({number: name for name, number in numbers.items()})
    numbered = [replace(file, name=numbers.get(file.name, file.name)) if file.kind == INPUT else file for file in files]
    return [*numbered, FileToKeep(_NAMES, "names.json", names.encode())]


def store(files: Iterable[FileToKeep], ledger: Ledger, staging: Path) -> pd.DataFrame:
    """Put into `staging` each file that the archive lacks. Returns the rows of kept_files.csv."""
    rows, known = [], stored_hashes(ledger.runs[-1:])
    for file in files:
        with file.open() as plain:
            sha256 = hashlib.file_digest(plain, "sha256").hexdigest()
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
        rows.append((file.kind, file.name, sha256, sha256_of(stored)))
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
    return run.table(KEPT_FILES, as_text=True)


def files_to_restore(run: KeptRun) -> pd.DataFrame:
    """What the archive holds of this run, under the names that the files had."""
    files, names = kept_files(run), kept_content(run, _NAMES)
    return files.replace({"name": json.loads(names)}) if names else files


def whole_table(run: KeptRun, name: str) -> pd.DataFrame:
    """A table of the run's record or, if the record withholds some of its figures, the archive's copy."""
    content = kept_content(run, name) if name == CPUE_INDEX else None
    return read_csv(io.BytesIO(content), types=declared_types(name)) if content else run.table(name)


def kept_content(run: KeptRun, kind: str) -> bytes | None:
    """The run's one file of this kind, if the archive has it."""
    files = kept_files(run)
    for file in files[files.kind == kind].itertuples():
        return kept_bytes(run.output, file.sha256, file.name)
    return None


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
