"""Turning one file's text cells into typed values, with the reason for each cell that cannot be."""

from dataclasses import dataclass, field, replace

import duckdb
import pyarrow as pa

from hake_omp.lib.errors import Notice, Reach, UserError, listing
from hake_omp.lib.reader import numbers
from hake_omp.lib.reader.cells import Cells, lines_where
from hake_omp.lib.reader.codes import BLANKS, is_blank, read_code
from hake_omp.lib.reader.dates import FIRST, LANGUAGES, LAST, AmbiguousDatesError, read_dates, unknown_months
from hake_omp.lib.reader.notations import minutes_between, with_notation
from hake_omp.lib.reader.options import ReadOptions
from hake_omp.lib.reader.schema import OTHER, UNSTATED, Column, Table
from hake_omp.lib.sql import identifier, literal
from hake_omp.lib.wording import and_list

_OPENING_ROWS = 1000
_MAX_INTEGER = 2**31 - 1
_BLANKS = ", ".join(literal(word) for word in BLANKS)


@dataclass
class Conversion:
    """`query` gives the table's columns, `source_line`, `is_empty`, and `faults` (null for a good row).

    `decisions` says how the file was read; `assumptions` are those that it gave no evidence for, each with its kind.
    """

    query: str = ""
    decisions: list[str] = field(default_factory=list)
    assumptions: list[tuple[str, Notice]] = field(default_factory=list)


def convert(con: duckdb.DuckDBPyConnection, cells: Cells, table: Table, options: ReadOptions) -> Conversion:
    """Look over the file once, to settle its dates, codes and decimal marks, and write the query."""
    given, cells = set(cells.header.positions), _with_absent_columns(cells, table)
    # A column that stands in for a required one is required too.
    stand_ins = {column.year_of for column in table.columns}
    table = replace(
        table, columns=tuple(replace(c, required="value") if c.name in stand_ins else c for c in table.columns)
    )
    present = [column for column in table.columns if column.name in cells.header.positions]
    listed = [c for c in present if c.data_type in ("date", "boolean") or c.codes or c.choices]
    numeric = [column for column in present if column.is_numeric]
    if cells.plain_numbers and _opens_with_a_decimal_point(con, cells, numeric):
        numeric = []
    aggregates = [f"list(distinct {identifier(c.name)})" for c in listed]
    aggregates += [numbers.evidence_sql(identifier(c.name)) for c in numeric]
    seen = con.execute(f"select {', '.join(aggregates)} from ({cells.query})").fetchall()[0] if aggregates else ()
    texts = {c: [t for t in found or [] if not is_blank(t)] for c, found in zip(listed, seen, strict=False)}
    evidence = {c.name: numbers.Evidence(*found) for c, found in zip(numeric, seen[len(listed) :], strict=True)}

    conversion = Conversion()
    if absent := [column.name for column in present if column.when_absent is not None and column.name not in given]:
        conversion.decisions.append(f"no column for {', '.join(absent)}")
    marks = _decimal_marks(con, cells, table, evidence, options, conversion)
    lookups = _create_lookups(con, cells, texts, options, conversion)

    values, verdicts, results, faults, passes = [], [], [], [], []
    for i, column in enumerate(present):
        cell = identifier(column.name)
        if column in texts:
            value, unreadable = lookups[column]
        elif column.is_numeric:
            value, unreadable = _number_sql(cells, column, marks.get(column.name, "point")), _not_a_number(column)
        else:
            value, unreadable = _text_sql(cell, column), "'holds a line break or an unreadable character'"
        values.append(f"{value} as _v{i}")
        checks = _checks(i, column, unreadable, present)
        verdicts.append(f"not ({' or '.join(test for test, _ in checks)}) as _ok{i}")
        results.append(f"cast(case when _ok{i} then _v{i} end as {column.data_type}) as {cell}")
        reason = f"case {' '.join(f'when {test} then {reason}' for test, reason in checks)} end"
        faults.append(f"{{'column_name': {literal(column.name)}, 'value': {cell}, 'reason': {reason}}}")
        is_blank_allowed = column.required != "value" and not _has_times(cells, column)
        passes.append(f"(_ok{i} or {cell} is null)" if is_blank_allowed else f"_ok{i}")

    numbered = range(len(present))
    # A note in a column that nothing needs does not make a row of data.
    own = [i for i in numbered if present[i].name in given and not present[i].name.startswith(OTHER)] or numbered
    conversion.query = f"""
        with parsed as (select *, {", ".join(values)} from ({cells.query})),
        judged as (select *, {", ".join(verdicts)} from parsed)
        select
            source_line,
            case when {" and ".join(f"_v{i} is null" for i in own)}
                then row_fault is null and {" and ".join(blank_sql(identifier(present[i].name)) for i in own)}
                else false
            end as is_empty,
            case
                when row_fault is not null then [{{'column_name': null, 'value': null, 'reason': row_fault}}]
                -- Only a row that may have a fault has its reasons worded.
                when {" and ".join(passes)} then null
                else nullif(list_filter([{", ".join(faults)}], lambda fault: fault.reason is not null), [])
            end as faults,
            {", ".join(results)}
        from judged
    """
    return conversion


