"""The columns of a file that were not read, and whether one of them could be a column that the file lacks.

A header can be spelt in any way, so a column is judged by its values as well as by its name.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher

import duckdb

from hake_omp.lib.errors import Notice, Reach, listing, nearest
from hake_omp.lib.reader.cells import Cells, lines_where
from hake_omp.lib.reader.codes import BLANKS, is_yes_or_no, read_code
from hake_omp.lib.reader.headers import IgnoredColumn
from hake_omp.lib.reader.remedies import ignore_header, map_header, read_header_as, row_to_add
from hake_omp.lib.reader.schema import Column, Table, fold, words_of
from hake_omp.lib.reader.unread import Unread
from hake_omp.lib.reader.values import blank_sql, trimmed
from hake_omp.lib.sql import identifier, literal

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
_GOOD = re.compile(r"ok(ay)?|good|goed|(success|satisf|usable)\w*")
_FAILURE = re.compile(r"fail|foul|damag|abort|exclu|invalid|ongeldig|bad|reject|un(usable|success)")
_SUCCESS = re.compile(r"valid|geldig|good|usable|success|^(is)?ok$")
_YES_OR_NO = Column("valid", "boolean")
_FACTOR = re.compile(
    r"rais(e|ed|ing)|subsampl|subfactor|expan[sd]|multiplier|sampl\w*(frac|prop|ratio|rate)|factor$|^rf$"
)
_FEW_VALUES = 5
_MOST_GUESSES = 3
_USUAL_SHARE_OF_GOOD_HAULS = 2 / 3
# A scale, such as Beaufort's, has no more values than this.
_KINDS_OF_A_SCALE = 14
# A station has only a few hauls. A column with more rows to each value is a kind of station, and not its name.
_MOST_HAULS_AT_A_STATION = 6
BY_REQUEST = "column_map says to ignore it."


@dataclass(frozen=True)
class _Values:
    """What a column holds. `commonest` are its few commonest values, with None for a blank.

    `top_share` is the share of the rows that have the first of them.
    """

    filled: int
    kinds: int
    commonest: list[str | None]
    number_share: float
    has_negative: bool
    top_share: float
    largest: float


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
        if values and candidates:
            reason = f"It could be {_either(candidates)}, which the file lacks."
            warning = Notice(
                f"{cells.name}: the column {name} was not read. Is it {_either(candidates)}? "
                f"{candidates[0].consequence}"
            ).about(name)
            if _is_evidence(con, cells, ignored, values, candidates):
                reach = _reach(con, cells, table, ignored, values, candidates[0])
                warning.stopping(reach, _column_remedies(table, ignored, name, values, candidates))
        elif values and is_open and table.can_be_raised and _may_be_a_factor(ignored.header, values):
            reason = "It could be a factor by which the catches must be raised."
            warning = Notice(f"{cells.name}: the column {name} was not read. Must the catches be raised by it?")
            is_not_one = f"try_cast(replace({identifier(ignored.key)}, ',', '.') as double) != 1"
            reach = Reach(table.name, lines=lines_where(con, cells, is_not_one))
            warning.about(name).stopping(reach, _factor_remedies(table, cells, ignored.header, values))
        filled = values.filled if values else 0
        yield Unread("column", cells.name, f"{cells.name}, column {name}", reason, table.name, filled, warning)


def separating_header(con: duckdb.DuckDBPyConnection, cells: Cells, table: Table) -> str | None:
    """If rows of catches repeat their key, the unread column with the fewest values that tells them all apart."""
    named = [ignored for ignored in cells.header.ignored if ignored.header and not ignored.is_by_request]
    if not named or "sample_id" not in table.key or "sample_id" in cells.header.positions:
        return None
    key = ", ".join(identifier(name) for name in (*table.key, "year") if name in cells.header.positions)
    kinds = ", ".join(
        f"if(count(distinct row({key}, {other})) = count(*), count(distinct {other}), null)"
        for other in (identifier(ignored.key) for ignored in named)
    )
    ((counts,),) = con.execute(
        f"select if(count(distinct row({key})) < count(*), [{kinds}], []) from ({cells.query})"
    ).fetchall()
    found = [(count, ignored.header) for count, ignored in zip(counts, named, strict=False) if count]
    return min(found)[1] if found else None


def _is_evidence(
    con: duckdb.DuckDBPyConnection, cells: Cells, ignored: IgnoredColumn, values: _Values, candidates: list[Column]
) -> bool:
    """Whether there is reason to think that it is such a column, and that reading it would change the result."""
    column, is_named = candidates[0], _is_named_like(ignored.header, candidates[0])
    if column.data_type == "boolean":
        has_verdict = any(value and _VERDICT.fullmatch(value) for value in values.commonest)
        # Few hauls fail, but a yes or a no about anything else can be as common as the other.
        is_lopsided = values.top_share >= _USUAL_SHARE_OF_GOOD_HAULS
        has_failures = values.kinds > _FEW_VALUES or False in _meanings(ignored.header, values).values()
        return has_failures and (is_named or has_verdict or is_lopsided)
    if column.divides and "year" in cells.header.positions:
        groups = ", ".join(identifier(name) for name in column.divides if name in cells.header.positions)
        query = f"from ({cells.query}) select 1 group by {groups} having count(distinct {identifier(ignored.key)}) > 1"
        return bool(con.execute(query).fetchall())
    if column.is_additive and not is_named:
        # Catches vary, and are often nothing. A vessel's tonnage or a net's height is not like that.
        has_zeros = any(value is None or not value.strip("0.,") for value in values.commonest)
        words = {"kg", "weight", "wt", "mass", "catch", *(word for one in candidates for word in quantity(one))}
        return bool(words & set(words_of(ignored.header))) or (has_zeros and values.kinds > _KINDS_OF_A_SCALE)
    return True


def _meanings(header: str, values: _Values) -> dict[str, bool]:
    """Whether each of a column's commonest values seems to mark a good haul. Most hauls are good."""
    usual = values.commonest[0]
    answers = {
        value: read_code(value, _YES_OR_NO) == "true" for value in values.commonest if value and is_yes_or_no(value)
    }
    are_answers = len(answers) == sum(value is not None for value in values.commonest)
    is_reversed = bool(_FAILURE.search(fold(header))) or (
        not _SUCCESS.search(fold(header)) and (answers.get(usual) is False if usual else all(answers.values()))
    )

    def is_good(value: str) -> bool:
        if value != "x" and _VERDICT.fullmatch(value):
            return bool(_GOOD.fullmatch(value))
        return answers[value] != is_reversed if are_answers else value == usual

    return {value: is_good(value) for value in values.commonest if value}


