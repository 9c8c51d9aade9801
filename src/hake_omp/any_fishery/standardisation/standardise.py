"""From a user's table and model file to an index, its intervals and its diagnostics."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from hake_omp.any_fishery.standardisation.comparison import compare_families
from hake_omp.any_fishery.standardisation.data import CATCH, EFFORT, PLACE, Data, clean
from hake_omp.any_fishery.standardisation.engine_model import engine_model
from hake_omp.any_fishery.standardisation.fit_diagnostics import diagnose, fit_doubts, require_convergence
from hake_omp.any_fishery.standardisation.grid_checks import prediction_doubts
from hake_omp.any_fishery.standardisation.index_table import index_table, standard_conditions
from hake_omp.any_fishery.standardisation.left_out import account, excluded_rows
from hake_omp.any_fishery.standardisation.levels import respelt_levels
from hake_omp.any_fishery.standardisation.model_file import YEAR, ModelFile
from hake_omp.any_fishery.standardisation.model_reader import read_model
from hake_omp.any_fishery.standardisation.random_terms import random_doubts, variance_components
from hake_omp.any_fishery.standardisation.raw_rows import read_rows
from hake_omp.any_fishery.standardisation.repeats import repeated_rows
from hake_omp.any_fishery.standardisation.result import Standardisation
from hake_omp.any_fishery.standardisation.scatter_checks import scatter_doubts
from hake_omp.any_fishery.standardisation.slips import largest_residuals, register, units_and_sentinels
from hake_omp.any_fishery.standardisation.spatial_inputs import read_spatial
from hake_omp.any_fishery.standardisation.spatial_tables import spatial_tables
from hake_omp.any_fishery.standardisation.support import unsupported
from hake_omp.any_fishery.standardisation.twin_levels import twin_levels
from hake_omp.any_fishery.standardisation.unused_columns import column_doubts
from hake_omp.any_fishery.verdicts import Doubt, Verdict, judge
from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.families import FamilyFit, fit_family
from hake_omp.lib.glm.model import Space
from hake_omp.lib.reader.discover import is_simulated


def standardise(
    data: str | PathLike[str] | pd.DataFrame,
    model: str | PathLike[str] | Mapping[str, Any],
    output: str | PathLike[str] | None = None,
) -> Standardisation:
    """Standardise any fishery's catch and effort.

    data: a file, a folder of files, or a data frame. model: a YAML file, or its keys as a mapping.
    output: a folder for the tables, plots and report. A mistake in any of them raises UserError, and so does
    every stop. Warnings are in the result, and are raised with warnings.warn too.
    """
    model_file = read_model(model if isinstance(model, Mapping) else Path(model))
    source = data if isinstance(data, pd.DataFrame) else Path(data)
    raw = read_rows(source, model_file)
    try:
        read = clean(raw)
        for check in (units_and_sentinels, twin_levels, repeated_rows, column_doubts, unsupported):
            raw.doubts += check(read)
        tables = _results(model_file, read, raw.doubts)
    except UserError as error:
        # What was found so far may be the cause.
        try:
            _verdict(model_file, raw.doubts)
        except UserError as stops:
            raise UserError(f"{error}\n{stops}") from None
        raise
    verdict = _verdict(model_file, raw.doubts)
    simulated = model_file.simulated or (isinstance(source, Path) and is_simulated(source.parent))
    marked = {name: table.assign(is_demo=simulated) for name, table in (tables | {"notices": verdict.table}).items()}
    result = Standardisation(model_file, marked, verdict, simulated)
    verdict.warn()
    if output is not None:
        from hake_omp.any_fishery.standardisation.result_folder import write_results

        return replace(result, kept_files=write_results(result, read.rows, Path(output)))
    return result


def _verdict(model_file: ModelFile, doubts: list[Doubt]) -> Verdict:
    return judge(doubts, register(), model_file.accept, model_file.where)


def _results(model_file: ModelFile, read: Data, doubts: list[Doubt]) -> dict[str, pd.DataFrame]:
    """Fit the model, and make its tables. What is found on the way is added to `doubts`."""
    spatial = None
    if model_file.spatial:
        spatial, rows = read_spatial(model_file, read.rows, doubts)
        read = replace(read, rows=rows, files=pd.concat([read.files, spatial.files], ignore_index=True))
    fit = partial(_fit, model_file, read.rows, spatial.space if spatial else None)
    fitted = fit(model_file.family)
    notes = [*_fit_notes(fitted), *(random_doubts(fitted, read.rows) if model_file.random else ())]
    if not (fitted.index.table.value > 0).any():
        reason = fitted.index.table.empty_reason.fillna("nothing is caught at the standard conditions")[0]
        raise UserError(" ".join([f"No year's index can be estimated: {reason}.", *(one.message for one in notes)]))

    largest, outliers = largest_residuals(read.rows, fitted.residuals)
    excluded = excluded_rows(read, fitted)
    left_out, omissions = account(model_file, read, fitted)
    tables = {
        "index": index_table(model_file, fitted, read),
        "standard_conditions": standard_conditions(model_file, fitted),
        "coefficients": pd.concat([part.coefficient_table().assign(part=name) for name, part in fitted.parts.items()]),
        "statistics": pd.DataFrame([fitted.statistics]),
        "comparison": compare_families(model_file, read.rows, fitted, fit),
        **diagnose(model_file, fitted, read.rows),
        "largest_residuals": largest.drop(columns="is_odd"),
        "left_out": left_out,
        "excluded_rows": excluded,
        "exclusion_summary": excluded.drop_duplicates(PLACE)
        .groupby(["kind", "column_name", "reason"], dropna=False)
        .size()
        .rename("rows")
        .reset_index(),
        "input_files": read.files,
    }
    if fitted.main.model.is_mixed:
        tables["variance_components"] = variance_components(fitted)
    tables["statistics"]["log_likelihood"] = tables["comparison"].log_likelihood[0]
    if spatial:
        tables |= spatial_tables(model_file, spatial, fitted, read.rows, tables["index"])
        doubts += prediction_doubts(read.rows, fitted.index.strata)
    doubts += [
        *omissions,
        *scatter_doubts(read, fitted, largest.index[largest.is_odd]),
        *notes,
        *outliers,
        *respelt_levels(model_file, read.rows),
        *fit_doubts(model_file, fitted, tables["fit_checks"], tables["index"]),
    ]
    return tables


def _fit(model_file: ModelFile, rows: pd.DataFrame, space: Space | None, family: str) -> FamilyFit:
    model = engine_model(model_file, rows, space)
    if family != "lognormal":
        model = replace(model, delta_fraction=0.0, weights=None)
    presence = None
    if model_file.presence_terms:
        presence = model_file.expanded(dict.fromkeys([YEAR, *model_file.presence_terms]))
    fitted = fit_family(model, rows, family, CATCH, EFFORT, model_file.interpolates, presence, model_file.tweedie_power)
    require_convergence(fitted)
    return fitted


def _fit_notes(fitted: FamilyFit) -> list[Doubt]:
    """A year that always or never catches is flagged in the index instead."""
    set_aside = fitted.separation.notes(names_medians=True, names_times=False) if fitted.separation else []
    unlinked = dict.fromkeys(text for prediction, _ in fitted.index.slopes for text in prediction.details)
    notes = {"levels_set_aside": set_aside, "unlinked_levels": list(unlinked), "estimate_at_bound": fitted.bounds}
    return [Doubt(check, [], text) for check, texts in notes.items() for text in texts]
