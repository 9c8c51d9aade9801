"""Delimited text with any delimiter and line ending, gzipped or not."""

import csv
import gzip
import io
import zlib
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import IO, cast

from hake_omp.lib.errors import UserError
from hake_omp.lib.reader import options
from hake_omp.lib.reader.cells import Cells, NumberedRow, spool
from hake_omp.lib.reader.encoding import encoding_of, require_one_encoding
from hake_omp.lib.reader.headers import Aliases, best_header_row, match_header
from hake_omp.lib.reader.schema import Table

DELIMITERS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}
_OTHER_FORMATS = {
    b"PK\x03\x04": "a workbook or zip file",
    b"PAR1": "a Parquet file",
    b"\xd0\xcf\x11\xe0": "an .xls workbook",
}


def text_cells(path: Path, name: str, table: Table, aliases: Aliases, scratch: Path) -> Cells:
    """The rows below the file's header."""
    encoding = checked_encoding(path, name)
    delimiter, (header_line, cells) = _find_header(path, name, encoding, table, aliases)
    header = match_header(cells, table, aliases, f"{name}, line {header_line}")
    rows = (row for row in _rows(path, name, encoding, delimiter) if row[0] > header_line)
    form = f"{encoding.replace('ascii', 'utf-8').removesuffix('-sig')}, {DELIMITERS[delimiter]}-separated"
    plain = delimiter == "," and not any(b'"' in block for block in blocks(path, name))
    return Cells(name, spool(rows, header, scratch / "rows.parquet"), header, form, delimiter, plain)


def _open(path: Path) -> IO[bytes]:
    with path.open("rb") as file:
        is_packed = file.read(2) == b"\x1f\x8b"
    return cast(IO[bytes], gzip.open(path)) if is_packed else path.open("rb")


def blocks(path: Path, name: str) -> Iterator[bytes]:
    """The file's bytes, unpacked, up to the limit on its size."""
    limit = options.unpack_limit(path.stat().st_size, options.MAX_FILE_BYTES)
    size = 0
    try:
        with _open(path) as file:
            while block := file.read(options.MAX_LINE_BYTES):
                if not block.isascii():
                    # No character of several bytes is cut in two.
                    block += file.readline(options.MAX_LINE_BYTES)
                size += len(block)
                if size > limit:
                    raise UserError(f"{name} unpacks to more than {limit // options.MB} MB, the limit for its size.")
                yield block
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise UserError(f"{name} is a damaged or incomplete gzip file: {error}.") from None


def _encoding(path: Path, name: str) -> str:
    """Plain ASCII says nothing of the encoding, so the sample is the first block that has more."""
    sample = b""
    for block in blocks(path, name):
        for magic, kind in _OTHER_FORMATS.items():
            if not sample and block.startswith(magic):
                raise UserError(f"{name} is {kind}, not text. Open it, and save it as .xlsx or as CSV.")
        if not sample or (sample.isascii() and not block.isascii()):
            sample = block
    return encoding_of(sample)


def checked_encoding(path: Path, name: str) -> str:
    """The file's encoding. It is an error to have two."""
    encoding = _encoding(path, name)
    if encoding.startswith(("utf-8", "cp1252")):
        # Latin-1 gives back every byte as it was.
        require_one_encoding((line.encode("latin-1") for line in _lines(path, name, "latin-1")), name)
    return encoding


def _lines(path: Path, name: str, encoding: str) -> Iterator[str]:
    # A byte that the encoding lacks becomes U+FFFD: harmless in an ignored column, rejected in any other.
    with io.TextIOWrapper(_open(path), encoding=encoding, errors="replace", newline="") as file:
        number = 0
        while text := file.readline(options.MAX_LINE_BYTES + 1):
            number += 1
            if len(text) > options.MAX_LINE_BYTES:
                limit = options.MAX_LINE_BYTES // options.MB
                raise UserError(f"{name}, line {number}: longer than the limit of {limit} MB.")
            if "\0" in text:
                raise UserError(f"{name}, line {number}: holds a zero byte. It is damaged, or must be saved as UTF-8.")
            yield text.strip("\ufeff\x1a")


def _rows(path: Path, name: str, encoding: str, delimiter: str, strict: bool = True) -> Iterator[NumberedRow]:
    """Each record, with the line that it starts on."""
    csv.field_size_limit(options.MAX_LINE_BYTES)
    reader = csv.reader(_lines(path, name, encoding), delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        # In the search for the header, the wrong delimiter can leave a quote open.
        if strict:
            raise UserError(f"{name}, line {line}: a quotation mark is not closed properly ({error}).") from None


def first_rows(path: Path, name: str) -> list[list[Sequence[str]]]:
    """The rows in which a header may stand, as each delimiter would split them."""
    encoding = _encoding(path, name)
    return [[row for _, row in _top_rows(path, name, encoding, delimiter)] for delimiter in DELIMITERS]


def _top_rows(path: Path, name: str, encoding: str, delimiter: str) -> list[NumberedRow]:
    return list(islice(_rows(path, name, encoding, delimiter, strict=False), options.HEADER_SEARCH_ROWS))


def _find_header(path: Path, name: str, encoding: str, table: Table, aliases: Aliases) -> tuple[str, NumberedRow]:
    candidates = []
    for delimiter in DELIMITERS:
        rows = _top_rows(path, name, encoding, delimiter)
        if any(cell.strip() for _, row in rows for cell in row):
            index, score = best_header_row([row for _, row in rows], table, aliases)
            candidates.append((score, len(rows[index][1]), delimiter, rows[index]))
    if not candidates:
        raise UserError(f"{name} has no header in its first {options.HEADER_SEARCH_ROWS} lines. Is it empty?")
    _, _, delimiter, row = max(candidates, key=lambda candidate: candidate[:2])
    return delimiter, row
