"""Faults that no single row shows: repeated keys, rows that cite nothing, and too many rejects."""

import math

import duckdb

from hake_omp.lib.errors import UserError
from hake_omp.lib.reader.header_rows import SECOND_HEADER
from hake_omp.lib.reader.remedies import map_header
from hake_omp.lib.reader.schema import Table, fold
from hake_omp.lib.reader.tables import raw
from hake_omp.lib.sql import identifier, literal

SHOWN = 5
# Parts of a catch can weigh the same by chance, but not this often.
_SHARE_OF_COPIES = 0.2
# More rejected rows than this have a common cause, and a result without them would mislead.
_SHARE_OF_STRAY_FAULTS = 0.05


def loose(column: str) -> str:
    """An identifier as it may come back from a spreadsheet: any case, and no leading zeros."""
    return f"ltrim(upper(cast({column} as varchar)), '0')"


def link_to_parent(con: duckdb.DuckDBPyConnection, table: Table, parent: Table) -> None:
    """Give each row its parent's spelling of their key, and reject orphans if a parent is required.

    A table that has no part of that key cites the columns that they share, as a landing's catches cite its drags.
    """
    shared = [column.name for column in parent.columns if any(column.name == own.name for own in table.columns)]
    cited = [name for name in parent.key if name in shared] or shared
    key = [identifier(name) for name in cited]
    child = raw(table)
    exact = " and ".join(f"parent.{name} = {child}.{name}" for name in key)
    is_orphan = f"not {child}.is_rejected and not exists (select 1 from {raw(parent)} as parent where {exact})"
    if not con.execute(f"select 1 from {child} where {is_orphan} limit 1").fetchall():
        return
    con.execute(f"""
        update {child} set {", ".join(f"{name} = spelling.{name}" for name in key)}
        from (
            select {", ".join(f"min({name}) as {name}" for name in key)} from {raw(parent)}
            group by {", ".join(loose(name) for name in key)} having count(distinct row({", ".join(key)})) = 1
        ) as spelling
        where {" and ".join(f"{loose(f'spelling.{n}')} = {loose(f'{child}.{n}')}" for n in key)} and {is_orphan}
    """)
    if table.parent_required:
        con.execute(f"""
            insert into raw.rejected_rows
                select {literal(table.name)}, source_file, source_line, {literal(", ".join(cited))},
                    concat_ws(', ', {", ".join(key)}), {literal(f"is not in {parent.name}")}
                from {child} where {is_orphan};
            update {child} set is_rejected = true where {is_orphan}
        """)


def check_alternatives(con: duckdb.DuckDBPyConnection, table: Table) -> None:
    """Reject the rows that fill none of the columns of which one is needed."""
    if not table.needs_one_value:
        return
    is_blank = " and ".join(["not is_rejected", *(f"{identifier(name)} is null" for name in table.needs_one_value)])
    of_file = f"""(
        select min(column_name) from raw.headers
        where table_name = {literal(table.name)} and headers.source_file = blank.source_file
            and column_name in {list(table.needs_one_value)}
    )"""
    con.execute(f"""
        insert into raw.rejected_rows
            select {literal(table.name)}, source_file, source_line, {of_file}, null, 'is blank, but is required'
            from {raw(table)} as blank where {is_blank};
        update {raw(table)} set is_rejected = true where {is_blank}
    """)


def check_key(con: duckdb.DuckDBPyConnection, table: Table, separating_header: str | None = None) -> None:
    """Stop at a repeated key. No share of rejects allows one: nothing says which of the rows is right."""
    if not table.key:
        return
    key = ", ".join(identifier(name) for name in table.key)
    repeats = f"select {key} from {raw(table)} where not is_rejected group by all having count(*) > 1"
    if not con.execute(f"{repeats} limit 1").fetchall():
        return
    filled = con.execute(f"select count(columns({list(table.key)})) from {raw(table)}").df().iloc[0]
    # A part of the key that no file gives would only confuse the message.
    named = [name for name in table.key if filled[name]] or list(table.key)
    same = " and ".join(f"a.{name} is not distinct from b.{name}" for name in map(identifier, table.key))
    con.execute(f"""
        insert into raw.rejected_rows
        select {literal(table.name)}, source_file, source_line, {literal(", ".join(named))}, concat_ws(', ', {key}),
            'is repeated: it is also at ' || first_value(source_file || ', line ' || source_line) over rows_of_key
        from {raw(table)} as a semi join ({repeats}) as b on {same}
        where not is_rejected
        window rows_of_key as (partition by {key} order by source_file, source_line)
        qualify row_number() over rows_of_key > 1
    """)
    repeated = _first_rejects(con, f"table_name = {literal(table.name)} and starts_with(reason, 'is repeated')")
    remedies = _key_remedies(con, table, [name for name in table.key if name not in named], separating_header)
    opening = f"Each row of {table.name} must have its own {' and '.join(named)}."
    raise UserError("\n".join([opening, repeated, *(f"  {remedy}" for remedy in remedies)]))


