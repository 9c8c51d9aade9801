"""Every row and column of a user's table, before any is left out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from hake_omp.any_fishery.standardisation.expressions import Evaluator
from hake_omp.any_fishery.standardisation.model_file import MONTH, YEAR, ModelFile
from hake_omp.any_fishery.standardisation.remedies import in_sql, replace_column
from hake_omp.any_fishery.verdicts import Doubt
from hake_omp.lib.errors import Notice, UserError, did_you_mean
from hake_omp.lib.reader.cells import Cells
from hake_omp.lib.reader.code_map import Recoding
from hake_omp.lib.reader.dates import AmbiguousDatesError, read_dates
from hake_omp.lib.reader.discover import Source, folder_sources
from hake_omp.lib.reader.file_kinds import FORMATS, file_format
from hake_omp.lib.reader.headers import Header
from hake_omp.lib.reader.options import ReadOptions
from hake_omp.lib.reader.schema import OTHER, Column, Table, fold
from hake_omp.lib.reader.tables import Loader, scratch_database
from hake_omp.lib.reader.unread import Unread
from hake_omp.lib.reader.values import convert
from hake_omp.lib.sql import identifier

PLACE = ["source_file", "source_line"]
_MEMORY_LIMIT = "3GB"
_POSITIONS: dict[str, dict[str, Any]] = {
    "x": {},
    "y": {},
    "longitude": {"min": -180, "max": 360, "notation": "longitude"},
    "latitude": {"min": -90, "max": 90, "notation": "latitude"},
}


def position_rules(model: ModelFile) -> dict[str, dict[str, Any]]:
    """The fields of Column for each column of a position."""
    return {model.spatial[key]: rules for key, rules in _POSITIONS.items() if key in model.spatial}


def model_columns(model: ModelFile) -> list[Column]:
    """How each column that the model names is read, whether it is the file's or derived."""

    def column(name: str, data_type: str, key: str, **rules: Any) -> tuple[str, Column]:
        return name, Column(name, data_type, named_by=f"{key} in {model.where}", **{"required": "value"} | rules)

    of_date = [MONTH] if model.date else []
    catch: dict[str, Any] = {"min": 0, "is_additive": not model.cpue}
    if model.blank_catch == "zero":
        catch |= {"required": "header", "blank_is_zero": True}
    columns = [
        *(
            column(name, "varchar", "factors" if name in model.factors else "random", free_text=True)
            for name in model.all_factors
            if name not in of_date
        ),
        *(column(name, "double", "bins") for name in model.bins),
        *(
            column(name, "double", "splines" if name in model.splines else "covariates")
            for name in model.covariate_columns
        ),
        column(model.year, "integer", "year", notation="split_year")
        if model.year
        else column(str(model.date), "date", "date"),
        column(model.catch_column, "double", "cpue" if model.cpue else "catch", **catch),
    ]
    columns += [column(name, "double", "spatial", **rules) for name, rules in position_rules(model).items()]
    if model.effort:
        columns.append(column(model.effort, "double", "effort", positive=True, is_additive=True))
    return list(dict(columns).values())


def converted(
    values: pd.Series, column: Column, file: str = "", decimal_mark: str = "point", delimiter: str = ","
) -> tuple[pd.DataFrame, list[tuple[str, Notice]]]:
    """The `value` of each cell by the reader's rules, or the `reason` that it has none, and the reader's notices.

    The index of `values` gives their lines in `file`.
    """
    name = identifier(column.name)
    query = f"select source_line, cast(null as varchar) as row_fault, cast(cell as varchar) as {name} from cells"
    cells = Cells(file, query, Header({column.name: 0}, 1, 1, (), {}), "", delimiter)
    with duckdb.connect() as con:
        con.register("cells", pd.DataFrame({"source_line": values.index, "cell": values.array}))
        read = convert(con, cells, Table("data", (column,)), ReadOptions(decimal_mark=decimal_mark))
        found = con.sql(f"select {name}, faults[1].reason from ({read.query}) order by source_line").df()
    return found.set_axis(values.index).set_axis(["value", "reason"], axis=1), read.assumptions


@dataclass(frozen=True)
class FileNotice:
    """A notice of the reader, with the column and the lines that it puts in doubt. None stands for all."""

    source_file: str
    kind: str
    message: str
    facts: Sequence[str]
    remedies: Sequence[str]
    could_be_real: bool
    column_name: str | None
    lines: Sequence[int] | None

    def as_doubt(self, is_harmless: bool = False) -> Doubt:
        """A setting becomes a key of the model file. A row of an input table has no use here."""
        remedies = [re.sub(r"set (\w+)=", r"set \1: ", line) for line in self.remedies if ", add to " not in line]
        facts = [self.source_file, *self.facts]
        return Doubt(self.kind, facts, str(self.message), remedies, self.could_be_real or is_harmless)


