"""Printing to a terminal or a log file whose encoding lacks some of our characters, as Windows code pages do."""

import io
import sys


def allow_any_character() -> None:
    """Make standard output and standard error print an escape for a character that they cannot encode."""
    for stream in (sys.stdout, sys.stderr, sys.__stdout__, sys.__stderr__):
        if isinstance(stream, io.TextIOWrapper) and not stream.closed:
            stream.reconfigure(errors="backslashreplace")
