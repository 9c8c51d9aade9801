"""A second row of the header, such as a row of units."""

import duckdb

from hake_omp.lib.reader.schema import Table
from hake_omp.lib.reader.values import blank_sql
from hake_omp.lib.sql import identifier, literal

SECOND_HEADER = "is a second row of the header, such as a row of units. Delete it, once you have checked the units"
# A unit can end in a power, as km2 and h-1 do.
_HAS_A_NUMBER = r"(^|[^\pL^\d-]|^-)\d|\d\d|[^\D123]"


def mark_second_header(con: duckdb.DuckDBPyConnection, relation: str, table: Table, file: str) -> None:
    """Give a file's first row that one fault, if it has words where numbers belong, and has no number at all."""
    measures = [column.name for column in table.columns if column.is_numeric or column.data_type == "date"]
    if not measures or not con.execute(f"select 1 from {relation} where is_rejected limit 1").fetchall():
        return
    texts = [identifier(column.name) for column in table.columns if column.data_type == "varchar"]
    cells = f"[{', '.join(texts)}]::varchar[] || list_transform(faults, lambda fault: fault.value)"
    names = ", ".join(map(literal, measures))
    own_rows = f"source_file = {literal(file)} and not is_empty"
    con.execute(f"""
        update {relation} set faults = [{{'column_name': null, 'value': null, 'reason': {literal(SECOND_HEADER)}}}]
        where {own_rows} and is_rejected and source_line = (select min(source_line) from {relation} where {own_rows})
            and {" and ".join(f"{identifier(name)} is null" for name in measures)}
            and list_bool_or(list_transform(
                faults, lambda fault: not {blank_sql("fault.value")} and fault.column_name in ({names})
            ))
            and not regexp_matches(array_to_string({cells}, ' '), {literal(_HAS_A_NUMBER)})
    """)
