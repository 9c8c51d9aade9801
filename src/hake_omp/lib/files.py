"""Hashing files, and moving those that a program may be holding. Windows refuses to move or replace an open file."""

import errno
import hashlib
import os
import stat
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from hake_omp.lib.errors import UserError, listing

# A virus scanner or an indexer holds a new file for a moment.
_SECONDS_TO_WAIT, _SECONDS_BETWEEN_TRIES = 5.0, 0.1


def sha256_of(path: Path) -> str:
    """The hash of a file's bytes."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_refusal(error: OSError) -> bool:
    """Whether a file was locked or protected."""
    return isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY)


def close_to_others(*paths: Path) -> None:
    """Leave these confidential files or folders open to their owner and group alone. Only the owner can change that."""
    for path in paths:
        with suppress(PermissionError, FileNotFoundError):
            path.chmod(stat.S_IMODE(path.stat().st_mode) & ~stat.S_IRWXO)


class Retrier:
    """Tries a step again while its file is locked. All the steps of a job share one short wait."""

    def __init__(self) -> None:
        self._seconds_left = _SECONDS_TO_WAIT

    def _wait(self) -> bool:
        self._seconds_left -= _SECONDS_BETWEEN_TRIES
        if self._seconds_left >= 0:
            time.sleep(_SECONDS_BETWEEN_TRIES)
        return self._seconds_left >= 0

    def do(self, step: Callable[..., object], *arguments: object) -> None:
        """Try the step again while it is refused, until the wait is used up."""
        while True:
            try:
                step(*arguments)
            except OSError as error:
                if not (is_refusal(error) and self._wait()):
                    raise
            else:
                return

    def move(self, source: Path, target: Path) -> None:
        """Put a file or a folder in place in one step."""
        self.do(source.replace, target)


def require_replaceable(paths: Iterable[Path]) -> None:
    """Name every file that cannot be replaced, and every folder that cannot be added to. Nothing is changed."""
    retrier, locked = Retrier(), []
    for path in paths:
        try:
            retrier.do(_try_replacing, path)
        except FileNotFoundError:
            continue
        except OSError as error:
            if not is_refusal(error):
                raise
            locked.append(path)
    if locked:
        raise UserError(
            f"{listing(locked)} {'is' if len(locked) == 1 else 'are'} open in another program, or protected. "
            f"Close {'it' if len(locked) == 1 else 'them'}, and try again."
        )


def _try_replacing(path: Path) -> None:
    if path.is_dir():
        if not os.access(path, os.W_OK | os.X_OK):
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return
    path.replace(path)
    try:
        path.open("rb+").close()
    except OSError as error:
        # Outside Windows, a file can be replaced without permission to write to it.
        if os.name == "nt" or error.errno != errno.EACCES:
            raise
