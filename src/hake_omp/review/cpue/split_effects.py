"""What a shift in the species boundary does to the CPUE: the scenarios, and an error for the TAC's interval."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hake_omp.calculation.cpue.models import HakeModel, response
from hake_omp.lib import glm
from hake_omp.lib.glm.model import Floats
from hake_omp.review.cpue.survey_split import SIZE_COLUMNS

PER_METRE = "per_metre"
_SIGNS = {"capensis": 1, "paradoxus": -1}
_SERIES = ["species", "coast", "year"]


def moved_rates(days: pd.DataFrame, moved: pd.DataFrame, scenario: str) -> Floats:
    """For each day, the kg per minute that pass from paradoxus to capensis. `moved` is the model split_days."""
    keys = ["vessel_code", "drag_date"]
    own = days[keys].merge(moved[moved.scenario == scenario], how="left", on=keys)
    return own.moved_kg.fillna(0).to_numpy() / days.effort_min.to_numpy()


def shifted_days(days: pd.DataFrame, rates: Floats) -> pd.DataFrame:
    """The days with their hake divided anew."""
    return days.assign(**{response(one): (days[response(one)] + sign * rates).clip(0) for one, sign in _SIGNS.items()})


def refitted(fits: dict[str, glm.Fit], days: pd.DataFrame) -> dict[str, glm.Fit]:
    """The same design, fitted to these days' rates."""
    found = {}
    for species, fit in fits.items():
        rates = days[fit.response].to_numpy()
        delta = fit.model.delta_fraction * float(rates.mean())
        y = np.log(rates + delta)
        found[species] = replace(fit, delta=delta, y=y, coefficients=fit.solver.solve(fit.design.transpose_times(y)))
    return found


def slopes_per_metre(hake: HakeModel, fits: dict[str, glm.Fit], days: pd.DataFrame, per_metre: Floats) -> pd.DataFrame:
    """The change in ln(index) for a shift of one metre in one `shifted_coast` and `shifted_year`, to first order."""
    cells = days[per_metre != 0].groupby(["coast", "year"], observed=True).groups
    tables = []
    for species, fit in fits.items() if cells else ():
        index = hake.index(fit)
        ((prediction, rates),) = index.slopes
        gradient = (
            index.operator * np.nan_to_num(rates) @ prediction.combinations / index.table.value.to_numpy()[:, None]
        )
        change = _SIGNS[species] * per_metre / np.exp(fit.y)
        labels = index.table.rename(columns={"group": "coast"}).assign(species=species)[_SERIES]
        for (coast, year), rows in cells.items():
            moves = fit.solver.solve(fit.design.transpose_times(change * days.index.isin(rows)))
            tables.append(labels.assign(shifted_coast=coast, shifted_year=year, slope=gradient @ moves))
    return pd.concat(tables).dropna() if tables else pd.DataFrame()


def split_errors(slopes: pd.DataFrame, shifts: pd.DataFrame, table: pd.DataFrame) -> tuple[pd.DataFrame, str | None]:
    """Errors of ln(index), as `loadings` on standard normals that both species share; and where their size is from.

    Where there are surveys, one draw scales all the shifts that they show, and each year has its standard error too.
    Elsewhere each year differs from the carried effect as much as the table's years differ from one to the next. Half
    of that variance is the carried effect's own, and so is common to all the years.
    """
    if slopes.empty:
        return pd.DataFrame(), None
    by_shift = slopes.pivot(index=_SERIES, columns=["shifted_coast", "shifted_year"], values="slope").fillna(0)
    # Each column gets its own draws, so their order must not follow that of the days. The west coast comes first.
    by_shift = by_shift.sort_index(axis=1, ascending=[False, True])
    surveyed = shifts.dropna(subset="se_m").drop_duplicates(["coast", "year"]).set_index(["coast", "year"])
    surveyed = surveyed.reindex(by_shift.columns)
    effects = table.set_index(["coast", "year"]).sort_index()[SIZE_COLUMNS].mean(axis=1)
    of_table = np.sqrt((effects.groupby("coast").diff() ** 2).groupby("coast").mean() / 2)
    coasts, has_survey = by_shift.columns.get_level_values(0), surveyed.se_m.notna().to_numpy()
    own = np.where(has_survey, surveyed.se_m, of_table.reindex(coasts))
    if np.isnan(own).any():
        return pd.DataFrame(), "nowhere"
    common = [surveyed.shift_m.fillna(0), *(own * (coasts == coast) for coast in coasts.unique())]
    loadings = by_shift.to_numpy() @ np.column_stack([np.diag(own), *common])
    source = "the surveys" if has_survey.all() else "both" if has_survey.any() else "the table"
    return by_shift.index.to_frame(index=False).assign(loadings=loadings.tolist()), source
