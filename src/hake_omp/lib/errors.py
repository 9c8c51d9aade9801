"""The one exception that users are meant to read, and helpers for wording it."""

import errno
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

DISK_FULL = "The disk is full. Make some room, and try again."


class UserError(Exception):
    """A mistake in the inputs or settings. Its message is shown whole, with no traceback."""


@dataclass(frozen=True)
class Reach:
    """The part of the inputs that a notice puts in doubt. What is left out stands for all.

    `files` is given only if they are not the notice's own file. `strata` has what each line holds in an unread
    column that could be the stratum. `unread_rows` describes rows that were never loaded.
    """

    table_name: str | None = None
    column_name: str | None = None
    files: Sequence[str] | None = None
    lines: Sequence[int] | None = None
    strata: Sequence[str] | None = None
    unread_rows: Sequence[Mapping[str, object]] | None = None


class Notice(str):
    """A finding's words, with the `facts` that it is about. The finding is named after the facts, never the words.

    `remedies` are the lines that answer it, other than its acceptance. With `could_be_real`, it only warns.
    """

    facts: tuple[str, ...] = ()
    remedies: tuple[str, ...] = ()
    reach: Reach = Reach()
    could_be_real: bool = False

    def about(self, *facts: object) -> "Notice":
        """Set the facts that the notice is about. Each should also be in the words."""
        self.facts = tuple(map(str, facts))
        return self

    def stopping(self, reach: Reach, remedies: Iterable[str]) -> "Notice":
        """Make the notice a stop for any result that uses this part of the inputs."""
        self.reach, self.remedies = reach, tuple(remedies)
        return self

    def only_warning(self, condition: bool = True) -> "Notice":
        """Make the notice only a warning, if the condition holds."""
        self.could_be_real = condition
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
