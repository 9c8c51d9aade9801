"""Finding the header row, and which of a file's columns is which."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hake_omp.lib.errors import UserError, nearest
from hake_omp.lib.reader.remedies import IGNORE, ignore_header, read_header_as
from hake_omp.lib.reader.schema import OTHER, Table, fold, words_of
from hake_omp.lib.wording import and_list

Aliases = Mapping[str, str]
"""A user's folded header, and the column that it stands for (or IGNORE)."""


# A spreadsheet can format thousands of empty columns.
_MAX_UNNAMED = 50
# How alike a header and a column's name must be, for a guess at a missing column and for a misspelt optional one.
_GOOD_GUESS, _MISSPELT = 0.75, 0.85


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
    """`positions` gives each column's place, ignored ones too. A row of fewer than `min_width` cells was cut short.

    `spellings` has the file's own header for each of the table's columns.
    """

    positions: dict[str, int]
    width: int
    min_width: int
    ignored: tuple[IgnoredColumn, ...]
    spellings: dict[str, str]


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

    for column in table.columns:
        if column.year_of and column.name in positions:
            positions.pop(column.year_of, None)
    spellings = {name: " ".join(cells[position].split()) for name, position in positions.items()}

    problems, remedies = _missing_columns(table, positions, unknown)
    if problems and _is_long(table, positions, unknown):
        raise UserError(
            f"{where}: this looks like a long table, with a row for each species, but {table.name} needs a column "
            f"for each. docs/other_fisheries/standardise.md shows how to pivot it. {problems[0]}"
        )
    if problems:
        if table.can_be_mapped and not remedies:
            problems.append("If it has another header, rename that, or list it in column_map.csv.")
        raise UserError("\n  ".join([f"{where}: {' '.join(problems)}", *(remedies if table.can_be_mapped else [])]))
    # Leaving out a catch cell would read as a zero catch, so a short row must reach all of those.
    needed = [c.name for c in table.columns if c.name in positions and (c.blank_is_zero or c.required == "value")]
    min_width = max((positions[name] for name in needed), default=0) + 1
    for position, cell in enumerate(cells):
        is_wanted = table.others and fold(cell) in unknown and re.fullmatch(table.others.name, fold(cell))
        if is_wanted and sum(fold(other) == fold(cell) for other in cells) == 1:
            positions[OTHER + " ".join(unknown.pop(fold(cell)).split())] = position
    ignored = _ignored(cells, set(positions.values()), names)
    positions |= {column.key: column.position for column in ignored}
    return Header(positions, len(cells), min_width, ignored, spellings)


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


def _missing_columns(
    table: Table, positions: Mapping[str, int], unknown: Mapping[str, str]
) -> tuple[list[str], list[str]]:
    """What is missing, with the guesses that are good; and the rows of column_map that would follow those guesses."""
    absent = [
        column
        for column in table.columns
        if not (column.name in positions or column.is_alternative or column.when_absent is not None)
        and not (column.between_times and all(name in positions for name in column.between_times))
        and column.year_of not in positions
    ]
    required = [column for column in absent if column.required != "no"]
    names = [column.name + (f", named by {column.named_by}," if column.named_by else "") for column in required]
    problems = [f"Column {name} is missing." for name in names]
    if len(names) > 1:
        problems = [f"These columns are missing: {'; '.join(name.removesuffix(',') for name in names)}."]
    wanted = [column.name for column in required]
    for alternatives in table.one_of:
        if not any(all(name in positions for name in names) for names in alternatives):
            opening = "The table also needs" if problems else "A column is missing: the table needs"
            problems.append(f"{opening} {'; or '.join(map(and_list, alternatives))}.")
            wanted += [name for names in alternatives for name in names if name not in positions]

    guesses: dict[str, str] = {}
    for name in wanted:
        if header := _good_guess(name, unknown):
            guesses.setdefault(header, name)
    columns = {column.name: column for column in table.columns}
    remedies = [read_header_as(table, columns[name], header) for header, name in guesses.items()]
    for header, name in guesses.items():
        problems.append(f"The nearest header {f'to {name} ' if len(wanted) > 1 else ''}is {header!r}.")
    for column in (column for column in absent if column.required == "no"):
        # Ignoring a misspelt optional column would turn its catches into zeros.
        if match := nearest(fold(column.name), unknown, _MISSPELT):
            problems.append(f"Optional column {column.name} seems misspelt. The nearest header is {unknown[match]!r}.")
            remedies += [read_header_as(table, column, unknown[match])]
            remedies += [ignore_header(f"If {unknown[match]} is another column", table, unknown[match])]
    return problems, remedies


def _good_guess(name: str, unknown: Mapping[str, str]) -> str | None:
    """A header that is spelt almost like the name, that shortens it, or that has all its words."""
    if match := nearest(fold(name), unknown, _GOOD_GUESS):
        return unknown[match]
    for folded, header in unknown.items():
        if (len(folded) > 2 and fold(name).startswith(folded)) or set(words_of(name)) <= set(words_of(header)):
            return header
    return None
