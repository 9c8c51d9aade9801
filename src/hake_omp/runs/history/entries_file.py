"""entries.json, at the top of the output folder, lists every run, adoption and repair.

Each record lists those before it. But nothing comes after the newest, so only this file can show that it is lost.
"""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

from hake_omp.runs.history.entries import SeenEntry
from hake_omp.runs.history.runs import write_json

ENTRIES_FILE = "entries.json"


def _checksum(entries: object) -> str:
    return hashlib.sha256(json.dumps(entries, sort_keys=True).encode()).hexdigest()


def write_entries_file(entries: Mapping[str, SeenEntry], folder: Path) -> None:
    """Write it in a folder from which it will go out."""
    write_json({"format_version": 1, "entries": entries, "sha256": _checksum(entries)}, folder / ENTRIES_FILE)


def read_entries_file(root: Path) -> dict[str, SeenEntry] | None:
    """It is empty if there is no such file, and None if the file cannot be trusted."""
    try:
        content = json.loads((root / ENTRIES_FILE).read_bytes())
        return content["entries"] if content["sha256"] == _checksum(content["entries"]) else None
    except FileNotFoundError:
        return {}
    except (OSError, ValueError, KeyError, TypeError):
        return None
