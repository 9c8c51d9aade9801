"""The checks that judge the data by their own scatter, as findings. The refresh and `standardise` both use them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.lib.wording import and_list, year_spans
from hake_omp.review.checks import shape
from hake_omp.review.checks.parts import Panel, Part, stepping_parts

CATCH_RATE = "catch rate"
# A usual factor is named if the step is within this many standard errors of it, or within 3%, but never beyond 25%.
_NEAR_SES, _NEAR_RANGE = 2.5, (0.03, 0.22)
_FACTORS_NAMED = 2


@dataclass(frozen=True)
class Found:
    """A finding, in the columns of the macro no_findings. `units` are its vessels or its strata.

    `measures` are those that step, the clearest first. `undoing_factor` undoes any usual factor that it names.
    """

    check_name: str
    years: tuple[int, ...]
    observed: float
    description: str
    advice: str
    code: str | None = None
    lower_limit: float | None = None
    upper_limit: float | None = None
    units: list[Any] = field(default_factory=list)
    unit_group: Any = None
    records: int | None = None
    measures: list[str] = field(default_factory=list)
    undoing_factor: float | None = None


@dataclass(frozen=True)
class Scatter:
    """`checks` and `factors` are the seeds quality_checks and unit_factors, and `chance` is that of a false alarm.

    The cells that it is given have a row for each measure, unit and year: unit_group, quantity (as in unit_factors),
    value (the mean logarithm), variance (of the logarithms), records (above zero) and empty_records.
    """

    checks: pd.DataFrame
    factors: pd.DataFrame
    chance: float

    def _check(self, name: str) -> Any:
        return self.checks.set_index("check_name").loc[name]

    def of_fleet(self, cells: pd.DataFrame, follows_median: bool = True) -> Iterator[Found]:
        """The units are vessels, and their groups are companies. `follows_median` is true of a lognormal index."""
        rates = cells[cells.measure == CATCH_RATE]
        reshuffles = list(self._reshuffles(rates))
        yield from reshuffles
        # In such a year no vessel is what its history predicts.
        sound = cells[~cells.year.isin([year for one in reshuffles for year in one.years])]
        yield from self._parts(sound, "part_steps_away", "vessels", self.chance, can_last=True)
        yield from self._empty_shares(rates, "empty_records_change", "records", self.chance)
        check = self._check("spread_changes")
        for change in shape.spreads(rates[rates.records > 1], self.chance, check.upper) if follows_median else ():
            bias = np.expm1((change.usual**2 - change.observed**2) / 2)
            description = (
                f"the SD of ln(catch rate) is {change.observed:.2f} {_when(change)}, against {change.usual:.2f}. "
                f"A lognormal index follows the typical catch, so it then {'falls' if bias < 0 else 'rises'} by about "
                f"{abs(bias):.0%} even if the mean catch stays the same. A δ makes that smaller."
            )
            yield _of_change("spread_changes", change, description, check.suspect)

    def of_survey(self, cells: pd.DataFrame, series: int) -> Iterator[Found]:
        """One of so many series of surveys. The units are its strata, and `species` is that of a measure, or null."""
        yield from self._parts(cells, "stratum_steps_away", "strata", self.chance / series, can_last=False)
        by_species = cells.groupby("species")
        for species, own in by_species:
            yield from self._empty_shares(
                own, "empty_hauls_change", "hauls", self.chance / series / len(by_species), species
            )

    def _parts(self, cells: pd.DataFrame, name: str, units: str, chance: float, can_last: bool) -> Iterator[Found]:
        """Parts of different measures that have the same years and mostly the same units are one finding."""
        check = self._check(name)
        measures = cells[cells.records >= check.min_rows].groupby(["measure", "quantity"])
        parts = [
            (part, str(measure), str(quantity))
            for (measure, quantity), own in measures
            for part in stepping_parts(Panel.of(own), chance / len(measures), check.upper, can_last)
        ]
        parts.sort(key=lambda one: -one[0].evidence)
        while parts:
            together = [one for one in parts if _move_together(parts[0], one)]
            parts = [one for one in parts if one not in together]
            yield self._of_parts(together, name, units)

    def _of_parts(self, together: list[tuple[Part, str, str]], name: str, units: str) -> Found:
        first, measure, quantity = together[0]
        same = [part for part, own, _ in together if own == measure]
        members = sorted({unit for part in same for unit in part.units}, key=lambda unit: (len(str(unit)), str(unit)))
        others = {own: part for part, own, _ in reversed(together) if own != measure}
        also = and_list(f"the {own} ({np.exp(part.step):.3g} times)" for own, part in others.items()) if others else ""
        whose = "its" if len(members) == 1 else "their"
        description = (
            f"{_when(first)}, {whose} {measure} is {np.exp(first.step):.3g} times what {whose} other years and the "
            f"other {units} predict.{f' It moves with {also}.' if also else ''}"
        )
        # One vessel's catch rate in one year had a check of its own, and users have accepted findings under that name.
        if (
            name == "part_steps_away"
            and len(members) == 1
            and not first.is_lasting
            and CATCH_RATE in (measure, *others)
        ):
            name = "vessel_year"
        check, near = self._check(name), self._usual_factors(first, quantity)
        sign = "× " if first.step > 0 else "÷ "
        named = " or ".join(f"{sign}{one.factor:.4g} ({one.meaning})" for one in near.itertuples())
        of_catches = near.factor[near.quantity != "time"] ** -np.sign(first.step)
        return Found(
            name,
            first.years,
            float(np.exp(first.step)),
            description,
            (f"That is near {named}. " if named else "") + check.suspect,
            None if name == "vessel_year" else measure,
            1 / check.upper,
            check.upper,
            members,
            first.group if len(same) == 1 else None,
            sum(part.rows for part in same),
            [measure, *others],
            next(iter(of_catches), None),
        )

    def _usual_factors(self, part: Part, quantity: str) -> pd.DataFrame:
        """The rows of `factors` that are near the step, the nearest first."""
        factors = self.factors[self.factors.quantity.isin([*quantity.split(), "any"])]
        distances = (np.log(factors.factor) - abs(part.step)).abs().nsmallest(_FACTORS_NAMED)
        return factors.loc[distances.index[distances < np.clip(_NEAR_SES * part.se, *_NEAR_RANGE)]]

    def _empty_shares(
        self, cells: pd.DataFrame, name: str, records: str, chance: float, species: str | None = None
    ) -> Iterator[Found]:
        check, sums = self._check(name), cells.groupby("year")[["records", "empty_records"]].sum()
        years = pd.DataFrame({"records": sums.sum(axis=1), "empty": sums.empty_records})
        for change in shape.empty_shares(years[years.records >= check.min_rows], chance, check.upper):
            if abs(change.observed - change.usual) < check.lower:
                continue
            lacking = f"no {species or 'catch'}"
            description = (
                f"{change.observed:.0%} of the {records} have {lacking} {_when(change)}. "
                f"About {change.usual:.0%} is usual."
            )
            when = _when(change) if change.observed < change.usual else "in the other years"
            cause = f"{records.capitalize()} without {species or 'a catch'} seem to be missing {when}."
            if change.observed > change.usual and not change.is_lasting:
                cause = "Are some catches missing?"
            yield _of_change(name, change, description, f"{cause} {check.suspect}", species)

    def _reshuffles(self, rates: pd.DataFrame) -> Iterator[Found]:
        check = self._check("vessels_reshuffled")
        if not (rates.records >= check.min_rows).any():
            return
        panel = Panel.of(rates[rates.records >= check.min_rows])
        companies = {one.years: one for one in shape.reshuffled_companies(panel, check.lower, check.min_rows)}
        powers = {one.years: one for one in shape.reshuffled_powers(panel, self.chance, check.upper)}
        for years, change in (powers | companies).items():
            changed = [f"at least {change.observed:.0%} of the vessels change company"] if years in companies else []
            changed += ["many vessels change their fishing power"] if years in powers else []
            description = f"{_when(change)}, {' and '.join(changed)} at once."
            yield Found("vessels_reshuffled", years, change.observed, description, check.suspect)


def _move_together(first: tuple[Part, str, str], other: tuple[Part, str, str]) -> bool:
    one, two = first[0], other[0]
    if one.is_lasting != two.is_lasting or one.years[0] != two.years[0]:
        return False
    if first[1] == other[1]:
        return bool(abs(one.step - two.step) <= 3 * np.hypot(one.se, two.se))
    return 2 * len(set(one.units) & set(two.units)) > min(len(one.units), len(two.units))


def _when(change: shape.Change | Part) -> str:
    return f"from {change.years[0]} on" if change.is_lasting else f"in {year_spans(change.years)}"


def _of_change(name: str, change: shape.Change, description: str, advice: str, code: str | None = None) -> Found:
    """The usual value stands as the limit, so that an acceptance knows which way is worse."""
    limits = (change.usual, None) if change.observed < change.usual else (None, change.usual)
    return Found(name, change.years, change.observed, description, advice, code, *limits)


def refresh_findings(scatter: Scatter, vessels: pd.DataFrame, strata: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The findings in the models vessel_measures and stratum_measures."""
    series = strata.groupby(["coast", "season"])
    return {
        "fleet": pd.DataFrame([vars(found) for found in scatter.of_fleet(vessels)]),
        "surveys": pd.DataFrame(
            [
                vars(found) | {"coast": coast, "season": season}
                for (coast, season), own in series
                for found in scatter.of_survey(own, len(series))
            ]
        ),
    }
