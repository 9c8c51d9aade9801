"""The one exception that users are meant to read, and helpers for wording it."""

import errno
from collections.abc import Iterable
from difflib import get_close_matches

DISK_FULL = "The disk is full. Make some room, and try again."


class UserError(Exception):
    """A mistake in the inputs or settings. Its message is shown whole, with no traceback."""


class Notice(str):
    """A warning's words, with the `facts` that it is about. Its finding is named after the facts, never the words."""

    facts: tuple[str, ...] = ()

    def about(self, *facts: object) -> "Notice":
        """The same words, with these facts. Each should also be in the words."""
        self.facts = tuple(map(str, facts))
        return self


def file_problem(error: OSError) -> str:
    """A failure to read or write a file, with what to do about it."""
    path = error.filename2 or error.filename or "A file"
    if isinstance(error, PermissionError):
        return f"{path} is locked or protected. If Excel or another program has it open, close it and try again."
    if error.errno == errno.ENOSPC or is_disk_full(str(error)):
        return DISK_FULL
    return f"{path}: {error.strerror or error}."


def is_disk_full(message: str) -> bool:
    """Whether the message of another program, such as DuckDB, says so. The second wording is Windows'."""
    return any(words in message for words in ("No space left on device", "not enough space on the disk"))


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known word most like this one, if any is close."""
    matches = get_close_matches(word, list(known), n=1, cutoff=cutoff)
    return matches[0] if matches else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence suggesting the nearest known word, with a leading space; empty if none is close."""
    match = nearest(word, known)
    return f" Did you mean {match}?" if match else ""


def listing(items: Iterable[object], limit: int = 8) -> str:
    """The first few items, separated by commas, and a count of the rest."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - limit} more" if len(words) > limit else ""
    return ", ".join(words[:limit]) + rest
