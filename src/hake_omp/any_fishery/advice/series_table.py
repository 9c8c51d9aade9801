"""The table of years and series, through the reader of every other input."""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import duckdb
import pandas as pd

from hake_omp.any_fishery.verdicts import Doubt
from hake_omp.lib.errors import UserError, listing
from hake_omp.lib.reader.discover import Source, is_simulated
from hake_omp.lib.reader.file_kinds import FORMATS, file_format
from hake_omp.lib.reader.options import ReadOptions
from hake_omp.lib.reader.schema import OTHER, Column, Table, fold
from hake_omp.lib.reader.tables import RESERVED_COLUMNS, Loader, scratch_database

_YEAR = Column("year", "integer", required="value", min=1000, max=9999)
# The index.csv of `standardise` marks simulated data in this column.
_IS_DEMO = Column("is_demo", "boolean")


@dataclass(frozen=True)
class ReaderNotice:
    """What the reader found, and the column and years that it puts in doubt. None stands for all."""

    found: Doubt
    column: str | None = None
    years: set[int] | None = None

    def doubt(self, is_used: bool) -> Doubt:
        """It only warns if the advice does not use those values."""
        return self.found if is_used else replace(self.found, could_be_real=True)


@dataclass(frozen=True)
class SeriesTable:
    """`series` has each series' values by year, under the name that the formula gives it, if the file has it.

    `labels` has the text of the other columns in the same way.
    """

    name: str
    series: dict[str, dict[int, float]]
    labels: dict[str, dict[int, str]]
    files: pd.DataFrame
    notices: list[ReaderNotice]
    is_simulated: bool

    @property
    def unused_columns(self) -> list[str]:
        """The columns that the formula does not name."""
        return list(self.labels)


def read_series(data: Path | pd.DataFrame, names: Sequence[str], options: ReadOptions) -> SeriesTable:
    """Read the years, and these series. A header matches a name in any case and punctuation."""
    if taken := [name for name in names if fold(name) in map(fold, (*RESERVED_COLUMNS, _YEAR.name, _IS_DEMO.name))]:
        raise UserError(f"A series cannot be called {taken[0]}. Rename it in the data and in the formula.")
    columns = {fold(name): Column(name, "double", is_alternative=True, is_additive=True) for name in names}
    table = Table("data", (_YEAR, _IS_DEMO, *columns.values()), others=Column(".+", "varchar", free_text=True))
    with scratch_database("1GB") as (con, scratch):
        source = _source(data, Path(tempfile.mkdtemp(dir=scratch)))
        loader = Loader(con, options, scratch)
        loader.load(table, [source])
        faults = con.execute("select * exclude (table_name) from raw.rejected_rows order by all").fetchall()
        rows = con.sql("from raw.data order by source_file, source_line").df()
        files = con.sql("select * exclude (table_name) from raw.input_files").df()
        notices = _notices(con)
    if faults:
        lines = (
            f"{file}, line {line}: {' '.join(filter(None, [column, value and repr(value), reason]))}"
            for file, line, column, value, reason in faults
        )
        raise UserError(f"Some values cannot be read. {listing(lines, 5)}.")
    for year, same in rows[rows.year.duplicated(keep=False)].groupby("year"):
        raise UserError(f"{source.name}, lines {listing(same.source_line)}: {year} has more than one row. Keep one.")

    given = {name for own in loader.columns_given[table.name].values() for name in own}
    by_year = rows.set_index("year").sort_index()
    stored = {name: columns[fold(name)].name for name in names}
    return SeriesTable(
        source.name,
        {name: by_year[column].dropna().to_dict() for name, column in stored.items() if column in given},
        {name.removeprefix(OTHER): by_year[name].dropna().to_dict() for name in rows if name.startswith(OTHER)},
        files,
        notices,
        bool(rows.is_demo.any()) or (isinstance(data, Path) and is_simulated(data.parent)),
    )


def _notices(con: duckdb.DuckDBPyConnection) -> list[ReaderNotice]:
    notices = []
    for kind, facts, message, remedies, could_be_real, column, years in con.execute("""
        select kind, facts, message, remedies, could_be_real, column_name, (
            select list(year) from raw.data
            where data.source_file = notices.source_file and coalesce(list_contains(lines, source_line), true)
                -- A merged cell also bears on the rows below it.
                and kind != 'merged_amount'
        )
        from raw.input_notices as notices
    """).fetchall():
        lines = [
            re.sub(r"set decimal_mark=(\w+)$", r"give --decimal-mark \1, or in Python \g<0>", one) for one in remedies
        ]
        notices.append(ReaderNotice(Doubt(kind, facts, message, lines, could_be_real), column, years and set(years)))
    for subject, reason in con.execute("select subject, reason from raw.unread where kind = 'rows'").fetchall():
        notices.append(ReaderNotice(Doubt("totals_in_series", [], f"{subject} was left out. {reason}")))
    return notices


def _source(data: Path | pd.DataFrame, scratch: Path) -> Source:
    if isinstance(data, pd.DataFrame):
        data.to_csv(scratch / "data.csv", index=fold(data.index.name) == _YEAR.name and _YEAR.name not in data)
        return Source(scratch / "data.csv", "the data frame (line 2 is its first row)")
    if not (data.is_file() and file_format(data)):
        raise UserError(f"{data} is not a file of the kinds {' '.join(FORMATS)}.")
    return Source(data, data.name)
