"""The keys of the model file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Annotated, Any, Literal, NoReturn

import pandas as pd
from pydantic import AfterValidator, Field

from hake_omp.any_fishery.verdicts import ACCEPT_WANTED
from hake_omp.calculation.settings import CHOICES
from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.families import FAMILIES
from hake_omp.lib.reader.options import DATE_ORDERS, DECIMAL_MARKS
from hake_omp.lib.reader.yaml_entries import Number, Switch, Whole, as_number
from hake_omp.report.disclosure import MIN_VESSELS

YEAR, MONTH, RATE, SIZE = "year", "month", "cpue", "size"
# The columns that the fit reads, whatever the data call them.
CATCH, EFFORT = "catch in the fit", "effort in the fit"
KM = ("x in the fit", "y in the fit")
Name = Annotated[str, Field(pattern=r"\S")]
Count = Annotated[Whole, Field(ge=1)]
Amount = Annotated[Number, Field(ge=0)]
Family = Annotated[str, Field(pattern=f"^({'|'.join(FAMILIES)})$")]
Stratum = Annotated[dict[Any, Any], AfterValidator(lambda one: one | {SIZE: as_number(one.get(SIZE))})]


def is_number(value: object) -> bool:
    """Whether it is finite, and not negative."""
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value < float("inf")


def _key(default: Any, wanted: str, **limits: Any) -> Any:
    """A key of the file. Its value must be of the field's type, and within the limits. `wanted` says so in words."""
    return field(default_factory=lambda: default, metadata={"wanted": wanted, "limits": Field(**limits)})


def _choice(*choices: str) -> Any:
    return _key(choices[0], f"one of {', '.join(choices)}", pattern=f"^({'|'.join(choices)})$")


_COLUMN, _LIST, _SWITCH = "the name of a column", "a list, such as [a, b]", "true or false"


