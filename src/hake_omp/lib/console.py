"""Printing to a terminal or a log file whose encoding lacks some of our characters, as Windows code pages do."""

import codecs
import io
import sys
import unicodedata

_ERROR_HANDLER = "hake_omp_plain_letters"
_PLAIN = {"′": "'", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "→": "->", "×": "x", "÷": "/", "²": "2", "\xa0": " "}


def allow_any_character() -> None:
    """Make standard output and standard error spell out a character that they cannot encode."""
    codecs.register_error(_ERROR_HANDLER, _spell_out)
    for stream in (sys.stdout, sys.stderr, sys.__stdout__, sys.__stderr__):
        if isinstance(stream, io.TextIOWrapper) and not stream.closed:
            stream.reconfigure(errors=_ERROR_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def _plain(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower().replace("lamda", "lambda").replace("symbol", "?")
    return _PLAIN.get(character, "?")
