"""Messages for a terminal or a log file: in any encoding, and with commands that run as printed."""

import io
import os
import re
import sys
from pathlib import Path

# A command on an output folder, up to its closing backtick or the end of its line.
_COMMAND = re.compile(r"hake-omp (?:adopt|repair|rerun|runs|verify|what-if)\b(?![^`\n]*--output)[^`\n]*")


def allow_any_character() -> None:
    """Make standard output and standard error print an escape for a character that they cannot encode."""
    for stream in (sys.stdout, sys.stderr, sys.__stdout__, sys.__stderr__):
        if isinstance(stream, io.TextIOWrapper) and not stream.closed:
            stream.reconfigure(errors="backslashreplace")


def with_output(message: str, folder: Path | None) -> str:
    """Give each command that the message suggests its output folder, unless the command would find it by itself."""
    if folder is None or (folder == Path("output") and not os.environ.get("HAKE_OMP_OUTPUT")):
        return message
    return _COMMAND.sub(lambda command: f'{command[0]} --output "{folder}"', message)
