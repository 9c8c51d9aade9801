"""The lines that answer a stop. They have the same form as those of the macro row_to_add."""

import csv
import io

from hake_omp.lib.reader.schema import Column, Table, words_of

IGNORE = "ignore"
# Each unit, as a column's name ends in it, with the ways in which headers spell it.
_UNITS = {
    "kg": "kg kgs kilo kilos kilograms",
    "t": "t mt ton tons tonne tonnes",
    "g": "g gr grams",
    "lb": "lb lbs pounds",
    "m": "m metres meters",
    "mm": "mm",
    "cm": "cm",
    "ft": "ft feet",
    "fathoms": "fm fath fathom fathoms",
    "km": "km",
    "nm": "nm nmi",
    "min": "min mins minutes",
    "hours": "h hr hrs hour hours",
    "seconds": "sec secs seconds",
    "knots": "kn kt kts knots",
    "kmh": "kmh kph",
    "nm2": "nm2 nmi2 sqnm",
    "km2": "km2 sqkm",
    "m2": "m2 sqm",
    "mi2": "mi2 sqmi",
    "ha": "ha hectare hectares",
}
_UNIT_OF_WORD = {word: unit for unit, words in _UNITS.items() for word in words.split()}


def row_to_add(when: str, table: str, **cells: str) -> str:
    """The row of an input table that answers a stop, if the condition `when` holds."""
    row = io.StringIO()
    csv.writer(row, lineterminator="").writerow(cells.values())
    return f"{when}, add to {table}.csv ({','.join(cells)}): {row.getvalue()}"


def map_header(when: str, table: Table, column_name: str, header: str) -> str:
    """The row of column_map that reads the header as that column."""
    return row_to_add(when, "column_map", table_name=table.name, column_name=column_name, header=header)


def ignore_header(when: str, table: Table, header: str) -> str:
    """The row of column_map that leaves the header unread."""
    return map_header(when, table, IGNORE, header)


def read_header_as(table: Table, column: Column, header: str) -> str:
    """How to read the header as this column. column_map converts nothing, so a header in another unit gets no row."""
    wanted, given = _unit(column.name), _unit(header)
    if wanted is None or given in (None, wanted):
        unit = f", in {wanted}" if wanted and not given else ""
        return map_header(f"If {header} is {column.name}{unit}", table, column.name, header)
    in_that_unit = f"{column.name.removesuffix(wanted)}{given}"
    if any(other.name == in_that_unit for other in table.columns):
        return map_header(f"If {header} is {in_that_unit}", table, in_that_unit, header)
    return f"If {header} is {column.name} in another unit, convert it from {given} to {wanted}, and give it that name."


def _unit(name: str) -> str | None:
    *others, last = words_of(name) or [""]
    if others and others[-1] in ("sq", "square"):
        last += "2"
    return _UNIT_OF_WORD.get(last) if others else None