def _reach(
    con: duckdb.DuckDBPyConnection, cells: Cells, table: Table, ignored: IgnoredColumn, values: _Values, column: Column
) -> Reach:
    """The rows that would change if it were read as that column."""
    idle = list(BLANKS)
    if column.data_type == "boolean":
        idle += [value for value, is_good in _meanings(ignored.header, values).items() if is_good]
    cell = f"lower(trim({identifier(ignored.key)}))"
    is_telling = f"{cell} not in ({', '.join(map(literal, idle))})"
    lines, strata = lines_where(con, cells, is_telling), None
    if lines and column.codes == "stratum":
        query = f"select {cell} from ({cells.query}) where {is_telling} order by source_line"
        strata = [read_code(text, column) for (text,) in con.execute(query).fetchall()]
    return Reach(table.name, column.name, lines=lines, strata=strata)


def _column_remedies(
    table: Table, ignored: IgnoredColumn, name: str, values: _Values, candidates: list[Column]
) -> list[str]:
    header = ignored.header
    if name != header:
        return ["If it is, give it that header.", "If it is not, delete it."]
    likeliest = sorted(candidates, key=lambda column: -SequenceMatcher(None, fold(header), fold(column.name)).ratio())
    remedies = [read_header_as(table, column, header) for column in likeliest[:_MOST_GUESSES]]
    if (column := candidates[0]).data_type == "boolean":
        for value, is_good in _meanings(header, values).items():
            means = str(is_good).lower()
            if not is_yes_or_no(value) or read_code(value, _YES_OR_NO) != means:
                when = f"If {header} is {column.name}, and {value} marks a {'good' if is_good else 'failed'} haul"
                cells = {"table_name": table.name, "column_name": column.name, "value": value, "means": means}
                remedies.append(row_to_add(when, "code_map", **cells))
    return [*remedies, ignore_header("If it is something else", table, header)]


