"""What each record is worth: the TAC before its limits without it, less that with it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hake_omp.dbt_files.bundle import Tables
from hake_omp.tac.case import Case
from hake_omp.tac.measures import Observations
from hake_omp.tac.procedure import NoTacError

CHANGE_COLUMNS = ["subject", "source", "species", "coast", "season", "year", "value"]
DAYS_KEPT = 100


def effects(case: Case, changes: pd.DataFrame, allows_cpue_gaps: bool = False) -> pd.Series:
    """The effect, by subject, of putting its rows of `changes` in place of the observed values. A null value is lost.

    All the subjects that lose nothing go through the control rule together, as its draws.
    """
    known = case.observations.values
    own = case.calculate().total["unconstrained_t"].item()
    if allows_cpue_gaps:
        case = replace(case, procedure=replace(case.procedure, needs_every_cpue_year=False))
    codes, subjects = pd.factorize(changes.subject)
    series = [changes[name].astype(object).where(changes[name].notna(), None) for name in CHANGE_COLUMNS[1:5]]
    values = {key: {year: np.repeat(one, len(subjects)) for year, one in years.items()} for key, years in known.items()}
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

    found = np.full(len(subjects), np.nan)
    is_whole = ~np.isin(np.arange(len(subjects)), codes[~(changes.value > 0).to_numpy()])
    for columns in [np.flatnonzero(is_whole), *np.flatnonzero(~is_whole)[:, None]]:
        if len(columns):
            found[columns] = totals(columns)
    return pd.Series(found - own, subjects, name="effect_t")


def influence_tables(case: Case, hauls: pd.DataFrame, logbooks: pd.DataFrame, series: pd.DataFrame) -> Tables:
    """`effects` of every record, and `surveys`: how far each one of hauls is from its series, and its effect."""
    wanted = case.years_used()
    rows = series.rename(columns={"feeds": "source"}).astype({"season": object})
    rows["season"] = rows.season.where(rows.season.notna(), None)
    keys = zip(rows.source, rows.species, rows.coast, rows.season, strict=True)
    is_used = [
        year in wanted.get(key, ()) and year in case.observations.values.get(key, ())
        for key, year in zip(keys, rows.year, strict=True)
    ]
    rows = rows[np.array(is_used, dtype=bool)]
    names = [
        " ".join(
            filter(
                None, [row.species, row.coast, row.season, "CPUE" if row.source == "cpue" else "survey", str(row.year)]
            )
        )
        for row in rows.itertuples()
    ]
    rows = rows.assign(subject=names)
    whole = effects(case, rows.assign(value=np.nan), allows_cpue_gaps=True)

    parts = {"haul": effects(case, hauls), "index_value": whole[rows.subject[rows.source_file.notna()]]}
    for kind, changes in logbooks.groupby("kind"):
        found = effects(case, changes)
        parts[str(kind)] = (
            found[found.abs().fillna(np.inf).nlargest(DAYS_KEPT).index] if kind == "vessel_day" else found
        )

    surveys = rows[rows.source_file.isna()]
    by_series = surveys.groupby(["species", "coast", "season"]).value
    others = by_series.transform(lambda values: [values.drop(label).median() for label in values.index])
    return {
        "effects": pd.concat(parts, names=["kind", "subject"]).reset_index(),
        "surveys": surveys[["subject"]].assign(ratio=surveys.value / others, effect_t=surveys.subject.map(whole)),
    }
