"""The boundary between the species, as the surveys show it.

On each coast, logit(capensis's share) = slope × (midpoint + the year's shift − depth), with a slope and a midpoint for
each size. The errors are cluster-robust by station (Liang and Zeger 1986), so they allow for any scatter between hauls.
"""

from typing import Any

import numpy as np
import pandas as pd

from hake_omp.lib.dbt_files.bundle import Tables
from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.generalised import fit_generalised
from hake_omp.lib.glm.model import Floats, Model

SIZE_COLUMNS = ["small_m", "medium_m", "large_m"]
# A year needs this many hauls with each species, or its boundary could lie anywhere.
_LEAST_HAULS = 3
_NO_CURVE = "The hauls do not show capensis giving way to paradoxus with depth"


def measure_split(hauls: pd.DataFrame, table: pd.DataFrame, recent_years: int) -> Tables:
    """From the models split_hauls and split_years_in_force. `shifts` has a row for each coast and year."""
    shifts, coasts = [], []
    for coast, own in hauls.groupby("coast"):
        tabled = table[table.coast == coast].set_index("year")[SIZE_COLUMNS].mean(axis=1).sort_index()
        by_year, summary = _of_coast(own, tabled, recent_years)
        about = {"coast": coast, "is_by_size": own["size"].nunique() > 1}
        shifts.append(by_year.reset_index().assign(**about))
        coasts.append(summary | about)
    return {"shifts": pd.concat(shifts), "coasts": pd.DataFrame(coasts, dtype=object)}


def _of_coast(hauls: pd.DataFrame, tabled: pd.Series, recent_years: int) -> tuple[pd.DataFrame, dict[str, Any]]:
    summary = dict.fromkeys(("first_year", "last_year", "recent_shift_m", "recent_se_m", "problem"))
    years = hauls.groupby("year").haul.nunique().to_frame("hauls")
    years["is_tabled"] = years.index.to_series().between(tabled.index[0], tabled.index[-1])
    years[["shift_m", "se_m", "table_shift_m", "from_table_m"]] = np.nan
    try:
        shifts, errors = _fit(_informative(_informative(hauls, "size"), "year"))
    except UserError:
        return years, summary | {"problem": _NO_CURVE}
    covered = shifts.index[years.is_tabled[shifts.index]]
    if covered.empty:
        return years, summary | {"problem": "No survey that can be fitted is of a year that the split's table covers"}

    used = pd.Series(tabled.reindex(years.index, method="nearest"), years.index)
    years["shift_m"], years["table_shift_m"] = shifts - shifts[covered].mean(), used - used[covered].mean()
    years["se_m"] = np.sqrt(((errors - errors.loc[covered].mean()) ** 2).sum(axis=1))
    # The table's last effect stands for the later years. So they are measured from the survey that is nearest to it.
    anchor = covered[-1]
    departures = shifts - used[shifts.index]
    years["from_table_m"] = (departures - departures[anchor]).loc[anchor:]
    recent = shifts.index[shifts.index > tabled.index[-1]][-recent_years:]
    if recent.empty:
        return years, summary | {"problem": "No survey that can be fitted is later than the split's table"}
    return years, summary | {
        "first_year": int(recent[0]),
        "last_year": int(recent[-1]),
        "recent_shift_m": years.from_table_m[recent].mean(),
        "recent_se_m": np.linalg.norm(errors.loc[recent].mean() - errors.loc[anchor]),
    }


def _informative(hauls: pd.DataFrame, column: str) -> pd.DataFrame:
    """The rows of the years, or of the sizes, in which both species occur."""
    with_each = (is_there.groupby(hauls[column]).transform("sum") for is_there in (hauls.share > 0, hauls.share < 1))
    return hauls[np.minimum(*with_each) >= _LEAST_HAULS]


def _fit(hauls: pd.DataFrame) -> tuple[pd.Series, pd.DataFrame]:
    """Each year's shift in metres, and R such that RR' is their covariance. Both have an arbitrary origin.

    A shift is multiplied by its size's slope. So the slopes come from one fit, and enter the next as a covariate.
    """
    if hauls.empty:
        raise UserError(_NO_CURVE)
    rows = hauls.assign(depth=hauls.depth_m - hauls.depth_m.mean(), slope=1.0)
    model = Model(("share",), "year", ("size", "size:depth", "year:slope"), covariates=("depth", "slope"))
    shifts = pd.Series(0.0, np.unique(rows.year))
    for _ in range(3):
        # Depth is measured from the last fit's shift, so the new effects are corrections, and their errors are right.
        moved = rows.assign(depth=rows.depth - rows.year.map(shifts))
        fit = fit_generalised(model, moved, "binomial", rows.share.to_numpy(), np.zeros(len(rows)))
        of_depth, of_year = fit.design.block("size:depth"), fit.design.block("year:slope")
        slopes = -fit.coefficients[of_depth.span][of_depth.codes]
        if not (slopes > 0).all():
            raise UserError(_NO_CURVE)
        years = [cell[0] for cell in of_year.cells]
        in_metres = rows.slope.mean() / slopes.mean()
        shifts += pd.Series(fit.coefficients[of_year.span] * in_metres, years)
        rows["slope"] = slopes

    scores: Floats = fit.design.dense(np.arange(fit.design.size)) * (fit.y - fit.means)[:, None]
    by_station = pd.DataFrame(scores).groupby(rows.station.to_numpy()).sum().to_numpy()
    errors = np.array([fit.solver.solve(score)[of_year.span] for score in by_station]).T * in_metres
    small_sample = np.sqrt(len(by_station) / max(1, len(by_station) - fit.parameters))
    return shifts, pd.DataFrame(errors * small_sample, years).sort_index()
