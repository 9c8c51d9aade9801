"""The CPUE index without each vessel, each of the days that move the TAC most, and each part that a check names."""

import duckdb
import numpy as np
import pandas as pd

from hake_omp.calculation.cpue.models import HakeModel
from hake_omp.calculation.tac.case import Case
from hake_omp.lib import glm
from hake_omp.lib.glm.deletion import index_without, pull
from hake_omp.review.tac.influence import CHANGE_COLUMNS, DAYS_KEPT, effects

_KEYS = ["vessel_code", "drag_date", "part"]
_STEP = 1e-4
# A day far out in a rate has a leverage, or an effect on δ, that the first ranking does not see.
_EXTREME_DAYS = 10


def suspect_parts(raised: duckdb.DuckDBPyRelation) -> pd.DataFrame:
    """The vessel_codes and years of each finding that is about some years of some vessels."""
    parts = raised.filter(
        "drag_date is null and years is not null and coalesce(vessel_code, vessel_codes[1]) is not null"
    )
    found = parts.select("coalesce(vessel_codes, [vessel_code]) as vessel_codes, years").distinct().order("all")
    return pd.DataFrame(found.fetchall(), columns=found.columns)


def logbook_deletions(hake: HakeModel, days: pd.DataFrame, case: Case, parts: pd.DataFrame) -> pd.DataFrame:
    """Each index value that the TAC uses, without one vessel, one day or one of the parts.

    drag_date is null for a whole vessel. `part` is a label of `parts`, and is null for a vessel or a day.
    """
    if days.empty or not any(years for key, years in case.years_used().items() if key[0] == "cpue"):
        return pd.DataFrame(columns=[*_KEYS, *CHANGE_COLUMNS])
    fits = hake.fit(days)
    indices = {species: hake.index(fit) for species, fit in fits.items()}
    used = {species: _used_values(index, species, case) for species, index in indices.items()}

    pulls = sum(pull(fits[species], index, _gradient(index, used[species], case)) for species, index in indices.items())
    ranked = [_largest(np.abs(pulls), 2 * DAYS_KEPT)]
    ranked += [_largest(days[name].to_numpy(), _EXTREME_DAYS) for name in days if name.endswith("_per_min")]
    chosen = np.unique(np.concatenate(ranked))
    groups: dict[tuple[object, str | None, object], np.ndarray] = {
        (code, None, None): np.asarray(rows) for code, rows in days.groupby("vessel_code").indices.items()
    }
    for row, day in zip(chosen, days.iloc[chosen].itertuples(), strict=True):
        groups[day.vessel_code, f"{day.drag_date:%Y-%m-%d}", None] = np.array([row])
    for part in parts.itertuples():
        if len(rows := np.flatnonzero(days.vessel_code.isin(part.vessel_codes) & days.year.isin(part.years))):
            groups[None, None, part.Index] = rows

    records = pd.DataFrame(list(groups), columns=_KEYS).astype({"vessel_code": "Int64", "part": "Int64"})
    return pd.concat(
        used[species].merge(records, how="cross").assign(value=values[used[species].index].ravel())
        for species, values in index_without(fits, indices, list(groups.values())).items()
    )


def _used_values(index: glm.Index, species: str, case: Case) -> pd.DataFrame:
    """The rows of the index's table that the control rule reads, under their labels there."""
    table = index.table.rename(columns={"group": "coast"}).assign(source="cpue", species=species, season=None)
    wanted = {key: years & case.observations.values.get(key, {}).keys() for key, years in case.years_used().items()}
    is_used = [row.year in wanted.get(("cpue", species, row.coast, None), ()) for row in table.itertuples()]
    return table[np.array(is_used) & table.value.notna()][CHANGE_COLUMNS]


def _gradient(index: glm.Index, used: pd.DataFrame, case: Case) -> np.ndarray:
    """The change in the TAC for a unit change in each value of the index."""
    gradient = np.zeros(len(index.table))
    if used.empty:
        return gradient
    nudged = effects(case, used.assign(record=used.index, value=used.value * (1 + _STEP)))
    gradient[used.index] = nudged[used.index] / (used.value * _STEP)
    return gradient


def _largest(values: np.ndarray, count: int) -> np.ndarray:
    return np.argpartition(-values, min(count, len(values) - 1))[:count]
