"""The columns of a file that were not read, and whether one of them could be a column that the file lacks.

A header can be spelt in any way, so a column is judged by its values as well as by its name.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import duckdb

from hake_omp.errors import Notice, listing, nearest
from hake_omp.inputs.cells import Cells
from hake_omp.inputs.codes import BLANKS, is_yes_or_no
from hake_omp.inputs.headers import IgnoredColumn
from hake_omp.inputs.schema import Column, Table, fold, words_of
from hake_omp.inputs.unread import Unread
from hake_omp.sql import identifier, literal

_UNITS = {"kg", "t", "m", "min", "mm", "knots", "nm2", "km2", "ha", "id"}
# A header with one of these words measures something other than a mass.
_NOT_A_MASS = re.compile(
    r"id|no|nr|num|number|code|line|row|index|year|month|day|date|time|hours?|h|mins?|minutes|lat\w*|lon\w*|depth|m|mm|"
    r"temp\w*|sst|salinity|oxygen|speed|knots|wind|length|width|distance|direction|power|kw|hp|crew|mesh|price|value"
)
# Words, other than yes and no, by which people mark a haul as good or failed.
_VERDICT = re.compile(
    r"x|ok(ay)?|good|bad|goed|sleg|void|torn|(un)?(success|satisf|usable)\w*|(fail|foul|damag|abort)\w*"
)
_FACTOR = re.compile(
    r"rais(e|ed|ing)|subsampl|subfactor|expan[sd]|multiplier|sampl\w*(frac|prop|ratio|rate)|factor$|^rf$"
)
_FEW_VALUES = 5
# A station has only a few hauls. A column with more rows to each value is a kind of station, and not its name.
_MOST_HAULS_AT_A_STATION = 6
BY_REQUEST = "column_map says to ignore it."


@dataclass(frozen=True)
class _Values:
    """What a column holds. `commonest` are its few commonest values, with None for a blank."""

    filled: int
    kinds: int
    commonest: list[str | None]
    number_share: float
    has_negative: bool


def ignored_columns(con: duckdb.DuckDBPyConnection, cells: Cells, table: Table) -> Iterator[Unread]:
    """A row for each ignored column, but for one that has neither a header nor a value."""
    if not cells.header.ignored:
        return
    absent = _absent_columns(table, cells)
    profiles = _profiles(con, cells)
    headers = [ignored.header for ignored in cells.header.ignored]
    for ignored in cells.header.ignored:
        values = profiles.get(ignored.key)
        if not ignored.header and not (values and values.filled):
            continue
        name = ignored.header
        if not name or headers.count(name) > 1:
            name = f"{name} (number {ignored.position + 1})".strip()
        reason, warning = _reason(ignored, table), None
        is_open = values is not None and not ignored.is_by_request
        candidates = _candidates(ignored, values, absent) if values and is_open else []
        candidates = [one for one in candidates if not one.repeats_within or _repeats(con, cells, ignored, one)]
        if candidates:
            reason = f"It could be {_either(candidates)}, which the file lacks."
            warning = Notice(
                f"{cells.name}: the column {name} was not read. Is it {_either(candidates)}? "
                f"{candidates[0].consequence} If it is, say so in column_map.csv. If not, list it there as ignore."
            ).about(name)
        elif values and is_open and table.can_be_raised and _may_be_a_factor(ignored.header, values):
            reason = "It could be a factor by which the catches must be raised."
            warning = Notice(
                f"{cells.name}: the column {name} was not read. Must the catches be raised by it? If so, give them in "
                "survey_catches as sample_kg and raising_factor. If not, list it in column_map.csv as ignore."
            ).about(name)
        filled = values.filled if values else 0
        yield Unread("column", cells.name, f"{cells.name}, column {name}", reason, table.name, filled, warning)


def _repeats(con: duckdb.DuckDBPyConnection, cells: Cells, ignored: IgnoredColumn, column: Column) -> bool:
    """Whether some of its values, but not most rows, are repeated within the column's groups."""
    groups = [identifier(name) for name in column.repeats_within if name in cells.header.positions]
    key = identifier(ignored.key)
    ((rows, kinds, names),) = con.execute(f"""
        select count(*), count(distinct row({", ".join([*groups, key])})), count(distinct {key})
        from ({cells.query})
        where lower(trim({key})) not in ({", ".join(map(literal, BLANKS))})
    """).fetchall()
    return bool(kinds < rows <= _MOST_HAULS_AT_A_STATION * (kinds if names > _FEW_VALUES else names))


