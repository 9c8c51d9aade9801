"""The settings of a build: dbt vars, checked before any work starts."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, TypeAdapter, ValidationError
from pydantic.dataclasses import dataclass

from hake_omp.lib.dbt_files.project import read_seed, read_yaml
from hake_omp.lib.errors import UserError, did_you_mean
from hake_omp.lib.reader.options import DATE_ORDERS, DECIMAL_MARKS, ReadOptions
from hake_omp.lib.reader.yaml_entries import Number, Switch, Whole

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
_Text = Annotated[str, BeforeValidator(str)]
_OneLine = Annotated[str | None, BeforeValidator(lambda value: " ".join(str(value).split()) or None)]


def _choice(name: str) -> Any:
    return Field(pattern=f"^({'|'.join(CHOICES[name])})$", description=f"The choices are: {', '.join(CHOICES[name])}.")


def _between(low: float, high: float, kind: str = "number") -> Any:
    return Field(ge=low, le=high, description=f"Give a {kind} from {low} to {high}.")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """One field per var of dbt_project.yml, which holds the defaults. A description is said of a wrong value."""

    procedure: _Text | None
    tac_year: Whole | None = _between(1950, 2100, "whole year")
    quantile_source: str = _choice("quantile_source")
    coast_boundary: str = _choice("coast_boundary")
    schedule_year: str = _choice("schedule_year")
    empty_stratum: str = _choice("empty_stratum")
    single_haul_variance: str = _choice("single_haul_variance")
    glm_engine: str = _choice("glm_engine")
    date_order: str = _choice("date_order")
    decimal_mark: str = _choice("decimal_mark")
    max_reject_share: Number = _between(0, 1)
    accepted_checks: list[str] = Field()
    label: _OneLine | None = Field()
    archive: Switch = Field(description="The choices are: true, false.")
    demo_size: Number = _between(0.02, 10)
    memory_limit: str = Field(pattern=r"(?i)^\d+(\.\d+)? ?[MGT]i?B$", description="Give a size such as 800MB or 4GB.")
    trial_runs: Whole = _between(20, 50_000, "whole number")
    trial_seed: Whole = _between(0, 2**31 - 1, "whole number")
    bounds_coverage: Number = _between(0.5, 0.999)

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
    values["accepted_checks"] = _check_names(values["accepted_checks"], project)
    try:
        return Settings(**values)
    except ValidationError as error:
        name = str(error.errors()[0]["loc"][0])
        wanted = TypeAdapter(Settings).json_schema()["properties"][name]["description"]
        raise UserError(f"{name} cannot be {values[name]!r}. {wanted}") from None


def of_the_method(settings: Mapping[str, object]) -> dict[str, object]:
    """Those of a run's settings that a calculation from its loaded inputs needs."""
    return {name: settings[name] for name in (*CHOICES, "accepted_checks", "memory_limit")}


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
