"""The model file. Every mistake in it gets a message that names the key."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, NoReturn

import yaml

from hake_omp.errors import UserError, did_you_mean
from hake_omp.glm.families import FAMILIES
from hake_omp.inputs.options import DATE_ORDERS, DECIMAL_MARKS
from hake_omp.inputs.schema import fold
from hake_omp.inputs.tables import RESERVED_COLUMNS
from hake_omp.settings import CHOICES

YEAR, MONTH, RATE, SIZE = "year", "month", "cpue", "size"
# Names that the index's own tables use.
_NO_FACTOR = (RATE, "weight", "value", "group")


def _is_name(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip())


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value < float("inf")


def _key(default: Any, wanted: str, is_valid: Callable[[Any], bool]) -> Any:
    return field(default_factory=lambda: default, metadata={"wanted": wanted, "is_valid": is_valid})


def _column() -> Any:
    return _key(None, "the name of a column", _is_name)


def _names() -> Any:
    return _key((), "a list, such as [a, b]", lambda v: isinstance(v, list) and all(map(_is_name, v)))


def _switch() -> Any:
    return _key(False, "true or false", lambda v: isinstance(v, bool))


def _choice(choices: tuple[str, ...]) -> Any:
    return _key(choices[0], f"one of {', '.join(choices)}", lambda v: v in choices)


@dataclass(frozen=True)
class ModelFile:
    """One field per key; docs/standardise.md explains them. `where` is the file's name, for messages."""

    where: str
    catch: str = _column()
    effort: str = _column()
    year: str | None = _column()
    date: str | None = _column()
    vessel: str | None = _column()
    factors: list[str] = _names()
    bins: dict[str, float] = _key(
        {},
        "a width for each column, such as {depth_m: 25}",
        lambda v: isinstance(v, dict) and all(_is_name(k) and _is_number(w) and w for k, w in v.items()),
    )
    covariates: list[str] = _names()
    interactions: list[str] = _names()
    standard: dict[str, object] = _key({}, "a value for each column, such as {month: 4}", lambda v: isinstance(v, dict))
    strata: list[dict[str, Any]] = _key(
        (),
        "a list, such as [{zone: 1, size: 120}]",
        lambda v: isinstance(v, list) and all(isinstance(s, dict) for s in v),
    )
    family: str = _choice(FAMILIES)
    presence_terms: list[str] = _names()
    delta_fraction: float = _key(0.0, "a number of 0 or more", _is_number)
    drop_zeros: bool = _switch()
    weight_by_effort: bool = _switch()
    empty_stratum: str = _choice(CHOICES["empty_stratum"])
    max_reject_share: float = _key(0.0, "a number from 0 to 1", lambda v: _is_number(v) and v <= 1)
    date_order: str = _choice(DATE_ORDERS)
    decimal_mark: str = _choice(DECIMAL_MARKS)
    simulated: bool = _switch()

    def fail(self, key: str, problem: str) -> NoReturn:
        """Report a mistake under its key."""
        raise UserError(f"{self.where}: {key}: {problem}")

    @property
    def all_factors(self) -> list[str]:
        """The factors besides year, binned columns included."""
        return list(dict.fromkeys([*(name for name in self.factors if name not in (YEAR, self.year)), *self.bins]))

    @property
    def covariate_columns(self) -> list[str]:
        """The covariates, without their powers."""
        return list(dict.fromkeys(name.partition("^")[0] for name in self.covariates))

    @property
    def interaction_parts(self) -> list[list[str]]:
        """Each interaction's parts, with the year column called year."""
        return [
            [YEAR if part.strip() == self.year else part.strip() for part in term.split(":")]
            for term in self.interactions
        ]

    @property
    def terms(self) -> tuple[str, ...]:
        """Every term, in the order in which it is added."""
        return tuple(dict.fromkeys([YEAR, *self.all_factors, *self.covariates, *map(":".join, self.interaction_parts)]))

    @property
    def stratum_factors(self) -> list[str]:
        """The factors that the index is summed over."""
        return [name for name in self.strata[0] if name != SIZE] if self.strata else []


class _StrictLoader(yaml.SafeLoader):
    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        """YAML would keep the last of two like keys, and say nothing."""
        names = [key.value for key, _ in node.value]
        for place, (key, _) in enumerate(node.value):
            if key.value in names[:place]:
                raise yaml.MarkedYAMLError(problem=f"{key.value}: is given twice", problem_mark=key.start_mark)
        return super().construct_mapping(node, deep)


