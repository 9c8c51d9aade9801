"""Noticing that a user has changed a file that we wrote, so that it is kept and not overwritten."""

import hashlib
import itertools
import shutil
from collections.abc import Mapping
from pathlib import Path

from hake_omp.lib.files import Retrier, sha256_of
from hake_omp.report.adoption_note import with_adoption_note, with_outlook

_TEXT = (".html", ".csv", ".svg", ".yml")


def fingerprint(path: Path) -> str:
    """A hash that ignores what changes without an edit: line ends, and the parts of a report that an adoption sets."""
    if path.suffix not in _TEXT:
        return sha256_of(path)
    content = path.read_bytes().replace(b"\r\n", b"\n")
    return hashlib.sha256(with_outlook(with_adoption_note(content, ""), b"")).hexdigest()


def read_register(path: Path) -> dict[str, str]:
    """The fingerprint of each file that was written, by its path in the folder. It is blank if it was not recorded."""
    lines = path.read_text(encoding="utf-8").splitlines() if path.is_file() else []
    return {name: digest for name, _, digest in (line.partition("\t") for line in lines)}


def write_register(written: Mapping[str, str], path: Path) -> None:
    """The reverse of `read_register`."""
    path.write_text("".join(f"{name}\t{digest}\n" for name, digest in sorted(written.items())), encoding="utf-8")


def keep_copy(path: Path, scratch: Path) -> str:
    """Copy the file beside itself, in one step, under a name that is free. Returns what to tell the user."""
    names = (path.with_stem(f"{path.stem}_edited_{number}") for number in itertools.count(1))
    copy = next(name for name in names if not name.exists() or fingerprint(name) == fingerprint(path))
    Retrier().move(Path(shutil.copy(path, scratch / copy.name)), copy)
    return f"{path.name} is not as it was written, so it is kept as {copy.name}."