@dataclass
class RawRows:
    """`rows` has the model's columns typed, and the others as text. `faults` has a row for each cell that is unusable.

    `missing` marks, for each column, the cells that missing_values names. Those are null, and are no faults.
    `unread` is what the reader passed over. `columns_given` has each file's columns, and `used` those that an
    expression has read. `doubts` gathers what every later step finds.
    """

    model: ModelFile
    rows: pd.DataFrame
    faults: pd.DataFrame
    files: pd.DataFrame
    notices: list[FileNotice]
    unread: pd.DataFrame
    columns_given: dict[str, set[str]]
    doubts: list[Doubt] = field(default_factory=list)
    used: set[str] = field(default_factory=set)
    missing: dict[str, pd.Series] = field(default_factory=dict)
    derived: dict[str, pd.Series] = field(default_factory=dict)
    _typed: dict[str, pd.Series] = field(default_factory=dict)

    def stored_name(self, name: str) -> str:
        """The column of `rows` that a name in an expression stands for."""
        names = {fold(column): column for column in reversed(self.rows.columns) if column not in PLACE}
        if fold(name) not in names:
            known = [*(column.removeprefix(OTHER) for column in names.values()), *self.derived]
            raise UserError(f"there is no column {name}.{did_you_mean(name, known)} Text goes in single quotes.")
        return names[fold(name)]

    def blank_out_missing(self, name: str) -> None:
        """Make null the column's cells that are listed as missing."""
        if name in self.missing or not self.model.missing_values:
            return
        listed = " or ".join(Recoding("cell", str(value), None, "").condition for value in self.model.missing_values)
        with duckdb.connect() as con:
            con.register("cells", pd.DataFrame({"text": self.text(name)}))
            found = con.sql(f"select ({listed}) is true as is_listed from (select text::varchar as cell from cells)")
            is_missing = found.df().is_listed
        self.missing[name] = is_missing
        self.rows[name] = self.rows[name].mask(is_missing)
        self.faults = self.faults[~((self.faults.column_name == name) & is_missing[self.faults.row].to_numpy())]

    def text(self, name: str) -> pd.Series:
        """A column as text, with the cells that were unusable too."""
        values = self.rows[name]
        text = values.astype("str").str.removesuffix(".0") if values.dtype.kind in "fiuM" else values.astype("str")
        return text.fillna(self.faults[self.faults.column_name == name].set_index("row").value.dropna().astype("str"))

    def column(self, name: str, as_text: bool) -> pd.Series:
        """A derived column or one of the file's, for an expression."""
        if found := [values for other, values in self.derived.items() if fold(other) == fold(name)]:
            return found[0].astype("str").str.removesuffix(".0") if as_text else found[0]
        if self.model.date and name.lower() in (YEAR, MONTH) and not {fold(c) for c in self.rows} & {name.lower()}:
            return self.model.year_and_month(self.column(self.model.date, False))[name.lower()]
        stored = self.stored_name(name)
        self.used.add(stored)
        self.blank_out_missing(stored)
        return self.text(stored) if as_text else self.typed(stored)

    def typed(self, name: str) -> pd.Series:
        """A column of `rows` as what it mostly holds: numbers, dates or text."""
        if name not in self._typed:
            self._typed[name] = self._as_what_it_holds(name)
        return self._typed[name]

    def _as_what_it_holds(self, name: str) -> pd.Series:
        values = self.rows[name]
        if values.dtype.kind == "M":
            return values
        if values.dtype.kind in "fiu":
            return values.astype(float).fillna(self.numbers(self.text(name).where(values.isna()), name)[0])
        (found, notices), count = self.numbers(values, name), values.notna().sum()
        if 2 * found.notna().sum() >= count:
            self.notices += notices if name in self.used else []
            return (
                found.astype("Int64") if ((found.dropna() % 1 == 0) & (found.dropna().abs() < 2**53)).all() else found
            )
        try:
            dates, _ = read_dates(set(values.dropna()), self.model.date_order)
        except AmbiguousDatesError as error:
            advice = f"Set date_order to {' or '.join(error.choices)}." if error.choices else "Write them in one order."
            raise UserError(f"{name.removeprefix(OTHER)}: {error}. {advice}") from None
        dated = pd.to_datetime(values.map(dates))
        return dated if 2 * dated.notna().sum() >= count else values

    def numbers(self, text: pd.Series, name: str) -> tuple[pd.Series, list[FileNotice]]:
        """A column of text as numbers, file by file, and any notice about its decimal mark."""
        values, notices, column = pd.Series(float("nan"), text.index), [], Column(name.removeprefix(OTHER), "double")
        forms = self.files.set_index("source_file").read_as
        for file, own in text.dropna().groupby(self.rows.source_file):
            mark = "comma" if "decimal comma" in forms[file] else self.model.decimal_mark
            delimiter = ";" if "semicolon-separated" in forms[file] else ","
            found, raised = converted(own.set_axis(self.rows.source_line[own.index]), column, file, mark, delimiter)
            values[own.index] = found.value.to_numpy(dtype=float)
            notices += [FileNotice(file, kind, one, one.facts, one.remedies, False, None, None) for kind, one in raised]
        return values, notices


