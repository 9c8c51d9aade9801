"""Finding the header row, and which of a file's columns is which."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hake_omp.errors import UserError, nearest
from hake_omp.inputs.schema import OTHER, Table, fold

IGNORE = "ignore"
Aliases = Mapping[str, str]
"""A user's folded header, and the column that it stands for (or IGNORE)."""


# A spreadsheet can format thousands of empty columns.
_MAX_UNNAMED = 50


@dataclass(frozen=True)
class IgnoredColumn:
    """A column that is not loaded. `is_by_request` says that column_map lists it so."""

    position: int
    header: str
    is_by_request: bool = False

    @property
    def key(self) -> str:
        """Its name among a file's cells, which can clash with no other."""
        return f"ignored #{self.position}"


@dataclass(frozen=True)
class Header:
    """`positions` gives each column's place, ignored ones too. A row of fewer than `min_width` cells was cut short."""

    positions: dict[str, int]
    width: int
    min_width: int
    ignored: tuple[IgnoredColumn, ...]


def _names(table: Table, aliases: Aliases) -> dict[str, str]:
    # A file may use the standard header or the user's; the user's own meaning of a word comes first.
    return {fold(column.name): column.name for column in table.columns} | dict(aliases)


def best_header_row(rows: Sequence[Sequence[str]], table: Table, aliases: Aliases) -> tuple[int, int]:
    """The index of the first row that names most of the table's columns, and how many it names."""
    names = _names(table, aliases)
    scores = [len({names.get(fold(cell), IGNORE) for cell in row} - {IGNORE}) for row in rows]
    if not any(scores):
        # The widest row is the likeliest header, and the one to suggest names from.
        widths = [sum(1 for cell in row if cell.strip()) for row in rows]
        return (widths.index(max(widths)) if rows else 0), 0
    return scores.index(max(scores)), max(scores)


def match_header(cells: Sequence[str], table: Table, aliases: Aliases, where: str) -> Header:
    """Match a header row to the table's columns. `where` is the file and line, for messages."""
    names = _names(table, aliases)
    positions: dict[str, int] = {}
    unknown: dict[str, str] = {}
    for position, cell in enumerate(cells):
        name = names.get(fold(cell), "")
        if name in positions:
            raise UserError(f"{where}: two columns could be {name}: {cells[positions[name]]!r} and {cell!r}.")
        if not name and cell.strip():
            unknown[fold(cell)] = cell.strip()
        elif name not in ("", IGNORE):
            positions[name] = position

    problems = _missing_columns(table, positions, unknown)
    if problems and _is_long(table, positions, unknown):
        raise UserError(
            f"{where}: this looks like a long table, with a row for each species, but {table.name} needs a column "
            f"for each. docs/standardise.md shows how to pivot it. {problems[0]}"
        )
    if problems:
        if not any(column.named_by for column in table.columns):
            problems.append(f"Rename the header, or list it in column_map.csv (as {IGNORE}, if it is another column).")
        raise UserError(f"{where}: {' '.join(problems)}")
    # Leaving out a catch cell would read as a zero catch, so a short row must reach all of those.
    needed = [c.name for c in table.columns if c.name in positions and (c.blank_is_zero or c.required == "value")]
    min_width = max((positions[name] for name in needed), default=0) + 1
    for position, cell in enumerate(cells):
        is_wanted = table.others and fold(cell) in unknown and re.fullmatch(table.others.name, fold(cell))
        if is_wanted and sum(fold(other) == fold(cell) for other in cells) == 1:
            positions[OTHER + " ".join(unknown.pop(fold(cell)).split())] = position
    ignored = _ignored(cells, set(positions.values()), names)
    return Header(positions | {column.key: column.position for column in ignored}, len(cells), min_width, ignored)


def _ignored(cells: Sequence[str], used: set[int], names: Mapping[str, str]) -> tuple[IgnoredColumn, ...]:
    others = [
        IgnoredColumn(position, " ".join(cell.split()), names.get(fold(cell)) == IGNORE)
        for position, cell in enumerate(cells)
        if position not in used
    ]
    unnamed = [column for column in others if not column.header]
    return (*(column for column in others if column.header), *unnamed[:_MAX_UNNAMED])


def _is_long(table: Table, positions: Mapping[str, int], unknown: Mapping[str, str]) -> bool:
    catches = [column.name for column in table.columns if column.blank_is_zero and column.required != "no"]
    has_species = any(re.search("species|spp|taxon|commonname", header) for header in unknown)
    return len(catches) > 1 and has_species and sum(name in positions for name in catches) < len(catches) / 2


def _missing_columns(table: Table, positions: Mapping[str, int], unknown: Mapping[str, str]) -> list[str]:
    def hint(name: str, cutoff: float = 0.5) -> str:
        match = nearest(fold(name), unknown, cutoff)
        return f" The nearest header is {unknown[match]!r}." if match else ""

    problems = []
    for column in table.columns:
        has_times = bool(column.between_times) and all(name in positions for name in column.between_times)
        if column.name in positions or has_times or column.is_alternative or column.when_absent is not None:
            continue
        if column.required != "no":
            origin = f", named by {column.named_by}," if column.named_by else ""
            problems.append(f"Column {column.name}{origin} is missing.{hint(column.name)}")
        elif close := hint(column.name, cutoff=0.85):
            # Ignoring a misspelt optional column would turn its catches into zeros.
            problems.append(f"Optional column {column.name} seems misspelt.{close}")
    for alternatives in table.one_of:
        if not any(all(name in positions for name in names) for names in alternatives):
            wanted = ", or ".join(" and ".join(names) for names in alternatives)
            hints = {hint(name) for names in alternatives for name in names if name not in positions}
            problems.append(f"A column is missing: the table needs {wanted}.{''.join(sorted(hints))}")
    return problems
