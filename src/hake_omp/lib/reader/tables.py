"""Loading a table's files into the `raw` schema. A rejected row keeps its place there, marked."""

import errno
import shutil
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import astuple, replace
from pathlib import Path

import duckdb

from hake_omp.lib.errors import Notice, Reach, UserError, listing
from hake_omp.lib.files import sha256_of
from hake_omp.lib.reader import options as limits
from hake_omp.lib.reader.cells import Cells
from hake_omp.lib.reader.code_map import Recoding, count_matches, recode
from hake_omp.lib.reader.discover import Source
from hake_omp.lib.reader.faults import Faults
from hake_omp.lib.reader.file_kinds import file_format
from hake_omp.lib.reader.header_rows import mark_second_header
from hake_omp.lib.reader.headers import Aliases
from hake_omp.lib.reader.ignored_columns import ignored_columns, separating_header
from hake_omp.lib.reader.options import ReadOptions
from hake_omp.lib.reader.parquet_files import parquet_cells
from hake_omp.lib.reader.schema import OTHER, TRACE_COLUMNS, Table, fold
from hake_omp.lib.reader.text_files import text_cells
from hake_omp.lib.reader.total_rows import total_lines
from hake_omp.lib.reader.unclear_cells import unclear_cells
from hake_omp.lib.reader.unread import Unread
from hake_omp.lib.reader.values import Conversion, convert
from hake_omp.lib.reader.workbooks import workbook_cells
from hake_omp.lib.sql import identifier, literal

RESERVED_COLUMNS = (*TRACE_COLUMNS, "is_empty", "faults", "row_fault", "rowid")
_REGISTERS = {
    "rejected_rows": "table_name varchar, source_file varchar, source_line bigint, "
    "column_name varchar, value varchar, reason varchar",
    "input_files": "table_name varchar, source_file varchar, sha256 varchar, size_bytes bigint, "
    "rows_read bigint, rows_rejected bigint, read_as varchar",
    "input_notices": "source_file varchar, kind varchar, message varchar, facts varchar[], remedies varchar[], "
    "could_be_real boolean, table_name varchar, column_name varchar, files varchar[], lines bigint[], "
    "strata varchar[], "
    "unread_rows struct(survey_id varchar, year integer, species varchar, coast varchar, season varchar)[]",
    "unread": "table_name varchar, kind varchar, source_file varchar, subject varchar, reason varchar, rows bigint",
    "headers": "table_name varchar, source_file varchar, column_name varchar, header varchar",
}


def raw(table: Table | str) -> str:
    """The table's name in SQL."""
    return f"raw.{identifier(table if isinstance(table, str) else table.name)}"


def add_notice(con: duckdb.DuckDBPyConnection, source_file: str, kind: str, notice: Notice) -> None:
    """One row of raw.input_notices."""
    row = [source_file, kind, str(notice), list(notice.facts), list(notice.remedies), notice.could_be_real]
    row += astuple(notice.reach)
    con.execute(f"insert into raw.input_notices values ({', '.join('?' * len(row))})", row)


@contextmanager
def scratch_database(memory_limit: str) -> Iterator[tuple[duckdb.DuckDBPyConnection, Path]]:
    """A database for reading files outside a build, and a folder for its spills. Both vanish afterwards."""
    with tempfile.TemporaryDirectory() as scratch:
        config = {
            "memory_limit": memory_limit,
            "temp_directory": scratch,
            "autoinstall_known_extensions": "false",
        }
        with duckdb.connect(config=dict(config)) as con:
            yield con, Path(scratch)


