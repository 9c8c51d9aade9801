"""Reading a user's table, with the columns that the model file names."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.errors import UserError
from hake_omp.fishery.model_file import MONTH, RATE, YEAR, ModelFile
from hake_omp.inputs.cross_checks import check_rejects
from hake_omp.inputs.discover import FORMATS, Source, file_format, folder_sources
from hake_omp.inputs.options import ReadOptions
from hake_omp.inputs.schema import Column, Table
from hake_omp.inputs.tables import Loader, scratch_database

CATCH, EFFORT = "catch ", "effort "
"""The columns of `rows` that hold catch and effort. No name from a model file ends in a space."""
_MEMORY_LIMIT = "3GB"


@dataclass(frozen=True)
class Data:
    """`rows` are fitted. `excluded` gives every other row's file, line and reason, and `files` what was read."""

    rows: pd.DataFrame
    excluded: pd.DataFrame
    files: pd.DataFrame
    notices: list[str]


def _table(model: ModelFile) -> Table:
    def column(name: str, data_type: str, key: str, **rules: Any) -> tuple[str, Column]:
        return name, Column(name, data_type, required="value", named_by=f"{key} in {model.where}", **rules)

    derived = [MONTH] if model.date else []
    columns = [
        *(column(name, "varchar", "factors", codes="level") for name in model.all_factors if name not in derived),
        *(column(name, "double", "bins") for name in model.bins),
        *(column(name, "double", "covariates") for name in model.covariate_columns),
        column(model.year, "integer", "year") if model.year else column(str(model.date), "date", "date"),
        column(model.catch, "double", "catch", min=0),
        column(model.effort, "double", "effort", positive=True),
    ]
    return Table("data", tuple(dict(columns).values()))


def read_data(data: Path | pd.DataFrame, model: ModelFile) -> Data:
    """Read a file, a folder of files or a data frame, and derive year, month, bins and CPUE."""
    notices: list[tuple[str, str]] = []
    with scratch_database(_MEMORY_LIMIT) as (con, scratch):
        if isinstance(data, pd.DataFrame):
            data.to_csv(scratch / "data.csv", index=False)
            sources = [Source(scratch / "data.csv", "the data frame (line 2 is its first row)")]
        elif data.is_dir():
            sources = folder_sources(data.parent, data, notices)
        elif file_format(data):
            sources = [Source(data, data.name)]
        else:
            raise UserError(f"{data} is not a folder, or a file of the kinds {' '.join(FORMATS)}.")
        Loader(con, ReadOptions(model.date_order, model.decimal_mark), scratch).load(_table(model), sources)
        check_rejects(con, model.max_reject_share)
        rows = con.sql("from raw.data where not is_rejected order by source_file, source_line").df()
        excluded = con.sql("select * exclude (table_name) from raw.rejected_rows order by all").df()
        files = con.sql("select * exclude (table_name) from raw.input_files").df()
        notices += con.execute("select source_file, message from raw.input_notices").fetchall()

    rows = _with_terms(rows, model)
    is_zero = rows[RATE] == 0
    if model.drop_zeros:
        zeros = rows.loc[is_zero, ["source_file", "source_line"]]
        zeros = zeros.assign(column_name=model.catch, value="0", reason="is zero, and drop_zeros is set")
        rows, excluded = rows[~is_zero].reset_index(drop=True), pd.concat([excluded, zeros], ignore_index=True)
    elif is_zero.any() and model.family in ("lognormal", "gamma") and not model.delta_fraction:
        first = rows[is_zero].iloc[0]
        model.fail(
            "family",
            f"{model.family} cannot fit zero catches, and there are {is_zero.sum():,} "
            f"(the first in {first.source_file}, line {first.source_line}). "
            "Use family: delta_lognormal, or set delta_fraction or drop_zeros.",
        )
    if rows.empty:
        raise UserError("The data have no rows to fit.")
    return Data(rows, excluded, files, [message for _, message in notices])


def _with_terms(rows: pd.DataFrame, model: ModelFile) -> pd.DataFrame:
    derived = {CATCH: rows[model.catch], EFFORT: rows[model.effort], RATE: rows[model.catch] / rows[model.effort]}
    derived |= (
        {YEAR: rows[model.date].dt.year, MONTH: rows[model.date].dt.month} if model.date else {YEAR: rows[model.year]}
    )
    for name in model.all_factors:
        if name in model.bins:
            # A bin is named for its lower edge, which it includes.
            width = model.bins[name]
            derived[name] = _whole_if_possible((np.floor((rows[name] / width).round(9)) * width).round(9))
        elif name not in derived and all(re.fullmatch(r"-?(0|[1-9]\d{0,14})", level) for level in rows[name].unique()):
            # Levels that are all whole numbers sort as numbers, so that month 2 comes before month 10.
            derived[name] = rows[name].astype(int)
    return rows.assign(**derived)


def _whole_if_possible(values: pd.Series) -> pd.Series:
    return values.astype(int) if (values == values.round()).all() else values
