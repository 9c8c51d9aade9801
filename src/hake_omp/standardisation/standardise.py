"""From a user's table and model file to an index, its intervals and its diagnostics."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from hake_omp.errors import UserError
from hake_omp.glm.families import FamilyFit, fit_family
from hake_omp.glm.model import Space
from hake_omp.inputs.discover import is_simulated
from hake_omp.standardisation.comparison import compare_families
from hake_omp.standardisation.data import CATCH, EFFORT, PLACE, read_data
from hake_omp.standardisation.engine_model import engine_model
from hake_omp.standardisation.fit_diagnostics import diagnose
from hake_omp.standardisation.index_table import index_table, standard_conditions
from hake_omp.standardisation.left_out import account, excluded_rows
from hake_omp.standardisation.levels import respelt_levels
from hake_omp.standardisation.model_file import YEAR, ModelFile
from hake_omp.standardisation.model_reader import read_model
from hake_omp.standardisation.random_terms import random_notices, variance_components
from hake_omp.standardisation.result import Standardisation
from hake_omp.standardisation.scatter_checks import scatter_warnings
from hake_omp.standardisation.slips import find_slips, largest_residuals
from hake_omp.standardisation.spatial_inputs import read_spatial
from hake_omp.standardisation.spatial_tables import spatial_tables, with_totals


def standardise(
    data: str | PathLike[str] | pd.DataFrame,
    model: str | PathLike[str] | Mapping[str, Any],
    output: str | PathLike[str] | None = None,
) -> Standardisation:
    """Standardise any fishery's catch and effort.

    data: a file, a folder of files, or a data frame. model: a YAML file, or its keys as a mapping.
    output: a folder for the tables, plots and report. A mistake in any of them raises UserError.
    """
    model_file = read_model(model if isinstance(model, Mapping) else Path(model))
    source = data if isinstance(data, pd.DataFrame) else Path(data)
    read = read_data(source, model_file)
    spatial = None
    if model_file.spatial:
        spatial, rows = read_spatial(model_file, read.rows)
        files = pd.concat([read.files, spatial.files], ignore_index=True)
        read = replace(read, rows=rows, files=files, notices=[*read.notices, *spatial.notices])
    fit = partial(_fit, model_file, read.rows, spatial.space if spatial else None)
    fitted = fit(model_file.family)
    fit_notices = _fit_notices(fitted)
    if model_file.random:
        fit_notices += random_notices(fitted, read.rows)
    if not (fitted.index.table.value > 0).any():
        reason = fitted.index.table.empty_reason.fillna("nothing is caught at the standard conditions")[0]
        raise UserError(" ".join([f"No year's index can be estimated: {reason}.", *fit_notices]))

    largest, outliers = largest_residuals(read.rows, fitted.residuals)
    excluded = excluded_rows(read, fitted)
    left_out, left_out_warnings = account(model_file, read, fitted)
    notices = [
        *read.notices,
        *left_out_warnings,
        *find_slips(read, model_file),
        *scatter_warnings(model_file, read.rows, fitted),
        *fit_notices,
        *outliers,
        *respelt_levels(model_file, read.rows),
    ]
    tables = {
        "index": index_table(model_file, fitted, read),
        "standard_conditions": standard_conditions(model_file, fitted),
        "coefficients": pd.concat([part.coefficient_table().assign(part=name) for name, part in fitted.parts.items()]),
        "statistics": pd.DataFrame([fitted.statistics]),
        "comparison": compare_families(model_file, read.rows, fitted, fit),
        **diagnose(model_file, fitted, read.rows),
        "largest_residuals": largest,
        "left_out": left_out,
        "excluded_rows": excluded,
        "exclusion_summary": excluded.drop_duplicates(PLACE)
        .groupby(["kind", "column_name", "reason"], dropna=False)
        .size()
        .rename("rows")
        .reset_index(),
        "notices": pd.DataFrame({"message": notices}),
        "input_files": read.files,
    }
    if fitted.main.model.is_mixed:
        tables["variance_components"] = variance_components(fitted)
    tables["statistics"]["log_likelihood"] = tables["comparison"].log_likelihood[0]
    if spatial:
        tables |= spatial_tables(model_file, fitted, read.rows) | {"index": with_totals(tables["index"], spatial.size)}
    simulated = model_file.simulated or (isinstance(source, Path) and is_simulated(source.parent))
    marked = {name: table.assign(is_demo=simulated) for name, table in tables.items()}
    result = Standardisation(model_file, marked, notices, simulated)
    if output is not None:
        from hake_omp.standardisation.result_folder import write_results

        write_results(result, read.rows, Path(output))
    return result


def _fit(model_file: ModelFile, rows: pd.DataFrame, space: Space | None, family: str) -> FamilyFit:
    model = engine_model(model_file, rows, space)
    if family != "lognormal":
        model = replace(model, delta_fraction=0.0, weights=None)
    presence = None
    if model_file.presence_terms:
        presence = model_file.expanded(dict.fromkeys([YEAR, *model_file.presence_terms]))
    return fit_family(model, rows, family, CATCH, EFFORT, model_file.interpolates, presence, model_file.tweedie_power)


def _fit_notices(fitted: FamilyFit) -> list[str]:
    """A year that always or never catches is flagged in the index instead."""
    set_aside = fitted.separation.notes(names_medians=True, names_times=False) if fitted.separation else []
    unlinked = dict.fromkeys(text for prediction, _ in fitted.index.slopes for text in prediction.details)
    return [*set_aside, *unlinked, *fitted.bounds]