def _factor_remedies(table: Table, cells: Cells, header: str, values: _Values) -> list[str]:
    when, catch = "If the catches are only samples", cells.header.spellings.get("catch_kg")
    if values.largest <= 1:
        remedies = [f"{when}, and {header} is the share that was sampled, divide them by it."]
    elif fold(catch) != fold("catch_kg") or {"sample_kg", "raising_factor"} & cells.header.positions.keys():
        remedies = [f"{when}, multiply them by {header}."]
    else:
        remedies = [map_header(when, table, "sample_kg", str(catch)), map_header(when, table, "raising_factor", header)]
    return [*remedies, ignore_header("If they are whole catches, or once they are", table, header)]


def _repeats(con: duckdb.DuckDBPyConnection, cells: Cells, ignored: IgnoredColumn, column: Column) -> bool:
    """Whether some of its values, but not most rows, are repeated within the column's groups."""
    groups = [identifier(name) for name in column.repeats_within if name in cells.header.positions]
    key = identifier(ignored.key)
    ((rows, kinds, names),) = con.execute(f"""
        select count(*), count(distinct row({", ".join([*groups, key])})), count(distinct {key})
        from ({cells.query})
        where not {blank_sql(key)}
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


def quantity(column: Column) -> list[str]:
    """The words of a column's name, without its unit."""
    return [word for word in words_of(column.name) if word not in _UNITS]


def _absent_columns(table: Table, cells: Cells) -> list[Column]:
    """The columns that the file lacks in every unit, and whose absence changes a result."""
    given = [quantity(column) for column in table.columns if column.name in cells.header.positions]
    return [column for column in table.columns if column.consequence and quantity(column) not in given]


def _profiles(con: duckdb.DuckDBPyConnection, cells: Cells) -> dict[str, _Values]:
    keys = ", ".join(identifier(ignored.key) for ignored in cells.header.ignored)
    rows = con.execute(f"""
        with as_written as (
            select key, cell, count(*) as cells
            from (select {keys} from ({cells.query})) unpivot include nulls (cell for key in ({keys}))
            group by all
        ),
        counted as (
            select key, if({blank_sql("cell")}, null, lower({trimmed("cell")})) as value, sum(cells) as cells
            from as_written group by all
        )
        select
            key,
            coalesce(sum(cells) filter (where value is not null), 0) as filled,
            count(*),
            max_by({{'value': value}}, (cells, value), {_FEW_VALUES}).list_transform(lambda one: one.value),
            coalesce(sum(cells) filter (where regexp_full_match(value, '[-+]?[\\d\\s\\pZ.,]+(e[-+]?\\d+)?')), 0)
                / greatest(filled, 1),
            coalesce(bool_or(starts_with(value, '-')), false),
            max(cells) / sum(cells),
            coalesce(max(try_cast(replace(value, ',', '.') as double)), 0)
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

    names = [quantity(column), *map(words_of, column.also_called)]
    return any(all(map(is_in_header, name)) for name in names)


def _has_values_like(header: str, values: _Values, column: Column) -> bool:
    if column.data_type == "boolean":
        are_answers = all(value is None or is_yes_or_no(value) for value in values.commonest)
        has_verdict = any(value and _VERDICT.fullmatch(value) for value in values.commonest)
        return values.kinds <= _FEW_VALUES and (are_answers or has_verdict)
    if column.is_additive:
        return not values.has_negative and not any(_NOT_A_MASS.fullmatch(word) for word in words_of(header))
    return False
