"""The one encoding of a user's text file."""

import re
from collections.abc import Iterable

import chardet

from hake_omp.lib.errors import UserError

# UTF-16 needs its byte-order mark, which Excel and Notepad write. Without it, the order of the bytes is a guess.
_ENCODINGS = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252")
# An accented letter, a dash, a quotation mark or a byte-order mark, as UTF-8 stores it.
_UTF_8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|[\xe1\xe2][\x80-\xbf]{2}|\xef\xbb\xbf")


def encoding_of(sample: bytes) -> str:
    """The encoding of the text, in lower case."""
    found = chardet.detect(sample, include_encodings=_ENCODINGS, max_bytes=len(sample) + 1, compat_names=False)
    return (found["encoding"] or "cp1252").lower()


def require_one_encoding(lines: Iterable[bytes], name: str) -> None:
    """Refuse text that has both UTF-8 and Windows-1252, as joined extracts can: one name would become two."""
    first: dict[str, int] = {}
    for number, line in enumerate(lines, start=1):
        if _UTF_8.search(line):
            first.setdefault("UTF-8", number)
        if line.decode("utf-8", errors="ignore").encode() != line:
            first.setdefault("Windows-1252", number)
        if len(first) == 2:
            places = " and ".join(f"line {at} is in {encoding}" for encoding, at in first.items())
            raise UserError(f"{name} has two encodings: {places}. Correct its letters, and save it as UTF-8.")