def _may_be_a_factor(header: str, values: _Values) -> bool:
    is_always_one = all(value is None or re.fullmatch(r"1([.,]0*)?", value) for value in values.commonest)
    is_a_mass = bool({"kg", "weight", "wt", "mass"} & set(words_of(header))) and "factor" not in fold(header)
    return bool(_FACTOR.search(fold(header))) and not is_a_mass and values.number_share > 0.5 and not is_always_one


def _reason(ignored: IgnoredColumn, table: Table) -> str:
    if ignored.is_by_request:
        return BY_REQUEST
    if not ignored.header:
        return "It has no header."
    if any(fold(column.year_of or "") == fold(ignored.header) for column in table.columns):
        return "The file has the year, so the date is not needed."
    if table.others and re.fullmatch(table.others.name, fold(ignored.header)):
        return "Another column has the same header."
    return f"It is not a column of {table.name}."


def _either(columns: list[Column]) -> str:
    names = [column.name for column in columns]
    return names[0] if len(names) == 1 else f"one of {listing(names, 4)}"


def _quantity(column: Column) -> list[str]:
    """The words of a column's name, without its unit."""
    return [word for word in words_of(column.name) if word not in _UNITS]


def _absent_columns(table: Table, cells: Cells) -> list[Column]:
    """The columns that the file lacks in every unit, and whose absence changes a result."""
    given = [_quantity(column) for column in table.columns if column.name in cells.header.positions]
    return [column for column in table.columns if column.consequence and _quantity(column) not in given]


def _profiles(con: duckdb.DuckDBPyConnection, cells: Cells) -> dict[str, _Values]:
    keys = ", ".join(identifier(ignored.key) for ignored in cells.header.ignored)
    blanks = ", ".join(map(literal, BLANKS))
    rows = con.execute(f"""
        with counted as (
            select key, if(lower(trim(cell)) in ({blanks}), null, lower(trim(cell))) as value, count(*) as cells
            from (select {keys} from ({cells.query})) unpivot include nulls (cell for key in ({keys}))
            group by all
        )
        select
            key,
            coalesce(sum(cells) filter (where value is not null), 0) as filled,
            count(*),
            max_by({{'value': value}}, cells, {_FEW_VALUES}).list_transform(lambda one: one.value),
            coalesce(sum(cells) filter (where regexp_full_match(value, '[-+]?[\\d\\s\\pZ.,]+(e[-+]?\\d+)?')), 0)
                / greatest(filled, 1),
            coalesce(bool_or(starts_with(value, '-')), false)
        from counted group by key
    """).fetchall()
    return {key: _Values(*rest) for key, *rest in rows}


def _candidates(ignored: IgnoredColumn, values: _Values, absent: list[Column]) -> list[Column]:
    """The absent columns that its name suggests or, failing those, that its values alone suggest."""
    possible = [column for column in absent if _can_hold(column, values)]
    named = [column for column in possible if _is_named_like(ignored.header, column)]
    return named or [column for column in possible if _has_values_like(ignored.header, values, column)]


def _can_hold(column: Column, values: _Values) -> bool:
    if not values.filled:
        return False
    if column.is_numeric:
        is_all_zero = all(value is None or not value.strip("0.,") for value in values.commonest)
        return values.number_share > 0.5 and not is_all_zero
    # A label that is the same in every row tells no row from another.
    return values.kinds > 1


def _is_named_like(header: str, column: Column) -> bool:
    def is_in_header(word: str) -> bool:
        is_within = len(word) > 3 and word in fold(header)
        return is_within or bool(nearest(word, words_of(header), 0.8))

    names = [_quantity(column), *map(words_of, column.also_called)]
    return any(all(map(is_in_header, name)) for name in names)


def _has_values_like(header: str, values: _Values, column: Column) -> bool:
    if column.data_type == "boolean":
        are_answers = all(value is None or is_yes_or_no(value) for value in values.commonest)
        has_verdict = any(value and _VERDICT.fullmatch(value) for value in values.commonest)
        return values.kinds <= _FEW_VALUES and (are_answers or has_verdict)
    if column.is_additive:
        return not values.has_negative and not any(_NOT_A_MASS.fullmatch(word) for word in words_of(header))
    return False
