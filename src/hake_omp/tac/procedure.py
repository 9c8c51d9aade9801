"""A management procedure, as its seeds describe it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.errors import UserError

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

    def years_used(self, rule: SeriesRule, tac_year: int) -> set[int]:
        """The years of a series that this TAC looks at."""
        level = [*rule.window(tac_year, rule.level_years), *rule.reference_years] if self.uses_level else []
        return {*rule.window(tac_year), *level}

    def parameter(self, name: str, tac_year: int, species: str | None = None) -> float:
        """A tuning parameter for this TAC year: linear between its corners, and constant outside them."""
        schedule = self.schedules.get((name, species)) or self.schedules.get((name, None))
        if schedule is None:
            raise NoTacError(f"tuning_parameters has no {name} for {self.name}{f', {species}' if species else ''}.")
        lag = self.parameter_lag_years if self.schedule_year == "current" else 0
        return float(np.interp(tac_year - lag, *schedule))


def load_procedure(name: str, procedures: pd.DataFrame, series: pd.DataFrame, parameters: pd.DataFrame) -> Procedure:
    """One procedure, from the seeds procedures, series_weights and tuning_parameters."""

    def rows(seed: pd.DataFrame) -> list[dict[str, Any]]:
        own = seed[seed.procedure == name].convert_dtypes()
        return own.astype(object).where(own.notna(), None).to_dict("records")

    (row,) = rows(procedures)
    return procedure_from_row(row | {"series": rows(series), "parameters": rows(parameters)})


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
