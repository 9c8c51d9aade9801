"""The input rows that were added, removed or changed between two sets of inputs, as the reader reads them."""

from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager

import duckdb
import pandas as pd
import pyarrow as pa

from hake_omp.calculation.in_memory import INPUTS, InMemory
from hake_omp.calculation.inputs.folder import CODE_MAP, COLUMN_MAP
from hake_omp.lib.dbt_files.bundle import rows
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.lib.errors import UserError
from hake_omp.lib.reader.schema import Table, input_tables
from hake_omp.lib.reader.tables import raw
from hake_omp.lib.sql import identifier, literal
from hake_omp.lib.wording import spaced
from hake_omp.runs.history.fingerprints import year_of_rows
from hake_omp.runs.history.in_force import find_run, in_force_by_year
from hake_omp.runs.history.ledger import Ledger
from hake_omp.runs.history.reopening import OpenRun
from hake_omp.runs.history.setup import hashes_by_table

COLUMNS = ["table_name", "key", "change", "column_name", "before", "after", "source_file", "source_line"]
_CHANGES = ("added", "removed", "changed")
_ROWS_SHOWN = 200


def between_runs(first: OpenRun, second: OpenRun) -> pd.DataFrame:
    """One row for each row that came or went, and for each cell that changed. It has COLUMNS, and the year."""
    sources = _sources_that_differ(first, second.setup.inputs, second.setup.settings)
    with _inputs_of(first, sources) as before, _inputs_of(second, sources) as after:
        return _differences(before, after, sources)


def since_adoption(con: duckdb.DuckDBPyConnection, ledger: Ledger, is_demo: bool) -> list[str]:
    """The counts of the rows in `con` that differ from the last adopted run's. It has no lines if there is none."""
    adoptions = [found.adoption for _, found in sorted(in_force_by_year(ledger, is_demo).items()) if found.adoption]
    if not adoptions:
        return []
    name = f"the run that was adopted for {adoptions[-1].tac_year}"
    (settings,) = rows(con.sql("from raw.settings"))
    try:
        run = OpenRun(find_run(ledger, adoptions[-1].run_id))
        sources = _sources_that_differ(run, hashes_by_table(rows(con.sql("from raw.input_files"))), settings)
        with _inputs_of(run, sources) as before:
            counts = count_lines(_differences(before, con, sources))
    except UserError as error:
        return [f"The input rows cannot be compared with those of {name}. {error}"]
    return [f"Input rows that differ from those of {name}:{'' if counts else ' none.'}", *counts]


def count_lines(changes: pd.DataFrame) -> list[str]:
    """One line for each table and year."""
    whole_rows = changes.drop_duplicates(["table_name", "change", "source_file", "source_line", "key"])
    lines = []
    for (table, year), own in whole_rows.groupby(["table_name", "year"], dropna=False):
        counts = own.change.value_counts()
        parts = ", ".join(f"{spaced(counts[change])} {change}" for change in _CHANGES if change in counts)
        lines.append(f"  {table}{'' if pd.isna(year) else f', {year:.0f}'}: {parts}")
    return lines


def row_lines(changes: pd.DataFrame) -> list[str]:
    """The counts, and then the rows. Changed and removed rows come first, because a new year adds so many."""
    if changes.empty:
        return ["No input row differs."]
    lines = ["Input rows that differ:", *count_lines(changes), ""]
    shown = changes.sort_values("change", key=lambda change: change == "added", kind="stable")[:_ROWS_SHOWN]
    for one in shown.fillna({"before": "blank", "after": "blank"}).itertuples():
        what = f"{one.column_name} was {one.before}, and is now {one.after}" if one.change == "changed" else one.change
        lines.append(f"{one.table_name} {one.key} ({one.source_file}, line {one.source_line}): {what}")
    if len(changes) > len(shown):
        lines.append(f"There are {spaced(len(changes) - len(shown))} more. --csv gives them all.")
    return lines


