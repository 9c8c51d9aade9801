"""Saving again a restored file that was read in its day, but is refused today. The archive is not changed."""

import re
from contextlib import suppress
from pathlib import Path

from hake_omp.lib.errors import UserError
from hake_omp.lib.reader.file_kinds import file_format
from hake_omp.lib.reader.text_files import blocks, checked_encoding
from hake_omp.lib.reader.yaml_entries import top_entry


def resave_table(path: Path) -> None:
    """A text file could mix UTF-8 and Windows-1252, or be UTF-16 with no byte-order mark."""
    if file_format(path) in (None, ".xlsx", ".parquet"):
        return
    try:
        checked_encoding(path, path.name)
    except UserError:
        path.write_bytes(_as_text(b"".join(blocks(path, path.name))).encode())


def resave_procedure(path: Path) -> None:
    """A procedure could have those encodings too. It could have tabs in its indents, if their width did not matter."""
    content = path.read_bytes()
    with suppress(UserError):
        top_entry(content, path.name)
        return
    for width in (2, 4, 8):
        parts = re.split(r"(?m)^([- \t\xa0]+)", _as_text(content))
        parts[1::2] = [indent.expandtabs(width) for indent in parts[1::2]]
        with suppress(UserError):
            top_entry(resaved := "".join(parts).encode(), path.name)
            path.write_bytes(resaved)
            return


def _as_text(content: bytes) -> str:
    """Each byte that is not UTF-8 is taken as Windows-1252."""
    if content[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return content.decode("utf-16", errors="replace")
    if content[:2].count(0) == 1:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", errors="replace")
    text = content.decode("utf-8-sig", errors="surrogateescape")
    return re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
