"""Sealing a folder with a SHA256SUMS file, which `sha256sum -c` can check, and reading only what it vouches for."""

import hashlib
import os
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from hake_omp.lib.files import sha256_of
from hake_omp.lib.reader.discover import is_system_file
from hake_omp.runs.history.faults import DAMAGED, LINE_ENDS, MISSING, DamageError, Fault, unlisted_file, unreadable

SUMS = "SHA256SUMS"
_LINE = re.compile(r"([0-9a-f]{64})  (.+)")


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def hashes_in(folder: Path) -> dict[str, str]:
    """The hash of each file under the folder, by its path there. Files such as Thumbs.db are passed over."""
    names = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {name.as_posix(): sha256_of(folder / name) for name in names if not any(map(is_system_file, name.parts))}


def _listing(hashes: Mapping[str, str]) -> bytes:
    return "".join(f"{digest}  {name}\n" for name, digest in sorted(hashes.items())).encode()


def digest_of(hashes: Mapping[str, str]) -> str:
    """One hash of these files' names and hashes."""
    return _sha256(_listing(hashes))


def seal(folder: Path) -> str:
    """Write the folder's SHA256SUMS. Returns its hash, which stands for every file in the folder."""
    content = _listing(hashes_in(folder))
    (folder / SUMS).write_bytes(content)
    return _sha256(content)


@dataclass(frozen=True)
class Sealed:
    """A record's folder, and what other records say of it.

    `named_seals` are the hashes that they give for its SHA256SUMS. An unsealed folder has none, but a
    later run may have `named_files`: the hash of each of its files.
    """

    folder: Path
    named_seals: Collection[str] = field(default=(), compare=False)
    named_files: Mapping[str, str] | None = field(default=None, compare=False)

    @property
    def name(self) -> str:
        """Its number and time."""
        return self.folder.name

    @property
    def number(self) -> int:
        """The number by which users name it."""
        return int(self.name.partition("_")[0])

    @property
    def place(self) -> str:
        """Its path in the output folder."""
        return f"{self.folder.parent.name}/{self.name}"

    @cached_property
    def is_sealed(self) -> bool:
        """Whether it should have a SHA256SUMS."""
        return True

    def _bytes(self, name: str) -> bytes:
        place = f"{self.place}/{name}"
        try:
            return (self.folder / name).read_bytes()
        except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
            raise DamageError(Fault(MISSING, place, f"{place} is missing.")) from None
        except OSError as error:
            raise DamageError(unreadable(place, error)) from None

    def _damage(self, name: str, content: bytes, text: str = "was altered.") -> DamageError:
        place = f"{self.place}/{name}"
        return DamageError(Fault(DAMAGED, place, f"{place} {text}", _sha256(content)[:12]))

    @cached_property
    def _own_listing(self) -> dict[str, str]:
        content = self._bytes(SUMS).replace(b"\r\n", b"\n")
        lines = (_LINE.fullmatch(line) for line in content.decode(errors="replace").splitlines())
        listed = {line[2]: line[1] for line in lines if line}
        if (
            not listed
            or _listing(listed) != content
            or any(".." in name or name.startswith("/") or ":" in name for name in listed)
        ):
            raise self._damage(SUMS, content)
        if set(self.named_seals) - {_sha256(content)}:
            raise self._damage(SUMS, content, "is not the file that a later record names.")
        return listed

    @property
    def listed(self) -> Mapping[str, str] | None:
        """The hash that each file must have; None if nothing says."""
        return self._own_listing if self.is_sealed else self.named_files

    def holds(self, name: str) -> bool:
        """Whether this file was part of the record."""
        return (self.folder / name).is_file() if self.listed is None else name in self.listed

    def read(self, name: str) -> bytes:
        """A file as it was sealed. Any other content raises DamageError. Git may have changed its line ends."""
        listed, content = self.listed, self._bytes(name)
        if listed is None or _sha256(content) == listed.get(name):
            return content
        with_lf = content.replace(b"\r\n", b"\n")
        for restored in (with_lf, with_lf.replace(b"\n", b"\r\n")):
            if _sha256(restored) == listed.get(name):
                return restored
        raise self._damage(name, content)

    @cached_property
    def faults(self) -> list[Fault]:
        """Each file that is altered, missing, unreadable or added."""
        try:
            listed = self.listed
        except DamageError as error:
            return [error.fault]
        if listed is None:
            return []
        faults = [fault for name in sorted(listed) for fault in self._faults_of_file(name)]
        added = sorted(set(self._names_present()) - {*listed, SUMS})
        return faults + [
            unlisted_file(self.place, name, [*listed, SUMS], "Its record does not list it.") for name in added
        ]

    def _faults_of_file(self, name: str) -> Iterator[Fault]:
        try:
            if self.read(name) != self._bytes(name):
                yield Fault(LINE_ENDS, f"{self.place}/{name}", "Its line ends were changed.")
        except DamageError as error:
            yield error.fault

    def _names_present(self) -> Iterator[str]:
        for folder, _, names in os.walk(self.folder):
            yield from ((Path(folder) / name).relative_to(self.folder).as_posix() for name in names)

    @property
    def damage(self) -> list[Fault]:
        """The faults that make some of its files untrustworthy."""
        return [fault for fault in self.faults if fault.is_damage]

    @property
    def seal(self) -> str | None:
        """The hash of its SHA256SUMS as it was written, if that is known."""
        if self.named_seals:
            return min(self.named_seals)
        return digest_of(self._own_listing) if self.is_sealed and not self.damage else None
