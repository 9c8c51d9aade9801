"""How much the TAC, before its limits, changes if one record is removed."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hake_omp.calculation.tac.case import Case
from hake_omp.calculation.tac.measures import Observations
from hake_omp.calculation.tac.procedure import NoTacError
from hake_omp.lib.dbt_files.bundle import Tables

CHANGE_COLUMNS = ["source", "species", "coast", "season", "year", "value"]
DAYS_KEPT = 100


def effects(case: Case, changes: pd.DataFrame, allows_cpue_gaps: bool = False) -> pd.Series:
    """The effect of each `record`, if its rows of `changes` replace the observed values. A null value is lost.

    All the records that lose nothing go through the control rule together, as its draws.
    """
    known = case.observations.values
    own = case.calculate().total["unconstrained_t"].item()
    if allows_cpue_gaps:
        case = replace(case, procedure=replace(case.procedure, needs_every_cpue_year=False))
    codes, records = pd.factorize(changes.record)
    series = [changes[name].astype(object).where(changes[name].notna(), None) for name in CHANGE_COLUMNS[:4]]
    values = {key: {year: np.repeat(one, len(records)) for year, one in years.items()} for key, years in known.items()}
    for code, *key, year, value in zip(codes, *series, changes.year, changes.value, strict=True):
        values[tuple(key)][year][code] = value

    def totals(columns: np.ndarray) -> np.ndarray:
        chosen = {
            key: {year: row[columns] for year, row in years.items() if not np.isnan(row[columns[0]])}
            for key, years in values.items()
        }
        try:
            return case.calculate(Observations(chosen)).total["unconstrained_t"]
        except NoTacError:
            return np.full(len(columns), np.nan)

    found = np.full(len(records), np.nan)
    is_whole = ~np.isin(np.arange(len(records)), codes[~(changes.value > 0).to_numpy()])
    for columns in [np.flatnonzero(is_whole), *np.flatnonzero(~is_whole)[:, None]]:
        if len(columns):
            found[columns] = totals(columns)
    return pd.Series(found - own, records, name="effect_t")


def influence_tables(
    case: Case, hauls: pd.DataFrame, logbooks: pd.DataFrame, series: pd.DataFrame, parts: pd.DataFrame
) -> Tables:
    """The effect of each haul, vessel, vessel-day, index value, survey and part of the fleet, under its own keys.

    `surveys` also says how far each estimate from hauls lies from the rest of its series.
    """
    wanted = case.years_used()
    rows = series.rename(columns={"feeds": "source"}).astype({"season": object})
    rows["season"] = rows.season.where(rows.season.notna(), None)
    keys = zip(rows.source, rows.species, rows.coast, rows.season, strict=True)
    is_used = [
        year in wanted.get(key, ()) and year in case.observations.values.get(key, ())
        for key, year in zip(keys, rows.year, strict=True)
    ]
    rows = rows[np.array(is_used, dtype=bool)]
    rows = rows.assign(effect_t=effects(case, rows.assign(record=rows.index, value=np.nan), allows_cpue_gaps=True))

    vessels = _effects_by(["vessel_code"], case, logbooks[logbooks.drag_date.isna() & logbooks.part.isna()])
    of_parts = _effects_by(["part"], case, logbooks[logbooks.part.notna()]).set_index("part").effect_t
    days = _effects_by(["vessel_code", "drag_date"], case, logbooks[logbooks.drag_date.notna()])
    largest_days = days.effect_t.astype(float).abs().fillna(np.inf).nlargest(DAYS_KEPT).index

    surveys = rows[rows.source_file.isna()]
    by_series = surveys.groupby(["species", "coast", "season"]).value
    others = by_series.transform(lambda values: [values.drop(label).median() for label in values.index])
    series_keys = ["species", "coast", "season", "year"]
    return {
        "hauls": _effects_by(["survey_id", "haul_id"], case, hauls),
        "vessels": vessels,
        # A part with no day in the fit has no effect.
        "parts": parts.assign(effect_t=of_parts.reindex(parts.index, fill_value=0.0)),
        "whole_surveys": _effects_by(["survey_id"], case, surveys.assign(value=np.nan)),
        "vessel_days": days.loc[largest_days],
        "index_values": rows.loc[rows.source_file.notna(), [*series_keys, "effect_t"]],
        "surveys": surveys[["survey_id", *series_keys, "effect_t"]].assign(ratio=surveys.value / others),
    }


def _effects_by(keys: list[str], case: Case, changes: pd.DataFrame) -> pd.DataFrame:
    """One row for each record, with its keys and its effect."""
    numbered = changes.assign(record=changes.groupby(keys).ngroup())
    records = numbered.drop_duplicates("record").set_index("record")[keys]
    return records.join(effects(case, numbered)).reset_index(drop=True)