class Loader:
    """Fills `raw`: a table for each input, and registers of the files, headers, rejects, notices and omissions.

    With a `copy_folder`, each file is first copied there, and only the copy is read. So the bytes that are hashed, read
    and archived are the same, even if someone saves the file meanwhile. `copies` lists them by table and name.
    `separating_headers` has, for a table with repeated keys, an unread column that tells those rows apart.
    """

    def __init__(
        self,
        con: duckdb.DuckDBPyConnection,
        options: ReadOptions,
        scratch: Path | None = None,
        copy_folder: Path | None = None,
    ) -> None:
        self.con, self.options, self.scratch, self.copy_folder = con, options, scratch, copy_folder
        self.copies: dict[tuple[str, str], Path] = {}
        self._copy_of: dict[Path, Path] = {}
        self.recoded: Counter[Recoding] = Counter()
        self.columns_given: dict[str, dict[str, set[str]]] = defaultdict(dict)
        self.separating_headers: dict[str, str] = {}
        con.execute("create schema if not exists raw")
        for name, columns in _REGISTERS.items():
            con.execute(f"create or replace table raw.{name} ({columns})")

    def notice(self, source_file: str, kind: str, notice: Notice) -> None:
        """Record a finding. `kind` is its row of quality_checks, which says whether it can stop the work."""
        add_notice(self.con, source_file, kind, notice)

    def leave_out(self, unread: Unread) -> None:
        """Record something that was not read, with its notice if it has one."""
        self.con.execute(
            "insert into raw.unread values (?, ?, ?, ?, ?, ?)",
            [unread.table_name, unread.kind, unread.source_file, unread.subject, unread.reason, unread.rows],
        )
        if unread.warning:
            kind = "ignored_column" if unread.kind == "column" else "unmatched_file"
            # Only a notice that has a remedy can stop the work.
            self.notice(unread.source_file, kind, unread.warning.only_warning(not unread.warning.remedies))

    def load(
        self,
        table: Table,
        sources: Sequence[Source],
        aliases: Aliases | None = None,
        recodings: Sequence[Recoding] = (),
    ) -> None:
        """Create the table, empty if it has no files, and read each file into it."""
        types = {column.name: column.data_type for column in table.columns} | TRACE_COLUMNS
        columns = ", ".join(f"{identifier(name)} {data_type}" for name, data_type in types.items())
        self.con.execute(
            f"create or replace table {raw(table)} ({columns}, is_empty boolean, "
            "faults struct(column_name varchar, value varchar, reason varchar)[])"
        )
        seen: dict[str, str] = {}
        faults = Faults()
        for source in sources:
            with faults.of(table.name):
                digest, rows = self._load_source(table, source, aliases or {}, recodings)
                if rows and seen.setdefault(digest, source.name) != source.name:
                    raise UserError(f"{source.name} is the same file as {seen[digest]}, supplied twice. Remove one.")
        faults.stop()
        self.con.execute(f"""
            delete from {raw(table)} where is_empty;
            insert into raw.rejected_rows
                select {literal(table.name)}, source_file, source_line, unnest(faults, recursive := true)
                from {raw(table)} where is_rejected;
        """)
        for helper in ("faults", "is_empty"):
            self.con.execute(f"alter table {raw(table)} drop column {helper}")

    def _load_source(
        self, table: Table, source: Source, aliases: Aliases, recodings: Sequence[Recoding]
    ) -> tuple[str, int]:
        """Read one file. Returns its hash and its number of rows."""
        try:
            _require_readable(source)
            source = self._copied(table, source)
            digest = sha256_of(source.path)
            with tempfile.TemporaryDirectory(dir=self.scratch) as scratch:
                return digest, self._load_file(table, source, digest, aliases, recodings, Path(scratch))
        except OSError as error:
            if error.errno == errno.ENOSPC:
                raise
            raise UserError(f"{source.name} cannot be read: {error.strerror or error}.") from None

    def _copied(self, table: Table, source: Source) -> Source:
        """A workbook can hold several tables, but is copied once."""
        if self.copy_folder is None:
            return source
        if source.path not in self._copy_of:
            folder = Path(tempfile.mkdtemp(dir=self.copy_folder))
            self._copy_of[source.path] = Path(shutil.copyfile(source.path, folder / source.path.name))
        self.copies[table.name, source.name] = self._copy_of[source.path]
        return replace(source, path=self._copy_of[source.path])

    def _load_file(
        self, table: Table, source: Source, digest: str, aliases: Aliases, recodings: Sequence[Recoding], scratch: Path
    ) -> int:
        if file_format(source.path) == ".xlsx":
            parts, skipped = workbook_cells(source.path, source.name, source.sheet, table, aliases, scratch)
            for unread in skipped:
                self.leave_out(unread)
        elif file_format(source.path) == ".parquet":
            parts = [parquet_cells(self.con, source.path, source.name, table, aliases)]
        else:
            parts = [text_cells(source.path, source.name, table, aliases, scratch)]

        total = 0
        for cells in parts:
            read_as = self._insert(table, cells, recodings)
            count = f"select count(*) from {raw(table)} where source_file = ? and not is_empty"
            rows = self.con.execute(count, [cells.name]).fetchall()[0][0]
            self.con.execute(
                "insert into raw.input_files values (?, ?, ?, ?, ?, 0, ?)",
                [table.name, cells.name, digest, source.path.stat().st_size, rows, read_as],
            )
            total += rows
        return total

    def _insert(self, table: Table, cells: Cells, recodings: Sequence[Recoding]) -> str:
        """Read the cells into the table. Returns how they were read."""
        table, cells = self._with_others(table, cells)
        conversion = self._insert_rows(table, cells, recodings)
        for kind, notice in conversion.assumptions:
            self.notice(cells.name, kind, notice)
        for kind, notice in cells.notices:
            self.notice(cells.name, kind, notice.only_warning(not self._holds_something(cells, notice.reach)))
        for notice in unclear_cells(self.con, cells, table):
            self.notice(cells.name, "unclear_exclusion", notice)
        self.recoded.update(count_matches(self.con, cells, recodings))
        self.columns_given[table.name][cells.name] = set(cells.header.positions)
        self.con.execute(
            "insert into raw.headers select ?, ?, unnest(?::varchar[]), unnest(?::varchar[])",
            [table.name, cells.name, list(cells.header.spellings), list(cells.header.spellings.values())],
        )
        self._pass_over_totals(table, cells)
        mark_second_header(self.con, raw(table), table, cells.name)
        if header := separating_header(self.con, cells, table):
            self.separating_headers[table.name] = header
        for unread in ignored_columns(self.con, cells, table):
            self.leave_out(unread)
        notes = [cells.form, *conversion.decisions]
        if headers := [column.header for column in cells.header.ignored if column.header and not column.is_by_request]:
            notes.append(f"ignored columns: {listing(headers)}")
        return "; ".join(notes)

    def _holds_something(self, cells: Cells, reach: Reach) -> bool:
        """A doubt about a sheet with no rows, or about amounts that are all blank or 0, changes nothing."""
        tests = [f"list_contains({list(reach.lines)}, source_line)"] if reach.lines else []
        for name in cells.header.positions:
            if reach.column_name and fold(name) == fold(reach.column_name):
                tests.append(f"regexp_matches({identifier(name)}, '[1-9]')")
        return bool(self.con.execute(f"from ({cells.query}) where {' and '.join(tests) or 'true'} limit 1").fetchall())

    def _pass_over_totals(self, table: Table, cells: Cells) -> None:
        if lines := total_lines(self.con, raw(table), table, cells):
            self.con.execute(
                f"delete from {raw(table)} where source_file = ? and list_contains(?, source_line)", [cells.name, lines]
            )
            subject = f"{cells.name}, {'line' if len(lines) == 1 else 'lines'} {listing(lines)}"
            self.leave_out(Unread("rows", cells.name, subject, "A row of totals is not data.", table.name, len(lines)))

    def _insert_rows(self, table: Table, cells: Cells, recodings: Sequence[Recoding]) -> Conversion:
        try:
            conversion = convert(self.con, recode(cells, recodings), table, self.options)
            self.con.execute(f"""
                insert into {raw(table)} by name
                select *, {literal(cells.name)} as source_file,
                    faults is not null and not is_empty as is_rejected
                from ({conversion.query})
            """)
        except (duckdb.InvalidInputException, duckdb.ConversionException, duckdb.IOException) as error:
            raise UserError(f"{cells.name} cannot be read: {str(error).splitlines()[0]}") from None
        return conversion

    def _with_others(self, table: Table, cells: Cells) -> tuple[Table, Cells]:
        """Add the file's further columns to the table. Each keeps the spelling of the first file that had it."""
        if table.others is None:
            return table, cells
        known = {fold(name): name for name in self.con.table(raw(table)).columns if name.startswith(OTHER)}
        names = {name: known.get(fold(name), name) for name in cells.header.positions if name.startswith(OTHER)}
        for name in (name for name in names.values() if fold(name) not in known):
            self.con.execute(f"alter table {raw(table)} add column {identifier(name)} {table.others.data_type}")
        if renamed := ", ".join(f"{identifier(old)} as {identifier(new)}" for old, new in names.items() if old != new):
            header = replace(cells.header, positions={names.get(n, n): at for n, at in cells.header.positions.items()})
            cells = replace(cells, query=f"select * rename ({renamed}) from ({cells.query})", header=header)
        return replace(
            table, columns=(*table.columns, *(replace(table.others, name=name) for name in names.values()))
        ), cells


def _require_readable(source: Source) -> None:
    if source.path.exists() and not source.path.is_file():
        raise UserError(f"{source.name} is not an ordinary file.")
    if source.path.stat().st_size > limits.MAX_FILE_BYTES:
        raise UserError(
            f"{source.name} is larger than the limit of {limits.MAX_FILE_BYTES // limits.MB} MB. Split it by year."
        )
