"""From a user's table and model file to an index, its intervals and its diagnostics."""

from collections.abc import Mapping
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hake_omp import glm
from hake_omp.errors import UserError, listing
from hake_omp.fishery.data import CATCH, EFFORT, read_data
from hake_omp.fishery.model_file import RATE, SIZE, YEAR, ModelFile, read_model
from hake_omp.fishery.result import Standardisation
from hake_omp.glm import diagnostics
from hake_omp.glm.families import FamilyFit, fit_family
from hake_omp.glm.influence import influence
from hake_omp.glm.model import MEAN, MEDIAN, MODE
from hake_omp.inputs.discover import is_simulated
from hake_omp.project import read_seed


def standardise(
    data: str | PathLike[str] | pd.DataFrame,
    model: str | PathLike[str] | Mapping[str, Any],
    output: str | PathLike[str] | None = None,
) -> Standardisation:
    """Standardise any fishery's catch and effort.

    data: a file, a folder of files, or a data frame. model: a YAML file, or its keys as a mapping.
    output: a folder for the tables, plots and report. A mistake in any of them raises UserError.
    """
    described = read_model(model if isinstance(model, Mapping) else Path(model))
    source = data if isinstance(data, pd.DataFrame) else Path(data)
    read = read_data(source, described)
    interpolate = described.empty_stratum == "interpolate"
    presence = tuple(dict.fromkeys([YEAR, *described.presence_terms])) if described.presence_terms else None
    engine_model = _engine_model(described, read.rows)
    fitted = fit_family(engine_model, read.rows, described.family, CATCH, EFFORT, interpolate, presence)
    if fitted.index.table.value.isna().all():
        details = [text for prediction, _ in fitted.index.slopes for text in prediction.details]
        raise UserError(
            " ".join([f"No year's index can be estimated: {fitted.index.table.empty_reason[0]}.", *details])
        )

    coefficients = pd.concat([part.coefficient_table().assign(part=name) for name, part in fitted.parts.items()])
    tables = {
        "index": _index_table(described, fitted, read.rows, coefficients),
        "coefficients": coefficients,
        "statistics": pd.DataFrame([{"family": described.family, **fitted.statistics}]),
        **_diagnostics(described, fitted, read.rows, interpolate),
        "excluded_rows": read.excluded,
        "input_files": read.files,
    }
    simulated = described.simulated or (isinstance(source, Path) and is_simulated(source.parent))
    result = Standardisation(
        described, {n: t.assign(is_demo=simulated) for n, t in tables.items()}, read.notices, simulated
    )
    if output is not None:
        from hake_omp.fishery.result_folder import write_results

        write_results(result, Path(output))
    return result


def _engine_model(model: ModelFile, rows: pd.DataFrame) -> glm.Model:
    interacting = {part for parts in model.interaction_parts for part in parts}
    standard: dict[str, object] = dict.fromkeys(model.covariate_columns, MEAN)
    standard |= {
        name: MODE if name in interacting else MEDIAN for name in model.all_factors if name not in model.stratum_factors
    }
    for name, value in model.standard.items():
        if name in model.covariate_columns:
            if value != MEAN and not (isinstance(value, int | float) and np.isfinite(value)):
                model.fail("standard", f"{name} must be a number or mean, not {value!r}.")
        elif value == MEDIAN and name in interacting:
            model.fail("standard", f"{name} is in an interaction, so it has no median effect. Give a level, or mode.")
        elif value not in (MEDIAN, MODE):
            value = _level(model, "standard", rows[name], value)
        standard[name] = value

    strata = pd.DataFrame({"weight": [1.0]})
    if model.strata:
        levels = {f: [_level(model, "strata", rows[f], s[f]) for s in model.strata] for f in model.stratum_factors}
        sizes = np.array([stratum[SIZE] for stratum in model.strata])
        strata = pd.DataFrame(levels | {"weight": sizes / sizes.sum()})
        if len(strata) > 1 and (not levels or strata.duplicated(list(levels)).any()):
            model.fail("strata", "lists one stratum twice.")
    return glm.Model(
        responses=(RATE,),
        time=YEAR,
        terms=model.terms,
        covariates=tuple(model.covariate_columns),
        standard=standard,
        strata=strata,
        delta_fraction=model.delta_fraction,
        weights=EFFORT if model.weight_by_effort else None,
    )


def _level(model: ModelFile, key: str, column: pd.Series, value: object) -> object:
    """The level of the data that a value in the model file stands for."""
    levels = sorted(column.unique().tolist())
    for level in levels:
        if level == value or str(level) == " ".join(str(value).lower().split()):
            return level
    model.fail(key, f"{column.name} has no level {value!r}. Its levels are {listing(levels, 12)}.")


def _index_table(model: ModelFile, fitted: FamilyFit, rows: pd.DataFrame, coefficients: pd.DataFrame) -> pd.DataFrame:
    by_year = rows.groupby(YEAR)
    nominal = by_year[CATCH].sum() / by_year[EFFORT].sum()
    zeros = (rows[RATE] == 0).groupby(rows[YEAR]).mean()
    table = fitted.index.with_intervals().drop(columns="group").rename(columns={"value": RATE}).set_index(YEAR)
    table = table.assign(
        observations=by_year.size(), zero_share=zeros, nominal=nominal, relative_nominal=nominal / nominal.mean()
    )
    # A year has one effect only in a model of one part, with no interaction with year.
    if len(fitted.parts) == 1 and not any(YEAR in parts for parts in model.interaction_parts):
        effects = coefficients[coefficients.term == YEAR].astype({"level": int}).set_index("level")
        table = table.assign(year_effect=effects.estimate, year_effect_se=effects.se.mask(effects.is_redundant, 0))
        table.loc[table[RATE].isna(), ["year_effect", "year_effect_se"]] = np.nan
        corrected = np.exp(table.year_effect + table.year_effect_se**2 / 2)
        table["relative_year_effect"] = corrected / corrected.mean()
    return table.reset_index()


def _diagnostics(model: ModelFile, fitted: FamilyFit, rows: pd.DataFrame, interpolate: bool) -> dict[str, pd.DataFrame]:
    known = fitted.residuals.dropna()
    residuals = known.to_numpy()
    tables = {
        "residual_quantiles": diagnostics.residual_quantiles(residuals),
        "residual_spread": diagnostics.residual_spread(residuals, rows.loc[known.index, EFFORT].to_numpy()),
    }
    # Steps and influence are those of the log-linear part, where the family has one.
    linear = fitted.parts.get("rate" if model.family == "lognormal" else "positive")
    if linear:
        steps, step_index = diagnostics.steps(linear, partial(glm.index, interpolate=interpolate))
        tables |= {"steps": steps, "step_index": step_index} | influence(linear, step_index)

    parameters = max(int((~part.coefficient_table().is_redundant).sum()) for part in fitted.parts.values())
    delta = linear.delta if linear else 0.0
    values = diagnostics.check_values(
        rows[RATE].to_numpy(), parameters, delta, fitted.index, residuals, tables["residual_spread"]
    )
    if model.vessel:
        tables["vessel_turnover"] = diagnostics.turnover(rows, YEAR, model.vessel)
        values["years_share_vessels"] = tables["vessel_turnover"].continuing_share.min()
    return tables | {"fit_checks": diagnostics.judge(values, read_seed("fit_check_limits"))}
