"""From a user's table and model file to an index, its intervals and its diagnostics."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hake_omp import glm
from hake_omp.dbt_files.project import read_seed
from hake_omp.errors import UserError
from hake_omp.glm import diagnostics
from hake_omp.glm.families import FamilyFit, fit_family
from hake_omp.glm.influence import influence
from hake_omp.glm.model import MEAN, MEDIAN, MODE
from hake_omp.glm.prediction import predict
from hake_omp.glm.splines import quantile_knots
from hake_omp.inputs.discover import is_simulated
from hake_omp.standardisation.comparison import compare_families
from hake_omp.standardisation.data import CATCH, EFFORT, PLACE, Data, read_data
from hake_omp.standardisation.levels import level_named, respelt_levels
from hake_omp.standardisation.model_file import RATE, SIZE, YEAR, ModelFile
from hake_omp.standardisation.model_reader import read_model
from hake_omp.standardisation.result import Standardisation
from hake_omp.standardisation.slips import find_slips, largest_residuals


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
    presence = (
        described.expanded(dict.fromkeys([YEAR, *described.presence_terms])) if described.presence_terms else None
    )
    engine_model = _engine_model(described, read.rows)

    def fit(family: str) -> FamilyFit:
        own = engine_model if family == "lognormal" else replace(engine_model, delta_fraction=0.0, weights=None)
        return fit_family(own, read.rows, family, CATCH, EFFORT, interpolate, presence, described.tweedie_power)

    fitted = fit(described.family)
    details = list(dict.fromkeys(text for prediction, _ in fitted.index.slopes for text in prediction.details))
    set_aside = fitted.separation.notes(names_medians=True) if fitted.separation else []
    if not fitted.index.table.value.fillna(0).any():
        reason = fitted.index.table.empty_reason.fillna("nothing is caught at the standard conditions")[0]
        raise UserError(" ".join([f"No year's index can be estimated: {reason}.", *details, *set_aside]))

    coefficients = pd.concat([part.coefficient_table().assign(part=name) for name, part in fitted.parts.items()])
    largest, outliers = largest_residuals(read.rows, fitted.residuals)
    excluded = _excluded(read, fitted)
    notices = [*read.notices, *find_slips(read, described), *set_aside, *details, *outliers]
    notices += respelt_levels(described, read.rows)
    tables = {
        "index": _index_table(described, fitted, read),
        "coefficients": coefficients,
        "statistics": pd.DataFrame([{"family": described.family, **fitted.statistics}]),
        "comparison": compare_families(described, fitted, fit),
        **_diagnostics(described, fitted, read.rows, interpolate),
        "largest_residuals": largest,
        "excluded_rows": excluded,
        "exclusion_summary": excluded.drop_duplicates(PLACE)
        .groupby(["kind", "column_name", "reason"], dropna=False)
        .size()
        .rename("rows")
        .reset_index(),
        "notices": pd.DataFrame({"message": notices}),
        "input_files": read.files,
    }
    simulated = described.simulated or (isinstance(source, Path) and is_simulated(source.parent))
    result = Standardisation(described, {n: t.assign(is_demo=simulated) for n, t in tables.items()}, notices, simulated)
    if output is not None:
        from hake_omp.standardisation.result_folder import write_results

        write_results(result, Path(output))
    return result


def _excluded(read: Data, fitted: FamilyFit) -> pd.DataFrame:
    """The rows that the model file leaves out, and those that no part of the fit could use."""
    unused = read.rows.loc[~np.any(list(fitted.rows.values()), axis=0), PLACE]
    unused = unused.assign(reason="is of a level that has no catch at all", kind="set aside")
    return pd.concat([read.excluded, unused], ignore_index=True)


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
            value = level_named(model, "standard", rows[name], value)
        standard[name] = value

    strata = pd.DataFrame({"weight": [1.0]})
    if model.strata:
        levels = {f: [level_named(model, "strata", rows[f], s[f]) for s in model.strata] for f in model.stratum_factors}
        sizes = np.array([stratum[SIZE] for stratum in model.strata])
        strata = pd.DataFrame(levels | {"weight": sizes / sizes.sum()})
        if len(strata) > 1 and (not levels or strata.duplicated(list(levels)).any()):
            model.fail("strata", "lists one stratum twice.")
    knots = {name: quantile_knots(rows[name].to_numpy(), freedom) for name, freedom in model.splines.items()}
    for name, places in knots.items():
        if len(set(places)) < len(places):
            model.fail(
                "splines", f"{name} has too many equal values for {len(places) - 1} degrees of freedom. Give fewer."
            )
    return glm.Model(
        responses=(RATE,),
        time=YEAR,
        terms=model.expanded(model.terms),
        knots=knots,
        covariates=tuple(model.covariate_columns),
        standard=standard,
        strata=strata,
        delta_fraction=model.delta_fraction,
        weights=EFFORT if model.weight_by_effort else None,
    )


def _index_table(model: ModelFile, fitted: FamilyFit, read: Data) -> pd.DataFrame:
    rows, by_year = read.rows, read.rows.groupby(YEAR)
    nominal = by_year[CATCH].sum() / by_year[EFFORT].sum()
    zeros = (rows[RATE] == 0).groupby(rows[YEAR]).mean()
    table = fitted.index.with_intervals().drop(columns="group").rename(columns={"value": RATE}).set_index(YEAR)
    table = table.assign(
        observations=by_year.size(), zero_share=zeros, nominal=nominal, relative_nominal=nominal / nominal.mean()
    )
    # A year has one effect only in a model of one part, with no interaction with year.
    if len(fitted.parts) == 1 and not any(YEAR in parts for parts in model.interaction_parts):
        table = table.join(_year_effects(fitted, table[RATE].notna() & (table[RATE] != 0)))
        corrected = np.exp(table.year_effect + table.year_effect_se**2 / 2)
        table["relative_year_effect"] = corrected / corrected.mean()

    table["flag"] = None
    for one in reversed(fitted.separation.uniform if fitted.separation else []):
        if YEAR in one.term.factors:
            years = {cell[one.term.factors.index(YEAR)] for cell in one.cells}
            where = " in some strata" * (len(one.term.factors) > 1)
            flag = (
                f"no zero catch{where}, so the chance of a catch is 1"
                if one.limit
                else f"no catch{where}, so the rate is 0"
            )
            table.loc[table.index.isin(years) & table[RATE].notna(), "flag"] = flag
    lost = pd.DataFrame({"empty_reason": read.lost_years, "observations": 0})
    return (pd.concat([table, lost]).sort_index() if len(lost) else table).rename_axis(YEAR).reset_index()


def _year_effects(fitted: FamilyFit, is_known: pd.Series) -> pd.DataFrame:
    """Against the first year that has one."""
    prediction = predict(fitted.main)
    strata = len(prediction.grid) // len(is_known)
    own = prediction.combinations[::strata][is_known.to_numpy()]
    contrasts = own - own[0]
    errors = np.sqrt(fitted.main.variance * (fitted.main.solver.whiten(contrasts) ** 2).sum(axis=1))
    return pd.DataFrame(
        {"year_effect": contrasts @ fitted.main.coefficients, "year_effect_se": errors}, is_known.index[is_known]
    )


def _diagnostics(model: ModelFile, fitted: FamilyFit, rows: pd.DataFrame, interpolate: bool) -> dict[str, pd.DataFrame]:
    known = fitted.residuals.dropna()
    residuals = known.to_numpy()
    tables = {
        "residual_quantiles": diagnostics.residual_quantiles(residuals),
        "residual_spread": diagnostics.residual_spread(residuals, rows.loc[known.index, EFFORT].to_numpy()),
    }
    by_year = known.groupby(rows[YEAR][known.index]).describe()[["count", "25%", "50%", "75%"]]
    tables["residuals_by_year"] = by_year.set_axis(
        ["observations", "lower_quartile", "median", "upper_quartile"], axis=1
    ).reset_index()
    # Under a delta family, steps and influence are those of the positive catches.
    steps, step_index = diagnostics.steps(fitted.main, partial(glm.index, interpolate=interpolate))
    tables |= {"steps": steps, "step_index": step_index} | influence(fitted.main, step_index)

    parameters, delta = max(part.parameters for part in fitted.parts.values()), fitted.main.delta
    values = diagnostics.check_values(
        rows[RATE].to_numpy(), parameters, delta, fitted.index, residuals, tables["residual_spread"]
    )
    if not model.effort:
        del values["spread_is_even_in_effort"]
    if model.vessel:
        tables["vessel_turnover"] = diagnostics.turnover(rows, YEAR, model.vessel)
        values["years_share_vessels"] = tables["vessel_turnover"].continuing_share.min()
    return tables | {"fit_checks": diagnostics.judge(values, read_seed("fit_check_limits"))}
