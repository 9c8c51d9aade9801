"""Running every study of a fishery, and recording what could not be done."""

from collections.abc import Mapping
from typing import Any

import duckdb
import pandas as pd

from hake_omp.extras.studies.analyses import Study
from hake_omp.extras.studies.study_seeds import StudySeeds, check_columns
from hake_omp.lib.dbt_files.bundle import Tables, stack
from hake_omp.lib.errors import UserError

_NO_ROWS = "There are no rows to fit: the input has none, or the audit table excludes them all."


def run_studies(
    seeds: StudySeeds,
    rows: duckdb.DuckDBPyRelation,
    strata: duckdb.DuckDBPyRelation,
    settings: Mapping[str, Any],
    variant_strata: duckdb.DuckDBPyRelation | None = None,
) -> Tables:
    """The tables of each study whose dataset has strata here. A mistake in the seeds is a row of `problems`."""
    parts, other_strata = {}, {}
    for (name,) in variant_strata.select("dataset").distinct().fetchall() if variant_strata is not None else ():
        other_strata[name] = _dataset(variant_strata, name).dropna(axis="columns", how="all")  # type: ignore[arg-type]
    for entry in seeds.study_catalogue.itertuples():
        own_strata = _dataset(strata, entry.dataset).dropna(axis="columns", how="all")
        if own_strata.empty:
            continue
        data = _dataset(rows, entry.dataset)
        try:
            model = seeds.model(entry, own_strata)
            check_columns(model, data)
        except UserError as error:
            parts[entry.study] = {"problems": pd.DataFrame({"problem": [f"study_terms, {entry.model}: {error}"]})}
        else:
            parts[entry.study] = _run(
                Study(entry, model, data, seeds, settings["empty_stratum"] == "interpolate", other_strata)
            )
    return stack(parts, "study")


def status(reason: str | None) -> Tables:
    """An analysis's row of study_status. It is done unless there is a reason."""
    return {"status": pd.DataFrame([{"is_done": reason is None, "reason": reason}])}


def _run(study: Study) -> Tables:
    parts = {}
    for name, analysis in study.analyses():
        try:
            parts[name] = status(_NO_ROWS) if study.data.empty else analysis() | status(None)
        except UserError as error:
            parts[name] = status(str(error))
    return stack(parts, "analysis")


def _dataset(relation: duckdb.DuckDBPyRelation, name: str) -> pd.DataFrame:
    """In a fixed order, because an iteration that does not settle magnifies the last digits of a sum."""
    rows = relation.filter(duckdb.ColumnExpression("dataset") == duckdb.ConstantExpression(name))
    return rows.select("* exclude (dataset)").order("all").to_arrow_table().to_pandas(strings_to_categorical=True)
