"""The settings of a build: dbt vars, checked before any work starts."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from hake_omp.lib.dbt_files.project import read_seed, read_yaml
from hake_omp.lib.errors import UserError, did_you_mean
from hake_omp.lib.reader.options import DATE_ORDERS, DECIMAL_MARKS, ReadOptions
from hake_omp.lib.reader.yaml_entries import as_switch

CHOICES = {
    "quantile_source": ("published", "computed"),
    "coast_boundary": ("browns_bank", "division"),
    "schedule_year": ("current", "tac"),
    "empty_stratum": ("leave_empty", "interpolate"),
    "single_haul_variance": ("biomass", "omit"),
    "glm_engine": ("sparse", "statsmodels"),
    "date_order": DATE_ORDERS,
    "decimal_mark": DECIMAL_MARKS,
}
RANGES: dict[str, tuple[float, float]] = {"tac_year": (1950, 2100), "max_reject_share": (0, 1), "demo_size": (0.02, 10)}
RANGES |= {"trial_runs": (20, 50_000), "trial_seed": (0, 2**31 - 1), "bounds_coverage": (0.5, 0.999)}


@dataclass(frozen=True)
class Settings:
    """One field per var of dbt_project.yml, which holds the defaults."""

    procedure: str | None
    tac_year: int | None
    quantile_source: str
    coast_boundary: str
    schedule_year: str
    empty_stratum: str
    single_haul_variance: str
    glm_engine: str
    date_order: str
    decimal_mark: str
    max_reject_share: float
    accepted_checks: list[str]
    label: str | None
    archive: bool
    demo_size: float
    memory_limit: str
    trial_runs: int
    trial_seed: int
    bounds_coverage: float

    @property
    def read_options(self) -> ReadOptions:
        """The settings that the reader takes."""
        return ReadOptions(self.date_order, self.decimal_mark, self.max_reject_share)


def load_settings(project: Path, overrides: Mapping[str, object]) -> Settings:
    """The project's defaults with the overrides applied. Any unknown name or value is an error."""
    values = read_yaml(project / "dbt_project.yml")["vars"]
    for name in overrides:
        if name not in values:
            raise UserError(
                f"There is no setting called {name}.{did_you_mean(str(name), values)} "
                f"The settings are: {', '.join(values)}."
            )
    values |= overrides

    values["procedure"] = None if values["procedure"] is None else str(values["procedure"])
    for name, choices in CHOICES.items():
        if values[name] not in choices:
            raise UserError(f"{name} cannot be {values[name]!r}. The choices are: {', '.join(choices)}.")
    for name in ("max_reject_share", "demo_size", "bounds_coverage"):
        values[name] = _number(name, values[name])
    for name in ("trial_runs", "trial_seed", "tac_year"):
        if name == "tac_year" and values[name] is None:
            continue
        number = _number(name, values[name])
        if not number.is_integer():
            raise UserError(f"{name} cannot be {number}. Give a whole {'year' if name == 'tac_year' else 'number'}.")
        values[name] = int(number)
    if not re.fullmatch(r"\d+(\.\d+)? ?[MGT]i?B", str(values["memory_limit"]), re.IGNORECASE):
        raise UserError(f"memory_limit cannot be {values['memory_limit']!r}. Give a size such as 800MB or 4GB.")
    values["label"] = None if values["label"] is None else " ".join(str(values["label"]).split()) or None
    values["archive"] = _switch("archive", values["archive"])
    values["accepted_checks"] = _check_names(values["accepted_checks"], project)
    return Settings(**values)


def of_the_method(settings: Mapping[str, object]) -> dict[str, object]:
    """Those of a run's settings that a calculation from its loaded inputs needs. An old run lacks some."""
    return {name: settings[name] for name in (*CHOICES, "accepted_checks", "memory_limit") if name in settings}


def _check_names(value: object, project: Path) -> list[str]:
    names = [str(name) for name in value] if isinstance(value, list) else re.findall(r"[^\s,]+", str(value or ""))
    known = read_seed("quality_checks", project).check_name
    for name in names:
        if name.partition(":")[0] not in set(known):
            raise UserError(
                f"accepted_checks cannot hold {name!r}.{did_you_mean(name.partition(':')[0], known)} Give a finding as "
                f"the build names it, or a whole check. The choices are: {', '.join(known)}."
            )
    return names


def _switch(name: str, value: object) -> bool:
    switch = as_switch(value)
    if not isinstance(switch, bool):
        raise UserError(f"{name} cannot be {value!r}. The choices are: true, false.")
    return switch


def _number(name: str, value: object) -> float:
    low, high = RANGES[name]
    try:
        number = float(str(value))
    except ValueError:
        number = float("nan")
    if not low <= number <= high:
        raise UserError(f"{name} cannot be {value!r}. Give a number from {low} to {high}.")
    return number
