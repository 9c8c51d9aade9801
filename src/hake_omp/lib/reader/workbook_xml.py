"""What openpyxl's streaming reader does not show: a workbook's size, its merged cells and its stale formulas."""

import posixpath
import re
import zipfile
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from hake_omp.lib.errors import UserError
from hake_omp.lib.reader import options

_FORMULA = re.compile(rb"<(?:\w+:)?c\b([^>]*)>\s*<(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>)?(.*?)</(?:\w+:)?c>", re.DOTALL)
_STORED = re.compile(rb"<(?:\w+:)?(?:v|t)\b[^>]*>([^<]*)")
_MERGE = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_NOT_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')


class Merge(NamedTuple):
    """Rows merged in one column, which counts from 0."""

    column: int
    top: int
    bottom: int


def check_size(path: Path, name: str) -> None:
    """Refuse a workbook that unpacks to more than its limit."""
    limit = options.unpack_limit(path.stat().st_size, options.MAX_WORKBOOK_BYTES)
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > limit:
            raise UserError(f"{name} unpacks to more than {limit // options.MB} MB, the limit for its size.")


def refuse_strict(path: Path, name: str) -> None:
    """openpyxl opens a workbook in the Strict Open XML format, but finds no sheets in it."""
    with zipfile.ZipFile(path) as archive:
        if b"purl.oclc.org/ooxml" in archive.read("_rels/.rels"):
            raise UserError(
                f"{name} is saved as a Strict Open XML Spreadsheet, which cannot be read. Open it, and save it as an "
                "ordinary Excel Workbook (.xlsx)."
            )


def sheet_members(path: Path) -> dict[str, str]:
    """Where in the file each sheet is stored, by its title."""
    with zipfile.ZipFile(path) as archive:
        (book,) = (target for kind, target in _links(archive, "").values() if kind.endswith("/officeDocument"))
        links = _links(archive, book)
        sheets = ElementTree.fromstring(archive.read(book)).iterfind(".//{*}sheet")
        return {
            sheet.attrib["name"]: links[link][1]
            for sheet in sheets
            for attribute, link in sheet.attrib.items()
            if attribute.endswith("}id") and link
        }


def _links(archive: zipfile.ZipFile, member: str) -> dict[str, tuple[str, str]]:
    """The kind and the target of each link from one member of the file to another. The file itself is named ""."""
    folder, name = posixpath.split(member)
    links = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return {
        link.attrib["Id"]: (
            link.attrib["Type"],
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for link in links
    }


def scan_sheet(path: Path, member: str, name: str) -> list[Merge]:
    """The sheet's cells that are merged over several rows. A formula that was never calculated is an error."""
    from openpyxl.utils import column_index_from_string

    merges: set[Merge] = set()
    with zipfile.ZipFile(path) as archive, archive.open(member) as sheet:
        books = (archive.read(part) for part in archive.namelist() if part.endswith("workbook.xml"))
        by_a_library = any(_NOT_CALCULATED.search(book) for book in books)
        tail = b""
        while block := sheet.read(options.MB):
            text, tail = tail + block, block[-10_000:]
            if b"<f" in text or b":f" in text:
                _check_formulas(text, by_a_library, name)
            merges |= {
                Merge(column_index_from_string(column.decode()) - 1, int(top), int(bottom))
                for column, top, bottom in _MERGE.findall(text)
                if top != bottom
            }
    return sorted(merges)


def _check_formulas(text: bytes, by_a_library: bool, name: str) -> None:
    """Such a formula would read as a blank or as 0, and either is a catch of nothing."""
    for attributes, rest in _FORMULA.findall(text):
        stored = _STORED.search(rest)
        # Only a formula that gives text can rightly give none. A library that cannot calculate stores 0.
        is_empty = stored is None or (not stored[1] and b't="str"' not in attributes)
        if is_empty or (by_a_library and stored and stored[1] in (b"0", b"")):
            cell = re.search(rb'\br="(\w+)"', attributes)
            raise UserError(
                f"{name}: the formula in cell {cell[1].decode() if cell else '?'} has no stored result. "
                "Open the workbook in a spreadsheet, recalculate it, and save it."
            )
