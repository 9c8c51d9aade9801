"""A management procedure, as its seeds describe it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.calculation.tac.hake_formula import HakeFormula, TermRule
from hake_omp.calculation.tac.names import FIXED_TAC, GIVEN, PREVIOUS_TAC, key_of
from hake_omp.calculation.tac.names import SPECIES as SPECIES
from hake_omp.lib.dbt_files.bundle import records
from hake_omp.lib.errors import UserError
from hake_omp.lib.formula.evaluation import Evaluation
from hake_omp.lib.formula.syntax import YEAR

SEEDS = ("procedures", "series_weights", "tuning_parameters", "formula_terms")
DATA = (PREVIOUS_TAC, *(key_of(name, species) for species in SPECIES for name in GIVEN))
"""The keys of the formula's inputs that come from the data."""

SeriesKey = tuple[str, str, str, str | None]
"""Source, species, coast and season."""


class NoTacError(UserError):
    """The TAC cannot be computed. `problems` holds every reason."""

    def __init__(self, *problems: str) -> None:
        super().__init__(" ".join(problems))
        self.problems = problems


@dataclass(frozen=True)
class SeriesRule:
    """A row of the series_weights seed."""

    species: str
    series: str
    source: str
    coast: str
    season: str | None
    weight: float
    lag_years: int
    slope_years: int
    level_years: int | None
    first_reference_year: int | None
    last_reference_year: int | None

    @property
    def key(self) -> SeriesKey:
        """Which observations the series is made of."""
        return self.source, self.species, self.coast, self.season

    def window(self, tac_year: int, length: int | None = None) -> range:
        """The years of the slope, or of a window of another length that ends with them."""
        last = tac_year - self.lag_years
        return range(last - (length or self.slope_years) + 1, last + 1)

    @property
    def reference_years(self) -> range:
        """The years that the level is relative to."""
        if self.first_reference_year is None or self.last_reference_year is None:
            raise NoTacError(f"series_weights gives {self.species} {self.series} no reference years.")
        return range(self.first_reference_year, self.last_reference_year + 1)


@dataclass(frozen=True)
class Procedure:
    """A row of the procedures seed, with its series, its tuning parameters and its formula's terms.

    `schedules` maps a parameter and species (None for both) to its corner years and values.
    """

    name: str
    earliest_tac_year: int | None
    parameter_lag_years: int
    catch_share_lag_years: int
    min_slope_points: int
    max_missing_estimates: int
    review_missed_years: int
    series: tuple[SeriesRule, ...]
    schedules: dict[tuple[str, str | None], tuple[list[int], list[float]]]
    terms: tuple[TermRule, ...]
    schedule_year: str = "current"
    needs_every_cpue_year: bool = True

    @property
    def species(self) -> list[str]:
        """The species that have series."""
        return list(dict.fromkeys(rule.species for rule in self.series))

    @cached_property
    def rule(self) -> HakeFormula:
        """The formula, with its names resolved."""
        return _hake_formula(self.terms, frozenset(self.schedules))

    def inputs(self, tac_year: int) -> dict[str, float | None]:
        """What the formula is given that needs no data: the year, and the parameters except a fixed TAC."""
        values = {
            self.rule.key_of_parameter(name, species): self.optional(name, tac_year, species)
            for name in {name for name, _ in self.schedules} - {FIXED_TAC}
            for species in SPECIES
        }
        return values | {YEAR: tac_year}

    def without_data(self, tac_year: int) -> Evaluation:
        """The terms that have a value before any data are known."""
        return self._plan(tac_year)[0]

    def needs(self, tac_year: int) -> set[str]:
        """The keys of the terms, data and parameters that this year's TAC may need."""
        return self._plan(tac_year)[1]

    def _plan(self, tac_year: int) -> tuple[Evaluation, set[str]]:
        if tac_year not in self._plans:
            terms = Evaluation(self.rule.formula, self.inputs(tac_year))
            self._plans[tac_year] = terms, terms.needed([self.rule.result], DATA)
        return self._plans[tac_year]

    @cached_property
    def _plans(self) -> dict[int, tuple[Evaluation, set[str]]]:
        return {}

    def needs_slope(self, species: str, tac_year: int) -> bool:
        """Whether the species' trend can move this TAC."""
        return key_of("trend", species) in self.needs(tac_year)

    def needs_level(self, species: str, tac_year: int) -> bool:
        """Whether the species' level can move this TAC."""
        return key_of("level", species) in self.needs(tac_year)

    def has_sliding_limit(self, tac_year: int) -> bool:
        """Whether the largest decrease depends on the mean level."""
        return {"max_decrease", "mean_level"} <= self.needs(tac_year)

    def theta(self, species: str, tac_year: int) -> float:
        """The species' target level, as a multiple of the reference years' mean."""
        theta = self.without_data(tac_year).number(self.rule.key("theta", species))
        if theta is None or theta <= 0:
            raise NoTacError(f"The level of {species} needs a theta above 0, which must not depend on the data.")
        return theta

    def recent_years(self, rule: SeriesRule, tac_year: int) -> range:
        """The longer of the series' windows that this TAC needs."""
        slope = rule.slope_years if self.needs_slope(rule.species, tac_year) else 0
        level = (rule.level_years or 0) if self.needs_level(rule.species, tac_year) else 0
        return rule.window(tac_year, max(slope, level)) if slope or level else range(0)

    def years_used(self, rule: SeriesRule, tac_year: int) -> set[int]:
        """The years of a series that this TAC looks at."""
        reference = rule.reference_years if self.needs_level(rule.species, tac_year) else ()
        return {*self.recent_years(rule, tac_year), *reference}

    def schedules_read_in(self, tac_year: int) -> int:
        """The year at which the schedules are read for this TAC."""
        return tac_year - (self.parameter_lag_years if self.schedule_year == "current" else 0)

    def is_scheduled(self, name: str, species: str | None = None) -> bool:
        """Whether the parameter changes from year to year."""
        _, values = self._schedule(name, species)
        return name != FIXED_TAC and len(set(values)) > 1

    def _schedule(self, name: str, species: str | None) -> tuple[list[int], list[float]]:
        return self.schedules.get((name, species)) or self.schedules.get((name, None)) or ([], [])

    def optional(self, name: str, tac_year: int, species: str | None = None) -> float | None:
        """A tuning parameter for this TAC year: linear between its corners, and constant outside them."""
        years, values = self._schedule(name, species)
        return float(np.interp(self.schedules_read_in(tac_year), years, values)) if values else None

    def parameter(self, name: str, tac_year: int, species: str | None = None) -> float:
        """A tuning parameter for this TAC year. If there is none, there is no TAC."""
        value = self.optional(name, tac_year, species)
        if value is None:
            raise NoTacError(f"tuning_parameters has no {name} for {self.name}{f', {species}' if species else ''}.")
        return value

    def fixed_tac(self, tac_year: int) -> float | None:
        """The TAC that was agreed in advance for this very year, if one was."""
        return dict(zip(*self.schedules.get((FIXED_TAC, None), ([], [])), strict=True)).get(tac_year)


