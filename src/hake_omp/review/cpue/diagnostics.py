"""The diagnostics of the procedure's own fit, as the tables that are published."""

import numpy as np
import pandas as pd

from hake_omp.calculation.cpue.base import INDEX_COLUMNS
from hake_omp.calculation.cpue.models import HakeModel
from hake_omp.lib import glm
from hake_omp.lib.dbt_files.bundle import Tables, stack
from hake_omp.lib.errors import UserError
from hake_omp.lib.glm import diagnostics
from hake_omp.lib.glm.design import finite_column
from hake_omp.lib.glm.influence import influence

_RECENT_YEARS = 6
# The latest year is worse if it is this many times further from the usual than any earlier year was.
_WORSE = 1.5


def diagnose_hake(hake: HakeModel, days: pd.DataFrame, checks: pd.DataFrame, peels: int) -> Tables:
    """Steps, influence, residuals, checks, turnover and the retrospective. Nothing if there is no fit."""
    try:
        fits = hake.fit(days)
    except UserError:
        # The procedure's own fit has the same problem, and reports it.
        return {}
    turnover = diagnostics.turnover(days, "year", "vessel_code")
    tables = stack({species: _diagnose(hake, fit, checks, turnover) for species, fit in fits.items()}, "species")
    retrospective = diagnostics.retrospective(fits, peels, hake.index)
    return tables | {
        "turnover": turnover,
        "retrospective": retrospective.rename(columns=INDEX_COLUMNS | {"response": "species"}),
    }


def _diagnose(hake: HakeModel, fit: glm.Fit, checks: pd.DataFrame, turnover: pd.DataFrame) -> Tables:
    data = fit.design.data
    steps, step_index = diagnostics.steps(fit, hake.index)
    effort, found = finite_column(data, "effort_min"), hake.index(fit)
    spread = diagnostics.residual_spread(fit.residuals, effort)
    rates = finite_column(data, fit.response)
    values = diagnostics.check_values(rates, fit.parameters, fit.delta, found, fit.residuals, spread)
    values["index_agrees_with_catches"] = len(diagnostics.contradicted_times(found, data, effort))
    values["years_share_vessels"] = float(np.float64(turnover.continuing_share.min()))
    judged = diagnostics.judge(values, checks.drop(columns="general_remedy"))
    news = _failing_lately(fit, found, checks, turnover)
    return influence(fit, step_index) | {
        "steps": steps,
        "step_index": step_index.rename(columns=INDEX_COLUMNS),
        "quantiles": diagnostics.residual_quantiles(fit.residuals),
        "spread": spread.rename(columns={"mean_effort": "mean_effort_min"}),
        "checks": judged.assign(is_news=(judged.status == "failed") & judged.check_name.isin(news)),
    }


def _failing_lately(fit: glm.Fit, found: glm.Index, checks: pd.DataFrame, turnover: pd.DataFrame) -> set[str]:
    """The checks that fail in the recent years. The prescribed method fails some every year, so those must be worse."""
    data = fit.design.data
    years, effort, rates = data.year.to_numpy(), finite_column(data, "effort_min"), finite_column(data, fit.response)
    recent = np.unique(years)[-_RECENT_YEARS:]
    whole = found.with_intervals().query("group == 'combined' and year in @recent")
    of_index = {
        "index_is_estimable": whole.value.isna().sum(),
        "index_is_precise": whole.relative_log_se.max(),
        "index_agrees_with_catches": len(set(recent) & set(diagnostics.contradicted_times(found, data, effort))),
        "years_share_vessels": float(np.float64(turnover.continuing_share[turnover.year.isin(recent)].min())),
        "enough_rows_per_parameter": len(data) / fit.parameters,
    }
    by_year = pd.DataFrame(
        diagnostics.residual_values(
            rates[rows], fit.delta, fit.residuals[rows], diagnostics.residual_spread(fit.residuals[rows], effort[rows])
        )
        for rows in (years == year for year in np.unique(years))
    ).set_axis(np.unique(years))
    by_year["strata_are_positive"] = (found.strata.value < 0).groupby(found.strata.year).mean()
    latest, earlier = by_year.iloc[-1], by_year.iloc[:-1]
    is_worse = (latest - earlier.median()).abs() > _WORSE * (earlier - earlier.median()).abs().max()
    failed = diagnostics.judge(of_index | latest[is_worse].to_dict(), checks).query("status == 'failed'")
    return set(failed.check_name)