def _sources_that_differ(run: OpenRun, hashes: Mapping[str, list[str]], settings: Mapping[str, object]) -> list[str]:
    """The large tables need not be read if they are the same files, read in the same way."""
    is_read_alike = all(run.setup.settings[name] == settings[name] for name in ("date_order", "decimal_mark"))
    is_same = all(run.setup.inputs.get(name) == hashes.get(name) for name in (*INPUTS["cpue"], COLUMN_MAP, CODE_MAP))
    has_others = any(name in hashes and name in run.setup.inputs for name in ("catch_history", *INPUTS["survey"]))
    return ["survey"] if is_read_alike and is_same and has_others else list(INPUTS)


@contextmanager
def _inputs_of(run: OpenRun, sources: list[str]) -> Iterator[duckdb.DuckDBPyConnection]:
    with run.restored(sources, {}) as given, closing(InMemory(given)) as loaded:
        yield loaded.con


def _differences(
    before: duckdb.DuckDBPyConnection, after: duckdb.DuckDBPyConnection, sources: list[str]
) -> pd.DataFrame:
    unread = {table for source, tables in INPUTS.items() if source not in sources for table in tables}
    tables = (table for table in input_tables(project_dir()) if table.name not in unread)
    return pd.concat([_of_table(before, after, table) for table in tables], ignore_index=True)


def _of_table(before: duckdb.DuckDBPyConnection, after: duckdb.DuckDBPyConnection, table: Table) -> pd.DataFrame:
    """A row's place is in the second inputs, unless it was removed."""
    old, new = _rows_not_in(before, after, table), _rows_not_in(after, before, table)
    cells = ", ".join(
        f"{{'name': {literal(column.name)}, 'was': old.{name}, 'now': new.{name}}}"
        for column in table.columns
        for name in [identifier(column.name)]
    )
    place = f"{literal(table.name)} as table_name, row_key as key, row_year as year, source_file, source_line"
    after.register("old", old).register("new", new)
    found = after.sql(f"""
        select {place}, 'removed' as change from old anti join new using (row_key, occurrence)
        union all by name
        select {place}, 'added' as change from new anti join old using (row_key, occurrence)
        union all by name
        select {place}, 'changed' as change, cell.name as column_name, cell.was as before, cell.now as after
        from (select new.*, unnest([{cells}]) as cell from new inner join old using (row_key, occurrence))
        where cell.was is distinct from cell.now
        order by source_file, source_line, change, column_name
    """).df()
    after.unregister("old").unregister("new")
    return found[[*COLUMNS, "year"]]


def _rows_not_in(con: duckdb.DuckDBPyConnection, other: duckdb.DuckDBPyConnection, table: Table) -> pa.Table:
    """The rows that the other inputs do not have exactly, as text. A table with no key has all its cells as the key."""
    clocks = {name for column in table.columns for name in column.between_times}
    values, texts = [], {}
    for column in table.columns:
        value = f"own.{identifier(column.name)}"
        # A workbook gives 06:30 as 06:30:00.
        values.append(f"coalesce(try_cast({value} as time)::varchar, {value})" if column.name in clocks else value)
        text = f"cast({values[-1]} as varchar)"
        texts[column.name] = f"regexp_replace({text}, '\\.0$', '')" if column.is_numeric else text
    row_hash, (year, join) = f"hash({', '.join(values)})", year_of_rows(table.name)
    con.register("other_rows", other.sql(f"select {row_hash} as row_hash from {raw(table)} as own").to_arrow_table())
    found = con.sql(f"""
        select
            {", ".join(f"{text} as {identifier(name)}" for name, text in texts.items())},
            concat_ws(', ', {", ".join(texts[name] for name in table.key or texts)}) as row_key,
            row_number() over (partition by row_key order by own.source_file, own.source_line) as occurrence,
            cast({year} as integer) as row_year, own.source_file, own.source_line
        from (from {raw(table)} as own anti join other_rows on {row_hash} = row_hash) as own {join}
    """).to_arrow_table()
    con.unregister("other_rows")
    return found
