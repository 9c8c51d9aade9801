"""`calculate_tac`: the calculation from the indices onwards, on a user's data frames."""

import tempfile
import warnings
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

import pandas as pd

from hake_omp.calculation.findings import finding_lines
from hake_omp.calculation.given import Given
from hake_omp.calculation.in_memory import InMemory, exclusions_in
from hake_omp.calculation.procedures.procedure_file import GEAR_FACTORS
from hake_omp.calculation.recalculate import Tac, recalculate
from hake_omp.lib.errors import UserError, listing

_SURVEY_KEY = ["survey_id", "species", "coast", "season", "year"]
_NEEDED_OF_PUBLISHED = [*_SURVEY_KEY, "gear", "gear_factor", "calibrated_biomass_t", "is_complete", "origin"]


def calculate_tac(
    cpue: pd.DataFrame,
    surveys: pd.DataFrame,
    catch_history: pd.DataFrame,
    procedure: str | PathLike[str] | None = None,
    tac_year: int | None = None,
    schedule_year: str = "current",
    accept: Mapping[str, str] | None = None,
) -> Tac:
    """The TAC from these indices, under a built-in procedure or a procedure file. They are checked as in a build.

    cpue and surveys: the published tables cpue_index and survey_index, or the inputs cpue_indices and survey_indices.
    catch_history: that input.
    accept: the reason for accepting each finding, under the name that its message gives.
    Whatever would stop a build raises UserError. The warnings are in the result, and are Python warnings too.
    """
    inputs = {
        "cpue_indices": cpue,
        "catch_history": catch_history,
        "accepted_findings": pd.DataFrame(list((accept or {}).items()), columns=["finding", "reason"], dtype="str"),
    }
    if "is_excluded" in cpue:
        inputs["exclusions"] = exclusions_in("cpue", cpue)
    if "calibrated_biomass_t" not in surveys:
        inputs["survey_indices"] = surveys

    def change(models: InMemory) -> None:
        if "survey_indices" not in inputs:
            models.use_index("survey", _published_surveys(surveys))

    settings = {"procedure": procedure and str(procedure), "schedule_year": schedule_year, "tac_year": tac_year}
    with tempfile.TemporaryDirectory(prefix="hake-omp-") as folder:
        for name, table in inputs.items():
            _save(table, Path(folder) / f"{name}.parquet")
        given = Given.chosen(Path(folder), settings)
        with recalculate(given, change, acceptance=lambda name: f"add to accept: {name!r}: 'your reason'") as done:
            tac = done.tac()
            done.models.build("findings")
            cautions = finding_lines(done.models.con, "findings", ("warning",))
    unused = (table for table in given.procedure.tables if table != GEAR_FACTORS or "survey_indices" not in inputs)
    cautions += [f"Its {table} is not used: the indices are given." for table in unused]
    for caution in cautions:
        warnings.warn(caution, stacklevel=2)
    return replace(tac, warnings=cautions)


def _save(table: pd.DataFrame, path: Path) -> None:
    """For the one reader. Parquet keeps numbers as numbers, so no decimal mark can be in doubt."""
    mixed = table.select_dtypes(include="object", exclude="str").columns
    table.astype(dict.fromkeys(mixed, "str")).to_parquet(path, index=False)


def _published_surveys(surveys: pd.DataFrame) -> pd.DataFrame:
    """The control rule reads calibrated_biomass_t, so the checks must see any change that was made to it."""
    if missing := [column for column in _NEEDED_OF_PUBLISHED if column not in surveys]:
        raise UserError(f"surveys has calibrated_biomass_t, as survey_index does, but no column {listing(missing)}.")
    if surveys[_SURVEY_KEY].isna().any(axis=None) or surveys.duplicated(_SURVEY_KEY).any():
        raise UserError(f"surveys must have one row for each {listing(_SURVEY_KEY)}, with no blank in them.")
    calibrated = pd.to_numeric(surveys.calibrated_biomass_t, errors="coerce")
    for value in surveys.calibrated_biomass_t[~(calibrated >= 0)].dropna()[:1]:
        raise UserError(f"surveys has {value!r} in calibrated_biomass_t, which is not a mass.")
    return surveys.assign(calibrated_biomass_t=calibrated, biomass_t=calibrated / surveys.gear_factor.fillna(1))
