"""Reading a whole input folder into the `raw` schema."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

import duckdb

from hake_omp.calculation.inputs.cross_checks import (
    check_alternatives,
    check_constants,
    check_key,
    check_rejects,
    link_to_parent,
)
from hake_omp.calculation.inputs.plain_surveys import (
    as_wanted,
    find_surveys_of_catches,
    take_catches,
    take_years_from_dates,
)
from hake_omp.calculation.inputs.stray_rows import weigh
from hake_omp.lib.errors import Notice, Reach, UserError, did_you_mean, listing, nearest
from hake_omp.lib.reader.code_map import Recoding
from hake_omp.lib.reader.discover import Contents, Source, discover
from hake_omp.lib.reader.faults import Faults
from hake_omp.lib.reader.ignored_columns import BY_REQUEST, quantity
from hake_omp.lib.reader.options import ReadOptions
from hake_omp.lib.reader.remedies import IGNORE, ignore_header, map_header
from hake_omp.lib.reader.schema import Column, Table, fold, input_tables, side_sources
from hake_omp.lib.reader.strays import describe, refuse_misnamed
from hake_omp.lib.reader.tables import Loader, raw
from hake_omp.lib.reader.unread import Unread
from hake_omp.lib.sql import identifier

COLUMN_MAP, CODE_MAP = _MAPS = "column_map", "code_map"
EXCLUSIONS = "exclusions"
BY_PRODUCT = ("product_codes", "drag_catches", "landing_catches")
"""No row of these may be rejected, because its mass would move to other drags."""
_FOLDER = "the folder"
_ONLY_A_NOTE = re.compile(r", column (note|remark|comment|reference|minute)s?$", re.IGNORECASE)


def load_folder(
    con: duckdb.DuckDBPyConnection,
    folder: Path,
    project: Path,
    options: ReadOptions,
    scratch: Path | None = None,
    side_branch: str | None = None,
    other_files: Collection[Path] = (),
    copy_folder: Path | None = None,
) -> Loader:
    """Read and cross-check every table. One that is not supplied is created empty. `other_files` are no tables."""
    loader = Loader(con, options, scratch, copy_folder)
    annual = input_tables(project)
    tables = annual + (input_tables(project, side_branch) if side_branch else [])
    # The side branches' tables may share the folder with those of the annual refresh, which passes over them.
    by_name = {
        table.name: table for source in ("inputs", *side_sources(project)) for table in input_tables(project, source)
    }
    contents = discover(folder, by_name, other_files)
    sources = contents.sources
    faults = Faults()
    tables = [as_wanted(table, sources) for table in tables]
    if not sources.keys() & {table.name for table in tables} - set(_MAPS):
        refuse_misnamed(contents.strays, _absent(tables, sources))
        strays = (describe(stray, tables, by_name) for stray in contents.strays)
        found = "".join(f"\n  {stray.warning}" for stray in strays if stray.warning)
        raise UserError(
            f"The input folder {folder} holds none of the tables: {', '.join(t.name for t in tables)}.{found}"
        )

    aliases, recodings = _load_maps(loader, by_name, sources)
    # Whether the drags need their masses depends on whether drag_catches has rows.
    for table in sorted(tables, key=lambda table: table.name != "drag_catches"):
        if table.name == "drags" and ("drag_catches" in faults or con.sql("from raw.drag_catches limit 1").fetchall()):
            table = _without_need_of_masses(table)
        if table.name not in _MAPS:
            with faults.of(table.name):
                loader.load(table, sources.get(table.name, []), aliases[table.name], recodings[table.name])
                _report_recodings(loader, table, recodings[table.name])
                _report_uneven_columns(loader, table)
    filled = dict(
        con.execute(
            "select table_name, min(source_file) from raw.input_files where rows_read > 0 group by 1"
        ).fetchall()
    )
    absent = [table for table in _absent(tables, filled) if table.name not in faults]
    with faults.of(_FOLDER):
        refuse_misnamed(contents.strays, absent)
    rivals = [table for table in tables if table.name not in faults and (table.name in filled or table in absent)]
    for unread in contents.unread:
        loader.leave_out(unread)
    for stray in contents.strays:
        unread = describe(stray, absent, by_name)
        warning = unread.warning and weigh(unread.warning, stray, loader, rivals, aliases, recodings)
        loader.leave_out(replace(unread, warning=warning))
    _report_other_branches(loader, contents, tables)

    if "survey_hauls" not in faults and "survey_catches" not in faults:
        with faults.of("survey_catches"):
            take_years_from_dates(loader)
            take_catches(loader)
            find_surveys_of_catches(loader)
    else:
        # Until both can be read, a haul may lack its year, and a catch its survey.
        tables = [table for table in tables if table.name not in ("survey_hauls", "survey_catches")]
    strict = (name for name, rules in side_sources(project).items() if not rules["allows_rejects"])
    whole = {EXCLUSIONS, *BY_PRODUCT, *(table.name for branch in strict for table in input_tables(project, branch))}
    _cross_check(loader, [table for table in tables if table.name not in faults], whole, faults)
    with faults.of(EXCLUSIONS):
        _require_every_column_read(con, by_name[EXCLUSIONS])
    with faults.of(_FOLDER):
        _require_decimal_marks(con, [table.name for table in tables if table.name not in {one.name for one in annual}])
    with faults.of(_FOLDER):
        if "drags" in filled and "cpue_indices" in filled:
            raise UserError(
                f"Both drags ({filled['drags']}) and cpue_indices ({filled['cpue_indices']}) are supplied. "
                "Two different fits cannot be joined, so remove one of them."
            )
    faults.stop()
    return loader


def _without_need_of_masses(drags: Table) -> Table:
    """They are still read, so that the gate can refuse catches that are given in both forms."""
    columns = (replace(one, required="no", blank_is_zero=False) if one.blank_is_zero else one for one in drags.columns)
    return replace(drags, columns=tuple(columns))


def _load_maps(
    loader: Loader, tables: dict[str, Table], sources: Mapping[str, list[Source]]
) -> tuple[dict[str, dict[str, str]], dict[str, list[Recoding]]]:
    """No other table can be read until these are right. A dropped line could drop a whole column or code."""
    faults = Faults()
    for name in _MAPS:
        with faults.of(name):
            loader.load(tables[name], sources.get(name, []))
    with faults.of(_FOLDER):
        check_rejects(loader.con, 0, "true")
    faults.stop()
    return _aliases(loader.con, tables), _recodings(loader.con, tables)


def _cross_check(loader: Loader, tables: list[Table], whole: Collection[str], faults: Faults) -> None:
    """Check the tables that could be loaded. Those that are named in `whole` are allowed no rejects."""
    con, by_name = loader.con, {table.name: table for table in tables}
    for table in tables:
        for parent in (name for name in table.refers_to if name in by_name):
            link_to_parent(con, table, by_name[parent])
        check_alternatives(con, table)
    with faults.of(_FOLDER):
        check_rejects(con, loader.options.max_reject_share, f"table_name in {sorted(whole)}")
    for table in tables:
        with faults.of(table.name):
            check_key(con, table, loader.separating_headers.get(table.name))
        with faults.of(table.name):
            check_constants(con, table)


def _require_every_column_read(con: duckdb.DuckDBPyConnection, table: Table) -> None:
    """A row of exclusions would leave out more than it should if one of its cells were passed over."""
    unread = "select subject from raw.unread where table_name = ? and kind = 'column' and rows > 0 and reason != ?"
    lines = []
    for (subject,) in con.execute(unread, [table.name, BY_REQUEST]).fetchall():
        if _ONLY_A_NOTE.search(subject):
            continue
        lines.append(f"{subject} is not a column of exclusions. Without it, a row could leave out more than you meant.")
        header = subject.partition(", column ")[2]
        if re.search(r"\(number \d+\)$", header):
            lines.append("  Give it a header of its own, or delete it.")
            continue
        if name := nearest(header.lower(), table.needs_one_value, 0.5):
            lines.append("  " + map_header(f"If {header} is {name}", table, name, header))
        lines.append("  " + ignore_header(f"If {header} is only a note", table, header))
    if lines:
        raise UserError("\n".join(lines))


def _require_decimal_marks(con: duckdb.DuckDBPyConnection, side_tables: list[str]) -> None:
    """A side branch need not judge any findings, so a doubtful number in its own tables is refused here."""
    query = "select message, remedies from raw.input_notices where kind = ? and list_contains(?::varchar[], table_name)"
    if doubts := con.execute(query, ["assumed_decimal_mark", side_tables]).fetchall():
        raise UserError("\n".join("\n  ".join([message, *remedies]) for message, remedies in doubts))


def _absent(tables: list[Table], supplied: Collection[str]) -> list[Table]:
    """The tables that a stray file could be meant as. With logbooks, there can be no CPUE indices."""
    ruled_out = {*supplied, *(["cpue_indices"] if "drags" in supplied else [])}
    return [table for table in tables if table.name not in ruled_out]


def _report_other_branches(loader: Loader, contents: Contents, tables: list[Table]) -> None:
    """Record the files of tables that this build does not read."""
    for name in sorted(contents.sources.keys() - {table.name for table in tables}):
        for source in contents.sources[name]:
            kind, subject = ("sheet", f"{source.name}[{source.sheet}]") if source.sheet else ("file", source.name)
            loader.leave_out(Unread(kind, source.name, subject, "Only the studies or the trials read it.", name))


def _report_uneven_columns(loader: Loader, table: Table) -> None:
    """Question a column that only some of a table's files have, if the others' rows are read otherwise for it."""
    files = loader.columns_given[table.name]
    for column in (column for column in table.columns if column.consequence):
        lacking = [name for name, given in files.items() if column.name not in given]
        if 0 < len(lacking) < len(files):
            message = f"{column.name} is in some files of {table.name}, but not in {listing(lacking)}."
            notice = Notice(f"{message} {column.consequence}").about(column.name, *lacking[1:])
            in_any_unit = {other.name for other in table.columns if quantity(other) == quantity(column)}
            without = [name for name in lacking if not in_any_unit & files[name]]
            remedies = ["If it was lost from those files, put it back."]
            notice.stopping(Reach(table.name, column.name, files=without), remedies)
            is_harmless = not without or not _changes_a_row(loader, table, column)
            loader.notice(lacking[0], "uneven_columns", notice.only_warning(is_harmless))


def _changes_a_row(loader: Loader, table: Table, column: Column) -> bool:
    """Whether any of its values differs from what a file without it is taken to have."""
    test = "is false" if column.data_type == "boolean" else "> 0" if column.blank_is_zero else "is not null"
    query = f"select 1 from {raw(table)} where {identifier(column.name)} {test} limit 1"
    return bool(loader.con.execute(query).fetchall())


def _named(where: str, tables: dict[str, Table], table_name: str, column_name: str, *others: str) -> tuple[str, str]:
    """The table and column that a row of a map names."""
    if not (table := {fold(name): name for name in tables}.get(fold(table_name))):
        raise UserError(f"{where}: there is no table {table_name}.{did_you_mean(table_name, tables)}")
    columns = {fold(name): name for name in (*(column.name for column in tables[table].columns), *others)}
    if not (column := columns.get(fold(column_name))):
        raise UserError(f"{where}: {table} has no column {column_name}.{did_you_mean(column_name, columns.values())}")
    return table, column


def _aliases(con: duckdb.DuckDBPyConnection, tables: dict[str, Table]) -> dict[str, dict[str, str]]:
    aliases: dict[str, dict[str, str]] = defaultdict(dict)
    rows = con.execute("select source_file, source_line, table_name, column_name, header from raw.column_map")
    for file, line, table_name, column_name, header in rows.fetchall():
        where = f"{file}, line {line}"
        table, column = _named(where, tables, table_name, column_name, IGNORE)
        if aliases[table].setdefault(fold(header), column) != column:
            raise UserError(f"{where}: the header {header!r} is mapped to two columns of {table}.")
    return aliases


def _recodings(con: duckdb.DuckDBPyConnection, tables: dict[str, Table]) -> dict[str, list[Recoding]]:
    recodings: dict[str, list[Recoding]] = defaultdict(list)
    seen: dict[tuple[str, str, str], Recoding] = {}
    rows = con.execute("""
        select source_file, source_line, table_name, column_name, value, means,
            coalesce(cast(try_cast(value as double) as varchar), lower(value))
        from raw.code_map order by all
    """)
    for file, line, table_name, column_name, value, means, plain_value in rows.fetchall():
        where = f"{file}, line {line}"
        table, column = _named(where, tables, table_name, column_name)
        recoding = Recoding(column, value, means, where)
        first = seen.setdefault((table, column, plain_value), recoding)
        if first.means != means:
            raise UserError(f"{where}: {column} {value!r} already has another meaning, at {first.where}.")
        if first is recoding:
            recodings[table].append(recoding)
    return recodings


def _report_recodings(loader: Loader, table: Table, recodings: list[Recoding]) -> None:
    zero_if_blank = {column.name for column in table.columns if column.blank_is_zero}
    for one in recodings:
        count, file = loader.recoded[one], one.where.rpartition(", line")[0]
        # A vessel's or company's code is confidential, and notices are shown in the report.
        shown = [] if one.column.endswith("_code") else [one.value]
        code = " ".join([f"{table.name}.{one.column}", *map(repr, shown)])
        if not count:
            kind, text = "unused_code", f"{code} matches no cell."
        elif one.means is None and one.column in zero_if_blank:
            kind, text = (
                "code_read_as_zero",
                f"{count:,} cells of {code} are now blank, and a blank there counts as 0 kg.",
            )
        else:
            kind, text = "code_mapped", f"{count:,} cells of {code} were replaced."
        loader.notice(file, kind, Notice(f"{one.where}: {text}").about(f"{table.name}.{one.column}", *shown))