def _key_remedies(con: duckdb.DuckDBPyConnection, table: Table, unused: list[str], header: str | None) -> list[str]:
    """Rows with a longer key are added up. That is wrong if each repeats the whole catch, as rows of lengths do."""
    amounts = [column.name for column in table.columns if column.is_additive]
    if not unused:
        return []
    if not amounts:
        return [f"If the rows differ in {' or '.join(unused)}, give that column."]
    key, amount = ", ".join(map(identifier, table.key)), f"coalesce({', '.join(map(identifier, amounts))})"
    ((rows, keys, masses),) = con.execute(f"""
        select count(*), count(distinct row({key})), count(distinct row({key}, {amount}))
        from {raw(table)} where not is_rejected and {amount} > 0
    """).fetchall()
    if rows - masses > _SHARE_OF_COPIES * (rows - keys):
        return [
            f"{rows - masses:,} of these rows also repeat the mass, as in a file with a row for each length. Added up, "
            "they would count it many times. Keep one row for each mass that was weighed."
        ]
    when = "If each row is a separate part of the catch, so that the rows add up"
    return [map_header(when, table, unused[-1], header) if header else f"{when}, give the column {unused[-1]}."]


def check_constants(con: duckdb.DuckDBPyConnection, table: Table) -> None:
    """Stop where rows that describe one thing, such as a survey, disagree about it."""
    for owner, columns in table.constant_within.items():
        for column in columns:
            clash = con.execute(f"""
                select {identifier(owner)}, list(place order by place) from (
                    select {identifier(owner)},
                        {identifier(column)} || ' (' || min(source_file) || ', line '
                        || arg_min(source_line, (source_file, source_line)) || ')' as place
                    from {raw(table)} where not is_rejected group by {identifier(owner)}, {identifier(column)}
                ) group by all having count(*) > 1 order by all limit 1
            """).fetchall()
            if clash:
                name, places = clash[0]
                raise UserError(f"In {table.name}, {owner} {name} has more than one {column}: {' and '.join(places)}.")


def check_rejects(con: duckdb.DuckDBPyConnection, allowed_share: float, whole: str = "false") -> None:
    """Count each file's rejected rows, and stop if any table has more than the allowed share.

    `whole` is a condition that picks the tables that are allowed none.
    """
    con.execute("""
        update raw.input_files as files set rows_rejected = (
            select count(distinct source_line) from raw.rejected_rows as rejects
            where rejects.table_name = files.table_name and rejects.source_file = files.source_file
        )
    """)
    over = con.execute(f"""
        select table_name, sum(rows_rejected) as rejected, sum(rows_read) as rows, {whole} as is_whole
        from raw.input_files group by table_name
        having rejected > 0 and (is_whole or rejected / rows > {allowed_share}) order by all
    """).fetchall()
    lines, shares = [], []
    for name, rejected, rows, is_whole in over:
        of_table = f"table_name = {literal(name)}"
        lines += [f"{rejected:,} of the {rows:,} rows of {name} cannot be used:", _first_rejects(con, of_table)]
        lines += _decimal_remedies(con, of_table)
        if not con.execute(f"from raw.rejected_rows where {of_table} and reason != ?", [SECOND_HEADER]).fetchone():
            continue
        if is_whole:
            lines.append(f"Correct them. No row of {name} can be left out.")
        else:
            shares.append(rejected / rows)
    if shares:
        lines.append("Correct them, or say in code_map what a code, or a value such as 9999, means.")
        if max(shares) <= _SHARE_OF_STRAY_FAULTS:
            lines.append(f"To go on without them, set max_reject_share={math.floor(max(shares) * 1000 + 1) / 1000:g}")
    if lines:
        raise UserError("\n".join(lines))


def _decimal_remedies(con: duckdb.DuckDBPyConnection, of_table: str) -> list[str]:
    """A value that was read with a doubtful mark can be rejected for that alone."""
    found = con.execute(f"""
        select remedies from raw.input_notices semi join raw.rejected_rows using (table_name, source_file, column_name)
        where {of_table} and kind = 'assumed_decimal_mark' limit 1
    """).fetchall()
    return [f"  {remedy}" for (remedies,) in found for remedy in remedies]


def _first_rejects(con: duckdb.DuckDBPyConnection, condition: str) -> str:
    rows = con.execute(f"""
        select source_file, source_line, column_name, header, value, reason, count(*) over ()
        from raw.rejected_rows left join raw.headers using (table_name, source_file, column_name)
        where {condition} order by all limit {SHOWN}
    """).fetchall()
    lines = []
    for file, line, column, header, value, reason, _ in rows:
        name = column if not header else header if fold(header) == fold(column) else f"{header} ({column})"
        subject = [name, None if value is None else repr(value[:60])]
        lines.append(f"  {file}, line {line}: " + " ".join(filter(None, [*subject, reason])))
    if rows[0][-1] > SHOWN:
        lines.append(f"  and {rows[0][-1] - SHOWN:,} more")
    return "\n".join(lines)