def _has_times(cells: Cells, column: Column) -> bool:
    return bool(column.between_times) and set(column.between_times) <= cells.header.positions.keys()


def _with_absent_columns(cells: Cells, table: Table) -> Cells:
    """A column that the file gives only as two times is there, but blank. One that it may leave out is filled in."""
    added, given = {}, cells.header.positions
    for column in (column for column in table.columns if column.name not in given):
        if _has_times(cells, column):
            added[column.name] = "cast(null as varchar)"
        elif column.when_absent is not None:
            parts = [identifier(name) for name in column.when_absent if name in given]
            added[column.name] = f"concat_ws('_', {', '.join(parts)})" if parts else literal(UNSTATED)
    if not added:
        return cells
    return replace(
        cells,
        query=f"select *, {', '.join(f'{sql} as {identifier(name)}' for name, sql in added.items())} "
        f"from ({cells.query})",
        header=replace(cells.header, positions=given | dict.fromkeys(added, cells.header.width)),
    )


def _number_sql(cells: Cells, column: Column, mark: str) -> str:
    cell = identifier(column.name)
    value = with_notation(cell, numbers.number_sql(cell, mark), column)
    if not _has_times(cells, column):
        return value
    start, end = map(identifier, column.between_times)
    return f"coalesce({value}, case when {blank_sql(cell)} then {minutes_between(start, end)} end)"


def _not_a_number(column: Column) -> str:
    why = f", and must be one: {column.why_numeric}. code_map can give it one" if column.why_numeric else ""
    return literal(f"is not a number{why}")


def blank_sql(text: str) -> str:
    """SQL that is true if the SQL `text` is empty, or is a word for a missing value."""
    return f"case when {text} is null then true else lower({trimmed(text)}) in ({_BLANKS}) end"


def trimmed(text: str) -> str:
    """SQL for the text without spaces of any kind at its ends."""
    return rf"regexp_replace({text}, '^[\s\pZ]+|[\s\pZ]+$', '', 'g')"


def _text_sql(cell: str, column: Column) -> str:
    """Trimmed text, without the ="007" or '007 that guards it in a spreadsheet, or a whole number's .0."""
    tidy = trimmed(cell)
    if column.free_text:
        return f"case when not {blank_sql(cell)} then {tidy} end"
    tidy = rf"""regexp_replace({tidy}, '^="(.*)"$|^''(\d+)$|^(\d+)[.,]0+$', '\1\2\3')"""
    spaced = rf"regexp_full_match({tidy}, '\d{{1,3}}(\pZ\d{{3}})+')"
    return rf"""case
        when regexp_full_match({cell}, '[\w-]*\d') then {cell}
        when regexp_full_match({cell}, '[A-Za-z]+') and lower({cell}) not in ({_BLANKS}) then {cell}
        when {blank_sql(cell)} or regexp_matches({tidy}, '[\r\n\x{{fffd}}]') then null
        when {spaced} then regexp_replace({tidy}, '\pZ', '', 'g')
        else {tidy}
    end"""


