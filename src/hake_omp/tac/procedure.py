"""A management procedure, as its seeds describe it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.errors import UserError

SPECIES = ("paradoxus", "capensis")
FIXED_TAC = "fixed_tac_t"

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
    """A row of the procedures seed, with its series and its tuning parameters.

    `schedules` maps a parameter and species (None for both) to its corner years and values.
    """

    name: str
    earliest_tac_year: int | None
    parameter_lag_years: int
    catch_share_lag_years: int
    zero_trend_is_up: bool
    uses_level: bool
    min_slope_points: int
    max_missing_estimates: int
    review_missed_years: int
    series: tuple[SeriesRule, ...]
    schedules: dict[tuple[str, str | None], tuple[list[int], list[float]]]
    schedule_year: str = "current"
    needs_every_cpue_year: bool = True

    @property
    def species(self) -> list[str]:
        """The species that have series."""
        return list(dict.fromkeys(rule.species for rule in self.series))

    def needs_slope(self, species: str, tac_year: int) -> bool:
        """Whether the species' trend can move this TAC."""
        responds = any(self.parameter(name, tac_year, species) for name in ("lambda_up", "lambda_down"))
        return responds and self.trend_weight(species, tac_year) > 0

    def needs_level(self, species: str, tac_year: int) -> bool:
        """Whether the species' level can move this TAC, through its catch or through the limit on decreases."""
        if self.trend_weight(species, tac_year) < 1 and any(
            self.parameter(n, tac_year, species) for n in ("b_t", "c_t")
        ):
            return True
        return self.has_sliding_limit(tac_year)

    def has_sliding_limit(self, tac_year: int) -> bool:
        """Whether the largest decrease depends on the level."""
        when_low = self.optional("max_decrease_when_low", tac_year) if self.uses_level else None
        return when_low not in (None, self.parameter("max_decrease", tac_year))

    def trend_weight(self, species: str, tac_year: int) -> float:
        """w, which is 1 in a rule with no level term."""
        return self.parameter("w", tac_year, species) if self.uses_level else 1.0

    def recent_years(self, rule: SeriesRule, tac_year: int) -> range:
        """The longer of the series' windows that this TAC needs."""
        slope = rule.slope_years if self.needs_slope(rule.species, tac_year) else 0
        level = (rule.level_years or 0) if self.needs_level(rule.species, tac_year) else 0
        return rule.window(tac_year, max(slope, level)) if slope or level else range(0)

    def years_used(self, rule: SeriesRule, tac_year: int) -> set[int]:
        """The years of a series that this TAC looks at."""
        reference = rule.reference_years if self.needs_level(rule.species, tac_year) else ()
        return {*self.recent_years(rule, tac_year), *reference}

    def optional(self, name: str, tac_year: int, species: str | None = None) -> float | None:
        """A tuning parameter for this TAC year: linear between its corners, and constant outside them."""
        schedule = self.schedules.get((name, species)) or self.schedules.get((name, None))
        lag = self.parameter_lag_years if self.schedule_year == "current" else 0
        return None if schedule is None else float(np.interp(tac_year - lag, *schedule))

    def parameter(self, name: str, tac_year: int, species: str | None = None) -> float:
        """The same, for a parameter that the rule cannot do without."""
        value = self.optional(name, tac_year, species)
        if value is None:
            raise NoTacError(f"tuning_parameters has no {name} for {self.name}{f', {species}' if species else ''}.")
        return value

    def fixed_tac(self, tac_year: int) -> float | None:
        """The TAC that was agreed in advance for this very year, if one was."""
        return dict(zip(*self.schedules.get((FIXED_TAC, None), ([], [])), strict=True)).get(tac_year)


def seed_row(name: str, procedures: pd.DataFrame, series: pd.DataFrame, parameters: pd.DataFrame) -> dict[str, Any]:
    """One procedure's row of the seed procedures, with its rows of series_weights and tuning_parameters as lists."""

    def rows(seed: pd.DataFrame) -> list[dict[str, Any]]:
        own = seed[seed.procedure == name].convert_dtypes()
        return own.astype(object).where(own.notna(), None).to_dict("records")

    (row,) = rows(procedures)
    return row | {"series": rows(series), "parameters": rows(parameters)}


def load_procedure(name: str, procedures: pd.DataFrame, series: pd.DataFrame, parameters: pd.DataFrame) -> Procedure:
    """One procedure, from those three seeds."""
    return procedure_from_row(seed_row(name, procedures, series, parameters))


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
    """From a row of the procedures seed, with its `series` and `parameters` as lists of rows."""
    schedules: dict[tuple[str, str | None], tuple[list[int], list[float]]] = {}
    for corner in sorted(row["parameters"], key=lambda corner: corner["year"] or 0):
        years, values = schedules.setdefault((corner["parameter"], corner["species"]), ([], []))
        years.append(corner["year"] or 0)
        values.append(corner["value"])
    rules = tuple(SeriesRule(**{field: rule[field] for field in SeriesRule.__annotations__}) for rule in row["series"])
    settings = {field: row[field] for field in Procedure.__annotations__ if field in row}
    return Procedure(**settings | {"name": row["procedure"], "series": rules, "schedules": schedules})
