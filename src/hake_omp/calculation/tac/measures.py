"""Recent trend and level (Rademeyer and Glazer 2006, eq. 3; Rademeyer et al. 2010, eqs. 4 to 11)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hake_omp.calculation.tac.names import key_of
from hake_omp.calculation.tac.procedure import Procedure, SeriesKey, SeriesRule
from hake_omp.lib.errors import listing
from hake_omp.lib.formula.series import log_slope

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Observations:
    """Each series' values by year, and the reason for each estimate that exists but cannot be used.

    `excluded` has the years of CPUE that the working group left out.
    """

    values: dict[SeriesKey, dict[int, Floats]]
    reasons: dict[tuple[SeriesKey, int], str] = field(default_factory=dict)
    excluded: frozenset[tuple[SeriesKey, int]] = frozenset()

    @classmethod
    def from_table(cls, table: pd.DataFrame) -> "Observations":
        """From rows of source, species, coast, season, year, value and, optionally, missing_reason and is_excluded."""
        values: dict[SeriesKey, dict[int, Floats]] = defaultdict(dict)
        reasons, excluded, names = {}, set(), table.columns.tolist()
        for cells in table.to_numpy(dtype=object, na_value=None).tolist():
            row = dict(zip(names, cells, strict=True))
            key, year = (row["source"], row["species"], row["coast"], row.get("season")), int(row["year"])
            if row.get("is_excluded") and row["source"] == "cpue":
                excluded.add((key, year))
            elif row["value"] is not None:
                values[key][year] = np.array([row["value"]], dtype=np.float64)
            elif row.get("missing_reason"):
                reasons[key, year] = row["missing_reason"]
        for key, year in excluded:
            values[key].pop(year, None)
        return cls(dict(values), reasons, frozenset(excluded))


@dataclass(frozen=True)
class SeriesMeasure:
    """One series' slope and level. Either is None if the rule does not need it, or the series has too few points."""

    rule: SeriesRule
    window: range
    years: list[int]
    slope: Floats | None
    level: Floats | None = None
    recent_mean: Floats | None = None
    reference_mean: Floats | None = None
    reference_years: Sequence[int] = ()


@dataclass(frozen=True)
class Measures:
    """Every series' measures, each species' weighted trend and level, and the reasons for a review.

    `problems` says why a trend or a level is missing, under its key in the formula.
    """

    series: list[SeriesMeasure]
    trend: dict[str, Floats]
    level: dict[str, Floats]
    review_reasons: list[str]
    problems: Mapping[str, list[str]] = field(default_factory=dict)

    def weight(self, measure: SeriesMeasure, of: str = "slope") -> float:
        """The series' share of its species' trend or level, among the series that have one."""
        return _weight(self.series, measure, of)


def measure(procedure: Procedure, tac_year: int, observations: Observations) -> Measures:
    """Measure every series. A trend or level that cannot be measured is left out, and `problems` says why."""
    wanted = {
        species: [of for of in ("trend", "level") if key_of(of, species) in procedure.needs(tac_year)]
        for species in procedure.species
    }

    def faults(species: str, measures: Sequence[str]) -> list[str]:
        rules = [rule for rule in procedure.series if rule.species == species]
        return [problem for rule in rules for problem in _problems(procedure, rule, tac_year, observations, measures)]

    problems = {
        key_of(of, species): faults(species, measures)
        for species, measures in wanted.items()
        for of in measures
        if faults(species, [of])
    }
    series = []
    for rule in procedure.series:
        sound = [of for of in wanted[rule.species] if key_of(of, rule.species) not in problems]
        series.append(_measure(procedure, rule, tac_year, observations.values.get(rule.key, {}), sound))

    means: dict[str, dict[str, Floats]] = {"trend": {}, "level": {}}
    for species, measures in wanted.items():
        for of in measures:
            part = "slope" if of == "trend" else of
            if own := [one for one in series if one.rule.species == species and getattr(one, part) is not None]:
                means[of][species] = np.sum([_weight(series, one, part) * getattr(one, part) for one in own], axis=0)
            else:
                problems.setdefault(key_of(of, species), [f"No series gives {species} a {part}."])
    reasons = [*_review_reasons(procedure, tac_year, series), *_excluded_cpue(procedure, tac_year, observations)]
    return Measures(series, means["trend"], means["level"], reasons, problems)


def _weight(series: list[SeriesMeasure], measure: SeriesMeasure, of: str) -> float:
    if getattr(measure, of) is None:
        return 0.0
    peers = [one for one in series if one.rule.species == measure.rule.species and getattr(one, of) is not None]
    return measure.rule.weight / sum(one.rule.weight for one in peers)


