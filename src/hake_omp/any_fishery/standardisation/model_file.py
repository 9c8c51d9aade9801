"""The keys of the model file."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any, NoReturn

import pandas as pd

from hake_omp.any_fishery.verdicts import ACCEPT_WANTED, is_acceptances
from hake_omp.calculation.settings import CHOICES
from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.families import FAMILIES
from hake_omp.lib.reader.options import DATE_ORDERS, DECIMAL_MARKS
from hake_omp.lib.reader.yaml_entries import as_number, as_switch
from hake_omp.report.disclosure import MIN_VESSELS

YEAR, MONTH, RATE, SIZE = "year", "month", "cpue", "size"


def _is_name(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip())


def is_number(value: object) -> bool:
    """Whether it is finite, and not negative."""
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value < float("inf")


def _is_whole(value: Any, most: float = float("inf")) -> bool:
    return is_number(value) and isinstance(value, int) and 1 <= value <= most


def _numbers(value: Any) -> Any:
    return {name: as_number(one) for name, one in value.items()} if isinstance(value, dict) else value


def _sizes(strata: Any) -> Any:
    if not isinstance(strata, list):
        return strata
    return [one | {SIZE: as_number(one[SIZE])} if isinstance(one, dict) and SIZE in one else one for one in strata]


def _key(default: Any, wanted: str, is_valid: Callable[[Any], bool], read: Callable[[Any], Any] = lambda v: v) -> Any:
    """A file gives every value as the text typed. `read` makes numbers or switches of those that must be."""
    return field(default_factory=lambda: default, metadata={"wanted": wanted, "is_valid": is_valid, "read": read})


def _column() -> Any:
    return _key(None, "the name of a column", _is_name)


def _names() -> Any:
    return _key((), "a list, such as [a, b]", lambda v: isinstance(v, list) and all(map(_is_name, v)))


def _switch() -> Any:
    return _key(False, "true or false", lambda v: isinstance(v, bool), as_switch)


def _choice(choices: tuple[str, ...]) -> Any:
    return _key(choices[0], f"one of {', '.join(choices)}", lambda v: v in choices)


@dataclass(frozen=True)
class ModelFile:
    """One field per key; docs/other_fisheries/standardise.md explains them.

    `where` is the file's name and `lines` has each key's line, for messages. Its paths are relative to `folder`.
    `is_family_chosen` says that the file names its family, or has a key that only the lognormal takes.
    """

    where: str
    catch: str = _column()
    effort: str = _column()
    cpue: str | None = _column()
    year: str | None = _column()
    date: str | None = _column()
    vessel: str | None = _column()
    factors: list[str] = _names()
    bins: dict[str, float] = _key(
        {},
        "a width for each column, such as {depth_m: 25}",
        lambda v: isinstance(v, dict) and all(_is_name(k) and is_number(w) and w for k, w in v.items()),
        _numbers,
    )
    covariates: list[str] = _names()
    interactions: list[str] = _names()
    random: list[str] = _names()
    method: str | None = _key(None, "reml or ml", lambda v: v in ("reml", "ml"))
    spatial: dict[str, Any] = _key(
        {}, "a mapping, such as {x: X, y: Y, cutoff_km: 10, grid: grid.csv}", lambda v: isinstance(v, dict) and bool(v)
    )
    standard: dict[str, object] = _key({}, "a value for each column, such as {month: 4}", lambda v: isinstance(v, dict))
    strata: list[dict[str, Any]] = _key(
        (),
        "a list, such as [{zone: 1, size: 120}]",
        lambda v: isinstance(v, list) and all(isinstance(s, dict) for s in v),
        _sizes,
    )
    family: str = _choice(FAMILIES)
    presence_terms: list[str] = _names()
    delta_fraction: float = _key(0.0, "a number of 0 or more", is_number, as_number)
    drop_zeros: bool = _switch()
    weight_by_effort: bool = _switch()
    empty_stratum: str = _choice(CHOICES["empty_stratum"])
    max_reject_share: float = _key(0.0, "a number from 0 to 1", lambda v: is_number(v) and v <= 1, as_number)
    date_order: str = _choice(DATE_ORDERS)
    decimal_mark: str = _choice(DECIMAL_MARKS)
    simulated: bool = _switch()
    derive: dict[str, str] = _key(
        {},
        "a SQL expression for each new column, such as {log_depth: ln(depth_m)}. Quote one that has a comma",
        lambda v: isinstance(v, dict) and all(_is_name(k) and (_is_name(e) or is_number(e)) for k, e in v.items()),
    )
    filter: str | list[str] = _key(
        (),
        "a SQL condition, such as depth_m < 500",
        lambda v: _is_name(v) or (isinstance(v, list) and all(map(_is_name, v))),
    )
    blank_catch: str = _choice(("reject", "zero"))
    missing_values: list[object] = _key(
        (),
        "a list, such as [-999, ND]",
        lambda v: isinstance(v, list) and all(isinstance(x, str | int | float) and not isinstance(x, bool) for x in v),
    )
    year_starts: int = _key(1, "a month, from 1 to 12", lambda v: _is_whole(v, 12), as_number)
    splines: dict[str, int] = _key(
        {},
        "the degrees of freedom for each column, from 1 to 30, such as {depth_m: 4}",
        lambda v: isinstance(v, dict) and all(_is_name(k) and _is_whole(df, 30) for k, df in v.items()),
        _numbers,
    )
    core_vessels: dict[str, int] = _key(
        {},
        "min_years, min_rows or both, such as {min_years: 3, min_rows: 10}",
        lambda v: isinstance(v, dict) and all(k in ("min_years", "min_rows") and _is_whole(n) for k, n in v.items()),
        _numbers,
    )
    min_vessels: int = _key(MIN_VESSELS, "a whole number of 1 or more", _is_whole, as_number)
    tweedie_power: float | None = _key(
        None, "a number between 1 and 2", lambda v: is_number(v) and 1 < v < 2, as_number
    )
    compare: list[str] = _key(
        (), f"a list of some of {', '.join(FAMILIES)}", lambda v: isinstance(v, list) and all(x in FAMILIES for x in v)
    )
    accept: dict[str, str] = _key({}, ACCEPT_WANTED, is_acceptances)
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
