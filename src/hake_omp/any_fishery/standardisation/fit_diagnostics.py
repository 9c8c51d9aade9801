"""The tables that say how far to trust a standardisation."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from hake_omp.any_fishery.standardisation.data import EFFORT
from hake_omp.any_fishery.standardisation.index_table import CONTRADICTION
from hake_omp.any_fishery.standardisation.model_file import RATE, YEAR, ModelFile
from hake_omp.any_fishery.standardisation.remedies import spatial_keys
from hake_omp.any_fishery.verdicts import Doubt, key_to_set
from hake_omp.lib import glm
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.errors import UserError, listing
from hake_omp.lib.glm import diagnostics
from hake_omp.lib.glm.families import FamilyFit
from hake_omp.lib.glm.field_checks import field_check_values
from hake_omp.lib.glm.grid_index import GridIndex
from hake_omp.lib.glm.influence import influence


def diagnose(model: ModelFile, fitted: FamilyFit, rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Residuals, steps, influence and checks. Under a delta family, steps and influence are of the positive catches."""
    known = fitted.residuals.dropna()
    by_year = known.groupby(rows[YEAR][known.index]).describe()[["count", "25%", "50%", "75%"]]
    by_year = by_year.set_axis(["observations", "lower_quartile", "median", "upper_quartile"], axis=1)
    tables = {
        "residual_quantiles": diagnostics.residual_quantiles(known.to_numpy()),
        "residual_spread": diagnostics.residual_spread(known.to_numpy(), rows.loc[known.index, EFFORT].to_numpy()),
        "residuals_by_year": by_year.reset_index(),
    }
    # Each step would fit the fields again, and they take up much of what a term explains.
    if not model.spatial:
        steps, step_index = diagnostics.steps(fitted.main, partial(glm.index, interpolate=model.interpolates))
        tables |= {"steps": steps, "step_index": step_index, **influence(fitted.main, step_index)}
    if model.vessel:
        tables["vessel_turnover"] = diagnostics.turnover(rows, YEAR, model.vessel)
    return tables | {"fit_checks": _checks(model, fitted, rows, tables)}


def _checks(model: ModelFile, fitted: FamilyFit, rows: pd.DataFrame, tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    parameters, delta = max(part.parameters for part in fitted.parts.values()), fitted.main.delta
    residuals = fitted.residuals.dropna().to_numpy()
    values = diagnostics.check_values(
        rows[RATE].to_numpy(), parameters, delta, fitted.index, residuals, tables["residual_spread"]
    )
    values["index_agrees_with_catches"] = len(diagnostics.contradicted_times(fitted.index, rows, fitted.effort))
    if not model.effort:
        del values["spread_is_even_in_effort"]
    if not delta:
        del values["delta_is_small"]
    if model.vessel:
        values["years_share_vessels"] = tables["vessel_turnover"].continuing_share.min()
    limits = read_seed("fit_check_limits").drop(columns="remedy").rename(columns={"general_remedy": "remedy"})
    if isinstance(fitted.index, GridIndex):
        values |= field_check_values(fitted.index.fit_values)
        limits = pd.concat([read_seed("field_check_limits"), limits], ignore_index=True)
    return diagnostics.judge(values, limits)


def require_convergence(fitted: FamilyFit) -> None:
    """The figures of a fit with fields that has not converged are no estimates, so no reason can accept them."""
    if isinstance(fitted.index, GridIndex):
        checks = diagnostics.judge(field_check_values(fitted.index.fit_values), read_seed("field_check_limits"))
        for check in checks.query("check_name == 'fields_converged' and status == 'failed'").itertuples():
            raise UserError(f"The fit did not converge, so there is no index. {check.remedy}")


def _coarse_mesh(model: ModelFile, fitted: FamilyFit, ratio: float) -> Doubt:
    """A range is itself uncertain, so the cutoff that is named leaves some room."""
    space = fitted.main.model.space
    assert space
    spacing = space.mesh.spacing_at(space.positions(fitted.main.design.data))
    cutoff = float(f"{0.75 * spacing / ratio:.2g}")
    message = (
        f"The mesh's vertices are {spacing:.3g} km apart, but the fitted range of the fields is only "
        f"{spacing / ratio:.3g} km. The mesh cannot show patches this small. Use cutoff_km: {cutoff:g}."
    )
    remedies = spatial_keys(model, "To use a finer mesh", {"cutoff_km": cutoff, "mesh": None})
    return Doubt("mesh_too_coarse", [f"{spacing:.3g}"], message, remedies)


def fit_doubts(model: ModelFile, fitted: FamilyFit, checks: pd.DataFrame, index: pd.DataFrame) -> Iterator[Doubt]:
    """The failed checks, and then the unusual years."""
    for check in checks.query("status == 'failed'").itertuples():
        message = f"{check.measures}: {check.observed:.3g}. {check.remedy}"
        if check.check_name == "index_agrees_with_catches":
            years = index.year[index.flag == CONTRADICTION].tolist()
            message = f"The index contradicts the catches of {listing(years, 12)}. {check.remedy}"
            is_delta = model.family.startswith("delta_") and not model.presence_terms
            remedies = [key_to_set("To fit the catches in one part", "family", "tweedie")] if is_delta else []
            yield Doubt("index_contradicts_catches", years, message, remedies)
        elif check.check_name == "mesh_is_finer_than_range":
            yield _coarse_mesh(model, fitted, check.observed)
        else:
            yield Doubt("fit_check", [check.check_name], message)
    for reason, years in index.groupby("empty_reason", sort=False).year:
        message = f"{listing(years, 12)} {'is' if len(years) == 1 else 'are'} empty: {reason}."
        yield Doubt("empty_years", years.tolist(), message)
    for flag, years in index[index.flag != CONTRADICTION].groupby("flag", sort=False).year:
        message = f"{listing(years, 12)} {'has' if len(years) == 1 else 'have'} {flag}."
        yield Doubt("flagged_years", years.tolist(), message)
