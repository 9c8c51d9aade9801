"""Every row and column of a user's table, before any is left out."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from hake_omp.errors import UserError, did_you_mean
from hake_omp.inputs import numbers
from hake_omp.inputs.dates import AmbiguousDatesError, read_dates
from hake_omp.inputs.discover import Source, folder_sources
from hake_omp.inputs.file_kinds import FORMATS, file_format
from hake_omp.inputs.options import ReadOptions
from hake_omp.inputs.schema import OTHER, Column, Table, fold
from hake_omp.inputs.tables import Loader, scratch_database
from hake_omp.inputs.unread import Unread
from hake_omp.standardisation.model_file import MONTH, YEAR, ModelFile

PLACE = ["source_file", "source_line"]
_MEMORY_LIMIT = "3GB"


def model_columns(model: ModelFile) -> list[Column]:
    """How each column that the model names is read, whether it is the file's or derived."""

    def column(name: str, data_type: str, key: str, **rules: Any) -> tuple[str, Column]:
        return name, Column(name, data_type, named_by=f"{key} in {model.where}", **{"required": "value"} | rules)

    of_date = [MONTH] if model.date else []
    blanks = {"required": "header", "blank_is_zero": True} if model.blank_catch == "zero" else {}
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
        column(model.catch_column, "double", "cpue" if model.cpue else "catch", min=0, **blanks),
    ]
    if "longitude" in model.spatial:
        limits = zip(model.position, ((-180, 360), (-90, 90)), strict=True)
        columns += [
            column(name, "double", "spatial", min=low, max=high, notation="position") for name, (low, high) in limits
        ]
    else:
        columns += [column(name, "double", "spatial") for name in model.position]
    if model.effort:
        notation = "minutes" if "min" in model.effort.lower() else "hours"
        columns.append(column(model.effort, "double", "effort", positive=True, notation=notation))
    return list(dict(columns).values())


@dataclass
class RawRows:
    """`rows` has the model's columns typed, and the others as text. `faults` has a row for each cell that is unusable.

    `missing` marks, for each column, the cells that missing_values names. Those are null, and are no faults.
    `unread` is what the reader passed over. `columns_given` has each file's columns, and `used` those that an
    expression has read.
    """

    model: ModelFile
    rows: pd.DataFrame
    faults: pd.DataFrame
    files: pd.DataFrame
    notices: list[str]
    unread: pd.DataFrame
    columns_given: dict[str, set[str]]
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
        listed = [str(value).strip().lower() for value in self.model.missing_values]
        text = self.text(name)
        as_number = pd.to_numeric(text.str.replace(",", "."), errors="coerce")
        is_missing = text.str.lower().isin(listed) | as_number.isin(
            pd.to_numeric(pd.Series(listed), errors="coerce").dropna()
        )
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
        if as_text:
            return self.text(stored)
        if stored not in self._typed:
            self._typed[stored] = self._as_what_it_holds(stored)
        return self._typed[stored]

    def _as_what_it_holds(self, name: str) -> pd.Series:
        values = self.rows[name]
        if values.dtype.kind == "M":
            return values
        if values.dtype.kind in "fiu":
            return values.astype(float).fillna(self._numbers(self.text(name).where(values.isna())))
        found, count = self._numbers(values), values.notna().sum()
        if 2 * found.notna().sum() >= count:
            return (
                found.astype("Int64") if ((found.dropna() % 1 == 0) & (found.dropna().abs() < 2**53)).all() else found
            )
        try:
            dates, _ = read_dates(set(values.dropna()), self.model.date_order)
        except AmbiguousDatesError as error:
            raise UserError(f"{name.removeprefix(OTHER)}: {error}. Set date_order.") from None
        dated = pd.to_datetime(values.map(dates))
        return dated if 2 * dated.notna().sum() >= count else values

    def _numbers(self, text: pd.Series) -> pd.Series:
        with duckdb.connect() as con:
            con.register("cells", pd.DataFrame({"cell": text.astype("str")}))
            cell = "cast(cell as varchar)"
            evidence = numbers.Evidence(
                *con.execute(f"select {numbers.evidence_sql(cell)} from cells").fetchall()[0][0]
            )
            is_comma = self.model.decimal_mark == "comma" or self.files.read_as.str.contains("decimal comma").any()
            sql = numbers.number_sql(cell, evidence.mark or ("comma" if is_comma else "point"))
            found = con.sql(f"select {sql} as value from cells").df().value.set_axis(text.index).astype(float)
        return found.where(np.isfinite(found))


def read_rows(data: Path | pd.DataFrame, model: ModelFile) -> RawRows:
    """Read a file, a folder of files or a data frame."""
    derived = {fold(name) for name in model.derive}
    return read_table(data, model, [column for column in model_columns(model) if fold(column.name) not in derived])


def read_table(data: Path | pd.DataFrame, model: ModelFile, columns: list[Column]) -> RawRows:
    """The same, with these columns typed."""
    unread_files: list[Unread] = []
    table = Table("data", tuple(columns), others=Column(".+", "varchar", free_text=True))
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
        notices = con.execute("select source_file, message from raw.input_notices").fetchall()
        passed_over = con.sql("select kind, subject, reason, rows from raw.unread").df()
    faults = faults.astype({"source_file": rows.source_file.dtype}).merge(
        rows[PLACE].reset_index(names="row"), on=PLACE
    )
    messages = [message for _, message in notices]
    raw = RawRows(model, rows, faults, files, messages, passed_over, loader.columns_given[table.name])
    for column in table.columns:
        raw.blank_out_missing(column.name)
    return raw