def _checks(i: int, column: Column, unreadable: str, present: list[Column]) -> list[tuple[str, str]]:
    """Each way in which cell i can give no value, in order, with its reason. That of an allowed blank is null."""
    cell, value = identifier(column.name), f"_v{i}"
    times = set(column.between_times) & {other.name for other in present}
    instead = f", unless {' and '.join(column.between_times)} are clock times" if len(times) == 2 else ""
    when_blank = literal(f"is blank, but is required{instead}") if column.required == "value" else "null"
    # DuckDB reads the word NaN as a number.
    absent = f"{value} is null or isnan({value})" if column.is_numeric else f"{value} is null"
    checks = [(absent, f"case when {blank_sql(cell)} then {when_blank} else {unreadable} end")]
    if column.is_numeric:
        size = f"abs({value})" if column.either_sign else value
        checks.append((f"isinf({value})", "'is not a finite number'"))
        if column.data_type == "integer":
            checks.append((f"{value} != trunc({value}) or abs({value}) > {_MAX_INTEGER}", "'is not a whole number'"))
        if column.positive:
            checks.append((f"{value} <= 0", "'is not above zero'"))
        if column.min is not None:
            checks.append((f"{size} < {column.min}", "'is negative'" if column.min == 0 else _outside(column)))
        if column.max is not None:
            checks.append((f"{size} > {column.max}", _outside(column)))
    for j, other in enumerate(present):
        if other.name == column.not_after:
            checks.append((f"({value} > _v{j}) is true", f"'is after its {other.name}, ' || _v{j}"))
    return checks


def _outside(column: Column) -> str:
    if column.min is None or column.max is None:
        return literal(f"is below {column.min}" if column.max is None else f"is above {column.max}")
    return literal(f"is outside the possible range, {column.min} to {column.max}")


def _located(con: duckdb.DuckDBPyConnection, cells: Cells, columns: list[str], text: str) -> str:
    names = ", ".join(identifier(name) for name in columns)
    line = con.execute(f"select min(source_line) from ({cells.query}) where ? in ({names})", [text]).fetchall()[0][0]
    return f"{cells.name}, line {line}: {text!r}"


def _opens_with_a_decimal_point(con: duckdb.DuckDBPyConnection, cells: Cells, numeric: list[Column]) -> bool:
    """Whether the first rows settle the mark, which saves looking at every number of a large file."""
    if not numeric:
        return True
    names = ", ".join(identifier(column.name) for column in numeric)
    query = f"""
        select 1 from (select unnest([{names}]) as cell from (from ({cells.query}) limit {_OPENING_ROWS}))
        where regexp_full_match(cell, {literal(numbers.SURELY_A_POINT)}) limit 1
    """
    return bool(con.execute(query).fetchall())


def _decimal_marks(
    con: duckdb.DuckDBPyConnection,
    cells: Cells,
    table: Table,
    evidence: dict[str, numbers.Evidence],
    options: ReadOptions,
    conversion: Conversion,
) -> dict[str, str]:
    # Where no cell can hold a comma, 1.234.567 is too odd to settle the other values.
    evidence = {name: replace(found, comma=0) if cells.plain_numbers else found for name, found in evidence.items()}
    shown = {found.mark for found in evidence.values()} - {None}
    file_mark = shown.pop() if len(shown) == 1 else None
    setting = None if options.decimal_mark == "auto" else options.decimal_mark
    marks = {}
    for name, found in evidence.items():
        is_in_doubt = found.is_in_doubt(cells.delimiter)
        mark = found.mark or file_mark or (setting if is_in_doubt or not cells.plain_numbers else None)
        if not mark and found.two_ways and is_in_doubt:
            mark = numbers.usual_mark(found.two_ways, cells.delimiter)
            notice = _decimal_notice(con, cells, table, name, found.two_ways)
            conversion.assumptions.append(("assumed_decimal_mark", notice.about(name, mark)))
        marks[name] = mark or "point"
    if "comma" in marks.values():
        conversion.decisions.append("decimal comma")
    return marks


