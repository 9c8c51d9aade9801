"""Delimited text in any encoding, delimiter and line ending, gzipped or not."""

import codecs
import csv
import gzip
import io
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import IO, cast

from hake_omp.lib.errors import UserError
from hake_omp.lib.reader import options
from hake_omp.lib.reader.cells import Cells, NumberedRow, csv_scan, spool
from hake_omp.lib.reader.headers import Aliases, best_header_row, match_header
from hake_omp.lib.reader.schema import Table
from hake_omp.lib.sql import identifier

DELIMITERS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    b"PK\x03\x04": "a workbook or zip file",
    b"PAR1": "a Parquet file",
    b"\xd0\xcf\x11\xe0": "an .xls workbook",
}
# Joined extracts can hold both encodings. Read as either alone, one accented name would become two.
_MIXED = "utf-8 and cp1252"


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    fault = cast(UnicodeDecodeError, error)
    return fault.object[fault.start : fault.end].decode("cp1252", errors="replace"), fault.end


codecs.register_error(_MIXED, _as_cp1252)


@dataclass(frozen=True)
class _Survey:
    """What one pass over the bytes shows. A `regular` file is one that DuckDB can read as it stands."""

    encoding: str
    lines: int
    has_quotes: bool
    line_end: str
    regular: bool


def text_cells(path: Path, name: str, table: Table, aliases: Aliases, scratch: Path) -> Iterator[Cells]:
    """Ways to read a text file, fastest first. The last is line by line, and copes with anything."""
    survey = _survey(path, name)
    delimiter, (header_line, cells) = _find_header(path, name, survey.encoding, table, aliases)
    header = match_header(cells, table, aliases, f"{name}, line {header_line}")
    form = f"{survey.encoding.removesuffix('-sig')}, {DELIMITERS[delimiter]}-separated"
    plain = delimiter == "," and not survey.has_quotes

    if survey.regular:
        scan = csv_scan(path, (f"c{i}" for i in range(header.width)), delimiter, header_line, survey.line_end)
        named = ", ".join(f"c{i} as {identifier(column)}" for column, i in header.positions.items())
        query = (
            f"select {header_line} + row_number() over () as source_line, "
            f"cast(null as varchar) as row_fault, {named} from {scan}"
        )
        yield Cells(name, query, header, form, delimiter, plain, lines=range(header_line + 1, survey.lines + 1))
    rows = (row for row in _rows(path, name, survey.encoding, delimiter) if row[0] > header_line)
    yield Cells(name, spool(rows, header, scratch / "rows.csv"), header, form, delimiter, plain)


def _open(path: Path) -> IO[bytes]:
    with path.open("rb") as file:
        is_packed = file.read(2) == b"\x1f\x8b"
    return cast(IO[bytes], gzip.open(path)) if is_packed else path.open("rb")


def _blocks(path: Path, name: str) -> Iterator[bytes]:
    limit = options.unpack_limit(path.stat().st_size, options.MAX_FILE_BYTES)
    size = 0
    try:
        with _open(path) as file:
            while block := file.read(options.MAX_LINE_BYTES):
                size += len(block)
                if size > limit:
                    raise UserError(f"{name} unpacks to more than {limit // options.MB} MB, the limit for its size.")
                yield block
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise UserError(f"{name} is a damaged or incomplete gzip file: {error}.") from None


def _marked_encoding(start: bytes, name: str) -> str | None:
    for magic, kind in _OTHER_FORMATS.items():
        if start.startswith(magic):
            raise UserError(f"{name} is {kind}, not text. Open it, and save it as .xlsx or as CSV.")
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    start = start[:1000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 3:
            return encoding
    return None


def _survey(path: Path, name: str) -> _Survey:
    encoding, is_utf8, decoder = None, True, codecs.getincrementaldecoder("utf-8")()
    feeds = returns = run = size = 0
    has_quotes, has_utf8, block = False, False, b""
    for block in _blocks(path, name):
        if not size:
            encoding = _marked_encoding(block, name)
        size += len(block)
        ends = [end for end in (block.find(b"\n"), block.find(b"\r")) if end >= 0]
        line = max(feeds, returns) + 1
        if run + min(ends, default=len(block)) > options.MAX_LINE_BYTES:
            raise UserError(f"{name}, line {line}: longer than the limit of {options.MAX_LINE_BYTES // options.MB} MB.")
        run = len(block) - 1 - max(block.rfind(b"\n"), block.rfind(b"\r")) if ends else run + len(block)
        if not encoding and (place := block.find(b"\0")) >= 0:
            line += block.count(b"\n", 0, place)
            raise UserError(f"{name}, line {line}: holds a zero byte. The file is damaged, or is not text.")
        feeds += block.count(b"\n")
        returns += block.count(b"\r") if b"\r" in block else 0
        has_quotes = has_quotes or b'"' in block
        is_ascii = block.isascii()
        has_utf8 = has_utf8 or not (is_ascii or block.decode("utf-8", errors="ignore").isascii())
        if is_utf8 and (decoder.getstate()[0] or not is_ascii):
            try:
                decoder.decode(block)
            except UnicodeDecodeError:
                is_utf8 = False
    is_utf8 = is_utf8 and not decoder.getstate()[0]
    regular = is_utf8 and not encoding and returns in (0, feeds) and size == path.stat().st_size
    lines = feeds + (not block.endswith(b"\n"))
    encoding = encoding or ("utf-8-sig" if is_utf8 else _MIXED if has_utf8 else "cp1252")
    return _Survey(encoding, lines, has_quotes, r"\r\n" if returns else r"\n", regular)


def _rows(path: Path, name: str, encoding: str, delimiter: str, strict: bool = True) -> Iterator[NumberedRow]:
    """Each record, with the line that it starts on."""
    csv.field_size_limit(options.MAX_LINE_BYTES)
    # A byte that no encoding explains becomes U+FFFD: harmless in an ignored column, rejected in any other.
    codec, errors = ("utf-8", _MIXED) if encoding == _MIXED else (encoding, "replace")
    with io.TextIOWrapper(_open(path), encoding=codec, errors=errors, newline="") as file:
        lines = (text.strip("\ufeff\x1a") for text in file)
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
        line = 1
        try:
            for row in reader:
                yield line, row
                line = reader.line_num + 1
        except csv.Error as error:
            raise UserError(f"{name}, line {line}: a quotation mark is not closed properly ({error}).") from None


def first_rows(path: Path, name: str) -> list[list[Sequence[str]]]:
    """The rows in which a header may stand, as each delimiter would split them."""
    encoding = _survey(path, name).encoding
    return [[row for _, row in _top_rows(path, name, encoding, delimiter)] for delimiter in DELIMITERS]


def _top_rows(path: Path, name: str, encoding: str, delimiter: str) -> list[NumberedRow]:
    rows: list[NumberedRow] = []
    # The wrong delimiter can leave a quote open. With the right one, the full read reports it.
    with suppress(UserError):
        rows.extend(islice(_rows(path, name, encoding, delimiter, strict=False), options.HEADER_SEARCH_ROWS))
    return rows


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
