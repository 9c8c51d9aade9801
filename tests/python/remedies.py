"""Answering a stop as its message says."""

import csv
import re

_ROW = re.compile(r"add to (\w+\.csv) \(([\w,]+)\): (.*)")
_SETTING = re.compile(r"\bset (\w+)=(\S+)$")


def follow(message, folder, when):
    """Follow each remedy whose line has the words `when`. Rows go into the folder's files. Returns the settings."""
    lines = [line for line in message.splitlines() if when in line and (_ROW.search(line) or _SETTING.search(line))]
    assert lines, message
    for name, header, row in (found.groups() for line in lines if (found := _ROW.search(line))):
        path = folder / name
        rows = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines())) if path.exists() else []
        rows += csv.DictReader([header, row])
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(column for one in rows for column in one)))
            writer.writeheader()
            writer.writerows(rows)
    return dict(found.groups() for line in lines if (found := _SETTING.search(line)))