def read_rows(data: Path | pd.DataFrame, model: ModelFile) -> RawRows:
    """Read a file, a folder of files or a data frame."""
    derived = {fold(name) for name in model.derive}
    columns = [column for column in model_columns(model) if fold(column.name) not in derived]
    raw = read_table(data, model, columns, _amounts(model) if model.derive else ())
    for column in (column for column in columns if column.name == model.effort):
        _read_durations(raw, replace(column, notation="hours"))
    return raw


def _amounts(model: ModelFile) -> tuple[str, ...]:
    """The folded names of the catch and the effort, and of the columns that derive makes them from."""
    evaluator, names = Evaluator(), {fold(name) for name in (model.catch, model.effort) if name}
    for name, text in reversed(model.derive.items()):
        if fold(name) in names:
            names |= set(map(fold, evaluator.parse(f"{model.where}: derive: {name}", str(text)).summands))
    return tuple(names)


def _read_durations(raw: RawRows, effort: Column) -> None:
    """An effort such as 2:30 is in hours. The plain numbers beside it may not be."""
    unread = raw.faults[raw.faults.column_name == effort.name].set_index("row").value.dropna()
    if unread.empty:
        return
    hours, plain = converted(unread, effort)[0].value.dropna(), raw.rows[effort.name].dropna()
    raw.rows.loc[hours.index, effort.name] = hours
    raw.faults = raw.faults[(raw.faults.column_name != effort.name) | ~raw.faults.row.isin(hours.index)]
    # They are then nearer to the same time in minutes than in hours.
    if len(hours) and plain.median() > 60**0.5 * hours.median():
        first, name = raw.rows.loc[hours.index[0]], in_sql(raw.model, effort.name)
        message = (
            f"{first.source_file}, line {first.source_line}: {effort.name} is {unread[hours.index[0]]}, which is read "
            f"as {hours.iloc[0]:g} hours. But its plain numbers are about {plain.median():g}."
        )
        parts = [f"split_part({name}, ':', {place})::double" for place in (1, 2)]
        minutes = f"if(contains({name}, ':'), 60 * {parts[0]} + {parts[1]}, {name})"
        remedy = replace_column(raw.model, "If they are minutes", effort.name, minutes)
        raw.doubts.append(Doubt("hours_or_minutes", [effort.name], message, [remedy]))


def read_table(
    data: Path | pd.DataFrame, model: ModelFile, columns: list[Column], amounts: tuple[str, ...] = ()
) -> RawRows:
    """Read a table, with these columns typed. `amounts` are the further columns that are amounts."""
    unread_files: list[Unread] = []
    table = Table("data", tuple(columns), others=Column(".+", "varchar", free_text=True), other_amounts=amounts)
    with scratch_database(_MEMORY_LIMIT) as (con, scratch):
        if isinstance(data, pd.DataFrame):
            data.to_csv(scratch / "data.csv", index=False)
            sources = [Source(scratch / "data.csv", "the data frame (line 2 is its first row)")]
        elif data.is_dir():
            sources = folder_sources(data.parent, data, unread_files)
        elif file_format(data):
            sources = [Source(data, data.name)]
        else:
            raise UserError(f"{data} is not a folder, or a file of the kinds {' '.join(FORMATS)}.")
        loader = Loader(con, ReadOptions(model.date_order, model.decimal_mark), scratch)
        for unread in unread_files:
            loader.leave_out(unread)
        loader.load(table, sources)
        rows = con.sql("select * exclude (is_rejected) from raw.data order by source_file, source_line").df()
        faults = con.sql("select * exclude (table_name) from raw.rejected_rows order by all").df()
        files = con.sql("select * exclude (table_name) from raw.input_files").df()
        notices = con.sql("from raw.input_notices").select(*(one.name for one in fields(FileNotice))).fetchall()
        passed_over = con.sql("select kind, subject, reason, rows from raw.unread").df()
    faults = faults.astype({"source_file": rows.source_file.dtype}).merge(
        rows[PLACE].reset_index(names="row"), on=PLACE
    )
    raw = RawRows(
        model, rows, faults, files, [FileNotice(*one) for one in notices], passed_over, loader.columns_given[table.name]
    )
    for column in table.columns:
        raw.blank_out_missing(column.name)
    return raw