def _decimal_notice(con: duckdb.DuckDBPyConnection, cells: Cells, table: Table, name: str, example: str) -> Notice:
    sign, other = ("comma", "point") if "," in example else ("point", "comma")
    usual = numbers.usual_mark(example, cells.delimiter)
    notice = Notice(
        f"{_located(con, cells, [name], example)} in {name} could have a decimal mark or a thousands mark, and nothing "
        f"in the file says which. Unless you say, it is read with a decimal {usual}."
    )
    lines = lines_where(con, cells, numbers.two_ways_sql(identifier(name)))
    return notice.stopping(
        Reach(table.name, name, lines=lines),
        [
            f"If the {sign} is a decimal mark, set decimal_mark={sign}",
            f"If the {sign} marks thousands, set decimal_mark={other}",
        ],
    )


def _create_lookups(
    con: duckdb.DuckDBPyConnection,
    cells: Cells,
    texts: dict[Column, list[str]],
    options: ReadOptions,
    conversion: Conversion,
) -> dict[Column, tuple[str, str]]:
    """SQL for each date or code column's value, and for the reason that it has none.

    These have few distinct values, so each is read once in Python. They are looked up through an enum,
    because a join would neither keep the rows in order nor stream them.
    """
    dated = [column for column in texts if column.data_type == "date"]
    try:
        dates, order = read_dates({text for column in dated for text in texts[column]}, options.date_order, cells.epoch)
    except AmbiguousDatesError as error:
        where = _located(con, cells, [column.name for column in dated], error.example)
        remedies = [f"If it is {day}, set date_order={order}" for order, day in error.choices.items()]
        remedies = remedies or ["Write them all as 2009-03-15. No setting can tell which rows are in which order."]
        raise UserError("\n  ".join([f"{where}: {error}.", *remedies])) from None
    if months := unknown_months(dates):
        where = _located(con, cells, [column.name for column in dated], min(months.values()))
        raise UserError(
            f"{where} has a month that cannot be read ({listing(months)}). Months are read in {and_list(LANGUAGES)}. "
            "Write the dates as 2009-03-15. These rows cannot be left out, because whole months would be lost."
        )
    if order:
        conversion.decisions.append(f"{order} dates")
    no_date = f"is not a date from {FIRST.year} to {LAST.year}" + (f" in {order} order" if order else "")

    lookups = {}
    readings: list[tuple[str, str | None, str | None]]
    for number, (column, found) in enumerate(texts.items()):
        if column in dated:
            readings = [(text, str(dates[text]) if dates[text] else None, no_date) for text in found]
        else:
            readings = [(text, *_code_or_reason(text, column)) for text in found]
        name = f"lookup_{number}"
        fields = ("text", "value", "reason")
        schema = pa.schema(dict.fromkeys(fields, pa.string()))
        # The blank keeps the enum from being empty.
        rows = [dict(zip(fields, reading, strict=True)) for reading in [("", None, None), *readings]]
        con.register("readings", pa.Table.from_pylist(rows, schema))
        con.execute(f"""
            create or replace temp type {name} as enum (select text from readings);
            set variable {name}_values =
                (select list(cast(value as {column.data_type}) order by cast(text as {name})) from readings);
            set variable {name}_reasons = (select list(reason order by cast(text as {name})) from readings)
        """)
        con.unregister("readings")
        place = f"cast(enum_code(try_cast({identifier(column.name)} as {name})) as bigint) + 1"
        lookups[column] = f"getvariable('{name}_values')[{place}]", f"getvariable('{name}_reasons')[{place}]"
    return lookups


def _code_or_reason(text: str, column: Column) -> tuple[str | None, str | None]:
    try:
        return read_code(text, column), None
    except ValueError as error:
        return None, str(error)
