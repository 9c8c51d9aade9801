"""What the TAC would be on other data. All of it is outside the procedure."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from hake_omp.calculation.tac.case import Case


def left_out(case: Case) -> pd.DataFrame:
    """The TAC without each series, for both species and for each, and without each latest survey."""
    return pd.DataFrame([label | other.outcome() for label, other in _reduced_cases(case)])


def _reduced_cases(case: Case) -> Iterator[tuple[dict[str, Any], Case]]:
    rules, observed = case.procedure.series, case.observed
    label: dict[str, Any]
    for series, rule in {rule.series: rule for rule in rules}.items():
        for species in ("both", *case.procedure.species):
            kept = tuple(r for r in rules if r.series != series or species not in ("both", r.species))
            label = {"left_out": "series", "series": series, "species": species, "year": None}
            # Without its only series, a species would drop out of the total.
            if {r.species for r in kept} == set(case.procedure.species) and len(kept) < len(rules):
                yield label, replace(case, procedure=replace(case.procedure, series=kept))
        if rule.source == "survey":
            own = (observed.coast == rule.coast) & (observed.season == rule.season) & observed.value.notna()
            recent = observed.year.isin(case.procedure.recent_years(rule, case.tac_year))
            years = observed.year[own & recent & observed.species.isin(case.procedure.species)]
            if len(years):
                label = {"left_out": "latest survey", "series": series, "species": "both", "year": int(years.max())}
                yield label, replace(case, observed=observed[~(own & (observed.year == years.max()))])


def scenario_outcomes(case: Case, indices: pd.DataFrame, problems: Mapping[str, str]) -> pd.DataFrame:
    """The TAC with each scenario's CPUE in place of the procedure's. `problems` has those with no fit."""
    unchanged = case.observed[(case.observed.source == "survey") | case.observed.is_excluded]
    rows = []
    for name, index in indices.groupby("scenario") if len(indices) else ():
        cpue = index.rename(columns={"cpue_kg_per_min": "value", "empty_reason": "missing_reason"}).assign(
            source="cpue"
        )
        rows.append({"scenario": name} | replace(case, observed=pd.concat([cpue, unchanged])).outcome())
    rows += [{"scenario": name, "no_tac_reason": problem} for name, problem in problems.items()]
    return pd.DataFrame(rows, columns=["scenario", *case.outcome()])


def spatial_outcomes(case: Case, indices: pd.DataFrame) -> pd.DataFrame:
    """The TAC with each source's rows of spatial_index in place of its official series. Exclusions still hold.

    A whole series is replaced, so that no trend joins two kinds of estimate. A series with no value gives no TAC.
    """
    rows, series = [], ["source", "species", "coast", "season"]
    for name, index in indices.groupby("source"):
        if not index.groupby(["species", "coast"]).value.count().all():
            rows.append({"source": name, "no_tac_reason": "One of them has no value in any year."})
            continue
        own = index.assign(source="cpue" if name == "logbook" else "survey", missing_reason=index.empty_reason)
        is_replaced = (
            case.observed[series].merge(own[series].drop_duplicates(), "left", indicator=True)["_merge"] == "both"
        )
        kept = case.observed[~is_replaced.to_numpy() | case.observed.is_excluded]
        observed = pd.concat([kept, own.assign(is_excluded=False)]).drop_duplicates([*series, "year"])
        rows.append({"source": name} | replace(case, observed=observed).outcome())
    return pd.DataFrame(rows, columns=["source", *case.outcome()])


def reading_outcomes(
    case: Case, readings: pd.DataFrame, indices: pd.DataFrame, problems: Mapping[str, str]
) -> pd.DataFrame:
    """The TAC with each reading taken the other way. One with no index of its own keeps the base indices."""
    refitted = scenario_outcomes(case, indices, problems).set_index("scenario")
    rows = []
    for reading in readings.to_dict("records"):
        name, other = reading["reading"], case
        if name == "schedule_year":
            other = replace(case, procedure=replace(case.procedure, schedule_year=reading["alternative"]))
        rows.append(reading | (refitted.loc[name].to_dict() if name in refitted.index else other.outcome()))
    return pd.DataFrame(rows)


def hindcast(case: Case) -> pd.DataFrame:
    """What the rule gives for each year of the catch history, and for this one, on today's indices."""
    set_tacs = case.history.dropna(subset="tac_t").set_index("year").tac_t
    years = sorted({int(year) for year in (*set_tacs.index, *(set_tacs.index + 1)) if year <= case.tac_year})
    rows = [{"tac_year": year, "set_tac_t": set_tacs.get(year)} | _outcome_then(case, year) for year in years]
    return pd.DataFrame(rows).rename(columns={"no_tac_reason": "problem"})


def _outcome_then(case: Case, year: int) -> dict[str, Any]:
    """An earlier year has no TAC if its level is measured against years that were still to come."""
    outcome = replace(case, tac_year=year).outcome()
    if year == case.tac_year or outcome["no_tac_reason"] or case.procedure.fixed_tac(year) is not None:
        return outcome
    for rule in case.procedure.series:
        if (last := max(case.procedure.years_used(rule, year), default=0)) > year - rule.lag_years:
            return dict.fromkeys(outcome) | {"no_tac_reason": f"The reference year {last} had no data yet."}
    return outcome