@dataclass(frozen=True)
class ModelFile:
    """One field per key; docs/other_fisheries/standardise.md explains them.

    `where` is the file's name and `lines` has each key's line, for messages. Its paths are relative to `folder`.
    `is_family_chosen` says that the file names its family, or has a key that only the lognormal takes.
    """

    where: str
    catch: Name = _key(None, _COLUMN)
    effort: Name = _key(None, _COLUMN)
    cpue: Name | None = _key(None, _COLUMN)
    year: Name | None = _key(None, _COLUMN)
    date: Name | None = _key(None, _COLUMN)
    vessel: Name | None = _key(None, _COLUMN)
    factors: list[Name] = _key((), _LIST)
    bins: dict[Name, Annotated[Number, Field(gt=0)]] = _key({}, "a width for each column, such as {depth_m: 25}")
    covariates: list[Name] = _key((), _LIST)
    interactions: list[Name] = _key((), _LIST)
    random: list[Name] = _key((), _LIST)
    method: Literal["reml", "ml"] | None = _key(None, "reml or ml")
    spatial: dict[str, Any] = _key({}, "a mapping, such as {x: X, y: Y, cutoff_km: 10, grid: grid.csv}", min_length=1)
    standard: dict[str, Any] = _key({}, "a value for each column, such as {month: 4}")
    strata: list[Stratum] = _key((), "a list, such as [{zone: 1, size: 120}]")
    family: str = _choice(*FAMILIES)
    presence_terms: list[Name] = _key((), _LIST)
    delta_fraction: Amount = _key(0.0, "a number of 0 or more")
    drop_zeros: Switch = _key(False, _SWITCH)
    weight_by_effort: Switch = _key(False, _SWITCH)
    empty_stratum: str = _choice(*CHOICES["empty_stratum"])
    max_reject_share: Amount = _key(0.0, "a number from 0 to 1", le=1)
    date_order: str = _choice(*DATE_ORDERS)
    decimal_mark: str = _choice(*DECIMAL_MARKS)
    simulated: Switch = _key(False, _SWITCH)
    derive: dict[Name, Name | int | float] = _key(
        {}, "a SQL expression for each new column, such as {log_depth: ln(depth_m)}. Quote one that has a comma"
    )
    filter: Name | list[Name] = _key((), "a SQL condition, such as depth_m < 500")
    blank_catch: str = _choice("reject", "zero")
    missing_values: list[str | int | float] = _key((), "a list, such as [-999, ND]")
    year_starts: Count = _key(1, "a month, from 1 to 12", le=12)
    splines: dict[Name, Annotated[Count, Field(le=30)]] = _key(
        {}, "the degrees of freedom for each column, from 1 to 30, such as {depth_m: 4}"
    )
    core_vessels: dict[Literal["min_years", "min_rows"], Count] = _key(
        {}, "min_years, min_rows or both, such as {min_years: 3, min_rows: 10}"
    )
    min_vessels: Count = _key(MIN_VESSELS, "a whole number of 1 or more")
    tweedie_power: Number | None = _key(None, "a number between 1 and 2", gt=1, lt=2)
    compare: list[Family] = _key((), f"a list of some of {', '.join(FAMILIES)}")
    accept: dict[Name, Name] = _key({}, ACCEPT_WANTED)
    lines: Mapping[str, int] = field(default_factory=dict, compare=False)
    folder: Path = Path()
    is_family_chosen: bool = False

    @property
    def filters(self) -> list[str]:
        """The key filter, as a list."""
        return [self.filter] if isinstance(self.filter, str) else list(self.filter)

    @property
    def position(self) -> list[str]:
        """The columns of x and y, or of longitude and latitude. Empty if the model is not spatial."""
        return [self.spatial[key] for key in ("x", "y", "longitude", "latitude") if key in self.spatial]

    @property
    def cutoff_km(self) -> float | None:
        """The spacing of the meshes that are built. None for a model that gives its own mesh, or is not spatial."""
        return as_number(self.spatial.get("cutoff_km"))

    @property
    def catch_column(self) -> str:
        """The column of catches or, where there is no effort, of catch rates."""
        return self.cpue or self.catch

    @property
    def interpolates(self) -> bool:
        """Whether an empty stratum is filled from the years on either side."""
        return self.empty_stratum == "interpolate"

    def year_and_month(self, dates: pd.Series) -> dict[str, pd.Series]:
        """A year that does not start in January is named for its start."""
        return {YEAR: dates.dt.year - (dates.dt.month < self.year_starts), MONTH: dates.dt.month}

    def fail(self, key: str, problem: str) -> NoReturn:
        """Report a mistake under its key."""
        line = self.lines.get(key.partition(":")[0])
        raise UserError(f"{self.where}{f', line {line}' if line else ''}: {key}: {problem}")

    @property
    def all_factors(self) -> list[str]:
        """The factors besides year, with the binned columns and those of the random terms."""
        return list(
            dict.fromkeys([*self._listed_factors, *(f for parts in self.random_parts for f in parts if f != YEAR)])
        )

    @property
    def _listed_factors(self) -> list[str]:
        return [*(name for name in self.factors if name not in (YEAR, self.year)), *self.bins]

    def parts_of(self, term: str) -> list[str]:
        """An interaction's parts, with the year column called year."""
        return [YEAR if part.strip() == self.year else part.strip() for part in term.split(":")]

    @property
    def random_parts(self) -> list[list[str]]:
        """Each random term's factors. Single factors come before interactions."""
        return sorted(map(self.parts_of, self.random), key=len)

    @property
    def random_terms(self) -> tuple[str, ...]:
        """The random terms, in the order in which they are added."""
        return tuple(map(":".join, self.random_parts))

    def _is_random(self, parts: list[str]) -> bool:
        return sorted(parts) in map(sorted, self.random_parts)

    @property
    def covariate_columns(self) -> list[str]:
        """The covariates, without their powers."""
        return list(dict.fromkeys([*(name.partition("^")[0] for name in self.covariates), *self.splines]))

    @property
    def interaction_parts(self) -> list[list[str]]:
        """Each fixed interaction's parts."""
        return [parts for parts in map(self.parts_of, self.interactions) if not self._is_random(parts)]

    @property
    def terms(self) -> tuple[str, ...]:
        """Every fixed term, in the order in which it is added. A term that is also listed under random is random."""
        factors = [name for name in self._listed_factors if not self._is_random([name])]
        named = [YEAR, *factors, *self.covariates, *self.splines, *map(":".join, self.interaction_parts)]
        return tuple(dict.fromkeys(named))

    def expanded(self, terms: Iterable[str]) -> tuple[str, ...]:
        """The terms as the engine takes them, with one for each function of a spline's basis."""
        bases = {name: [f"{name}^s{k}" for k in range(1, freedom + 1)] for name, freedom in self.splines.items()}
        return tuple(
            ":".join(parts) for term in terms for parts in product(*(bases.get(p, [p]) for p in term.split(":")))
        )

    @property
    def stratum_factors(self) -> list[str]:
        """The factors that the index is summed over."""
        return [name for name in self.strata[0] if name != SIZE] if self.strata else []