@lru_cache(maxsize=64)
def _hake_formula(terms: tuple[TermRule, ...], parameters: frozenset[tuple[str, str | None]]) -> HakeFormula:
    """Tuning tries one formula with many values of a parameter."""
    return HakeFormula(terms, parameters)


def seed_row(
    name: str, procedures: pd.DataFrame, series: pd.DataFrame, parameters: pd.DataFrame, terms: pd.DataFrame
) -> dict[str, Any]:
    """One procedure's row of the first of SEEDS, with its rows of the others as lists."""

    def rows(seed: pd.DataFrame) -> list[dict[str, Any]]:
        return records(seed[seed.procedure == name].convert_dtypes())

    (row,) = rows(procedures)
    return row | {"series": rows(series), "parameters": rows(parameters), "terms": rows(terms.assign(is_own=False))}


def load_procedure(name: str, *seeds: pd.DataFrame) -> Procedure:
    """One procedure, from the tables that SEEDS names."""
    return procedure_from_row(seed_row(name, *seeds))


YEAR_COLUMNS = {
    **dict.fromkeys(("source", "species", "coast", "season", "series"), "str"),
    "year": "int32",
    "is_recent": "bool",
}


def years_in_use(in_force: Mapping[str, Any]) -> pd.DataFrame:
    """The years of each series that the TAC of procedure_in_force rests on. None, if no TAC is asked for."""
    procedure, tac_year = procedure_from_row(in_force), in_force["tac_year"]
    rows = [
        (*rule.key, rule.series, year, year in procedure.recent_years(rule, tac_year))
        for rule in (procedure.series if in_force["is_tac_wanted"] and tac_year else ())
        for year in sorted(procedure.years_used(rule, tac_year))
    ]
    return pd.DataFrame(rows, columns=list(YEAR_COLUMNS)).astype(YEAR_COLUMNS)


def procedure_from_row(row: Mapping[str, Any]) -> Procedure:
    """From a row of the procedures seed, with its `series`, `parameters` and `terms` as lists of rows.

    `own_schedule_year`, the choice of the procedure's file, overrides the setting `schedule_year`.
    """
    schedules: dict[tuple[str, str | None], tuple[list[int], list[float]]] = {}
    for corner in sorted(row["parameters"], key=lambda corner: corner["year"] or 0):
        years, values = schedules.setdefault((corner["parameter"], corner["species"]), ([], []))
        years.append(corner["year"] or 0)
        values.append(corner["value"])
    rules = tuple(SeriesRule(**{field: rule[field] for field in SeriesRule.__annotations__}) for rule in row["series"])
    settings = {field: row[field] for field in Procedure.__annotations__ if field in row}
    if row.get("own_schedule_year"):
        settings["schedule_year"] = row["own_schedule_year"]
    terms = tuple(TermRule(**{field: term[field] for field in TermRule.__annotations__}) for term in row["terms"])
    return Procedure(**settings | {"name": row["procedure"], "series": rules, "schedules": schedules, "terms": terms})