def read_model(model: Path | Mapping[str, Any]) -> ModelFile:
    """From a YAML file, or from the same keys as a mapping."""
    where, entries = (model.name, _parse(model)) if isinstance(model, Path) else ("the model", model)
    if not isinstance(entries, Mapping):
        raise UserError(f"{where} must hold keys and values, such as `catch: catch_kg`.")
    keys = {key.name: key.metadata for key in fields(ModelFile) if key.metadata}
    for name, value in entries.items():
        if name not in keys:
            raise UserError(
                f"{where}: {name}: there is no such key.{did_you_mean(str(name), keys)} "
                f"The keys are: {', '.join(keys)}."
            )
        if not keys[name]["is_valid"](value):
            raise UserError(f"{where}: {name}: must be {keys[name]['wanted']}, not {value!r}.")
    parsed = ModelFile(where, **entries)
    for check in (_check_columns, _check_terms, _check_strata, _check_family):
        check(parsed)
    return parsed


def _parse(path: Path) -> object:
    try:
        return yaml.load(path.read_bytes(), Loader=_StrictLoader)
    except OSError as error:
        raise UserError(f"{path} cannot be read: {error.strerror}.") from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else "?"
        raise UserError(f"{path.name}, line {line}: {error.problem}.") from None
    except yaml.YAMLError:
        raise UserError(f"{path.name} cannot be read. Save it as UTF-8.") from None


def _check_columns(model: ModelFile) -> None:
    for key in ("catch", "effort"):
        if getattr(model, key) is None:
            model.fail(key, "is required. Give the name of its column.")
    if bool(model.year) == bool(model.date):
        model.fail("year", "give either year or date, as the name of a column.")
    roles = {
        "catch": [model.catch],
        "year" if model.year else "date": [model.year or model.date or ""],
        "factors": [name for name in model.all_factors if name not in model.bins],
        "bins": list(model.bins),
        "covariates": model.covariate_columns,
    }
    taken: dict[str, str] = {}
    for key, names in roles.items():
        for name in names:
            is_term = key in ("factors", "bins", "covariates")
            if name in RESERVED_COLUMNS or (is_term and (name in (*_NO_FACTOR, YEAR) or ":" in name or "^" in name)):
                model.fail(key, f"a column cannot be called {name} here. Rename it in the data.")
            if taken.setdefault(fold(name), key) != key:
                model.fail(key, f"{name} is already used under {taken[fold(name)]}.")
    # Effort can also be binned or a covariate.
    if taken.get(fold(model.effort), "bins") not in ("bins", "covariates"):
        model.fail("effort", f"{model.effort} is already used under {taken[fold(model.effort)]}.")
    if model.vessel and model.vessel not in model.all_factors:
        model.fail(
            "vessel", f"{model.vessel} is not one of the factors.{did_you_mean(model.vessel, model.all_factors)}"
        )


def _check_terms(model: ModelFile) -> None:
    for term in model.covariates:
        if "^" in term and not term.partition("^")[2].isdecimal():
            model.fail("covariates", f"{term} cannot be read. Write a square as x^2.")
    known = [YEAR, *model.all_factors, *model.covariates]
    for term, parts in zip(model.interactions, model.interaction_parts, strict=True):
        if len(set(parts)) < 2:
            model.fail("interactions", f"{term} must join two or more terms, as in year:zone.")
        for part in parts:
            if part not in known:
                model.fail("interactions", f"{part} is not a factor or covariate.{did_you_mean(part, known)}")
            if YEAR in parts and part in model.all_factors and part not in (*model.stratum_factors, *model.standard):
                model.fail("strata", f"must give the size of each {part}, because {term} gives each its own trend.")
    held = [name for name in [*model.all_factors, *model.covariate_columns] if name not in model.stratum_factors]
    for name in model.standard:
        if name not in held:
            model.fail(
                "standard",
                f"{name} is not a factor or covariate that can be held fixed.{did_you_mean(str(name), held)}",
            )


def _check_strata(model: ModelFile) -> None:
    for name in model.stratum_factors:
        if name not in model.all_factors:
            model.fail(
                "strata", f"{name} is not one of the factors.{did_you_mean(str(name), [*model.all_factors, SIZE])}"
            )
    for number, stratum in enumerate(model.strata, start=1):
        if set(stratum) != {*model.stratum_factors, SIZE} or not (_is_number(stratum[SIZE]) and stratum[SIZE]):
            model.fail("strata", f"entry {number} needs {' and '.join([*model.stratum_factors, 'a size above zero'])}.")


def _check_family(model: ModelFile) -> None:
    if model.presence_terms and model.family != "delta_lognormal":
        model.fail("presence_terms", f"applies only to the delta_lognormal family, not to {model.family}.")
    for term in model.presence_terms:
        if term not in model.terms:
            model.fail("presence_terms", f"{term} is not a term of the model.{did_you_mean(term, model.terms)}")
    for key in ("delta_fraction", "weight_by_effort"):
        if getattr(model, key) and model.family != "lognormal":
            model.fail(key, f"applies only to the lognormal family, not to {model.family}.")
