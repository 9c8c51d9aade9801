"""The diagnostics of the procedure's own fit, as the tables that are published."""

import numpy as np
import pandas as pd

from hake_omp import glm
from hake_omp.cpue.base import INDEX_COLUMNS
from hake_omp.cpue.models import HakeModel
from hake_omp.dbt_files.bundle import Tables, stack
from hake_omp.errors import UserError
from hake_omp.glm import diagnostics
from hake_omp.glm.design import finite_column
from hake_omp.glm.influence import influence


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
    return influence(fit, step_index) | {
        "steps": steps,
        "step_index": step_index.rename(columns=INDEX_COLUMNS),
        "quantiles": diagnostics.residual_quantiles(fit.residuals),
        "spread": spread.rename(columns={"mean_effort": "mean_effort_min"}),
        "checks": diagnostics.judge(values, checks.drop(columns="general_remedy")),
    }