def _problems(
    procedure: Procedure, rule: SeriesRule, tac_year: int, observations: Observations, measures: Sequence[str]
) -> list[str]:
    """What stops these measures, trend or level or both, of the series."""
    values = observations.values.get(rule.key, {})
    window = rule.window(tac_year, max(rule.slope_years if of == "trend" else rule.level_years or 0 for of in measures))
    reference = rule.reference_years if "level" in measures else range(0)
    name = f"{rule.species} {rule.series.replace('_', ' ').replace('cpue', 'CPUE')}"
    problems = [
        f"The {name} for {year} is {values[year].min():g}, but must be a finite number above zero."
        for year in sorted({*window, *reference} & values.keys())
        if not (np.isfinite(values[year]) & (values[year] > 0)).all()
    ]
    if rule.source == "cpue" and procedure.needs_every_cpue_year:
        missing = defaultdict(list)
        for year in (year for year in window if year not in values and (rule.key, year) not in observations.excluded):
            missing[observations.reasons.get((rule.key, year), "there are no usable data for it")].append(year)
        problems += [f"The {name} is missing for {listing(years)}: {reason}." for reason, years in missing.items()]
        if reference and not values.keys() & set(reference):
            problems.append(f"The {name} is missing for all its reference years, {reference[0]} to {reference[-1]}.")
    return problems


def _measure(
    procedure: Procedure, rule: SeriesRule, tac_year: int, values: dict[int, Floats], measures: Sequence[str]
) -> SeriesMeasure:
    def present(window: range) -> list[int]:
        return [year for year in window if year in values]

    def stacked(years: list[int]) -> Floats:
        return np.array([values[year] for year in years])

    needs_slope = "trend" in measures
    window = rule.window(tac_year, None if needs_slope else rule.level_years)
    years = present(window)
    slope = log_slope(years, stacked(years)) if needs_slope and len(years) >= procedure.min_slope_points else None
    if "level" not in measures:
        return SeriesMeasure(rule, window, years, slope)
    recent, reference = present(rule.window(tac_year, rule.level_years)), present(rule.reference_years)
    if not recent or not reference:
        return SeriesMeasure(rule, window, years, slope, reference_years=reference)
    recent_mean, reference_mean = stacked(recent).mean(axis=0), stacked(reference).mean(axis=0)
    level = recent_mean / (procedure.theta(rule.species, tac_year) * reference_mean)
    return SeriesMeasure(rule, window, years, slope, level, recent_mean, reference_mean, reference)


def _review_reasons(procedure: Procedure, tac_year: int, series: list[SeriesMeasure]) -> list[str]:
    """The procedure in the event of missing survey data (the main text of both papers)."""
    surveys = [one for one in series if one.rule.source == "survey" and procedure.recent_years(one.rule, tac_year)]
    reasons = []
    latest = [one for one in surveys if one.window[-1] not in one.years]
    if len(latest) > procedure.max_missing_estimates:
        reasons.append(f"{len(latest)} of the {len(surveys)} survey estimates of {latest[0].window[-1]} are missing")

    missed: dict[str, set[int]] = defaultdict(set)
    for one in surveys:
        missed[one.rule.series] |= set(one.window) - set(one.years)
    gappy = [
        f"{name} ({listing(sorted(years))})"
        for name, years in missed.items()
        if len(years) >= procedure.review_missed_years
    ]
    if len(gappy) > 1:
        reasons.append(f"{' and '.join(gappy)} each miss {procedure.review_missed_years} or more years of the window")

    for one in (one for one in series if procedure.recent_years(one.rule, tac_year)):
        if one.slope is None and procedure.needs_slope(one.rule.species, tac_year):
            reasons.append(
                f"{one.rule.species} {one.rule.series} has too few points for a slope, and drops out of the trend"
            )
        if one.level is None and procedure.needs_level(one.rule.species, tac_year):
            reasons.append(f"{one.rule.species} {one.rule.series} has no points for a level, and drops out of it")
    return reasons


def _excluded_cpue(procedure: Procedure, tac_year: int, observations: Observations) -> list[str]:
    """The papers provide for missing surveys, but not for a missing year of CPUE."""
    years: dict[str, set[int]] = defaultdict(set)
    for rule in procedure.series if observations.excluded else ():
        used = procedure.years_used(rule, tac_year)
        years[rule.series] |= {year for key, year in observations.excluded if key == rule.key and year in used}
    named = [f"{series} ({listing(sorted(own))})" for series, own in years.items() if own]
    return [f"the procedure does not provide for excluding a year of {' or '.join(named)}"] if named else []
