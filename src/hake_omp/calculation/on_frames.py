"""`calculate_tac`: the calculation from the indices onwards, on a user's data frames."""

import warnings
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from os import PathLike

import duckdb
import pandas as pd

from hake_omp.calculation.alone import calculate
from hake_omp.calculation.from_results import with_exclusions
from hake_omp.calculation.given import Given
from hake_omp.dbt_files.bundle import Tables, row, unbundle
from hake_omp.dbt_files.project import read_seed
from hake_omp.dbt_files.rendering import render_sql
from hake_omp.errors import UserError, listing
from hake_omp.inputs.codes import read_code
from hake_omp.inputs.schema import Column
from hake_omp.tac.case import Case
from hake_omp.tac.procedure import NoTacError, Procedure
from hake_omp.tac.tables import recommend

_CPUE_KEY, _SURVEY_KEY = ["species", "coast", "year"], ["species", "coast", "season", "year"]
_RESULTS = ("total", "species", "series", "terms", "problems")
_HISTORY = ["tac_t", "paradoxus_t", "capensis_t"]


@dataclass(frozen=True)
class Tac:
    """A calculation, as the tables tac_recommendation (`total`, one row), tac_by_species, tac_series and tac_terms."""

    total: pd.DataFrame
    species: pd.DataFrame
    series: pd.DataFrame
    warnings: list[str]
    terms: pd.DataFrame = field(default_factory=pd.DataFrame)

    @classmethod
    def of(cls, results: Tables, procedure: str, cautions: list[str]) -> "Tac":
        """From the control rule's tables. If it could not be applied, the error has every reason."""
        if len(results.get("problems", ())):
            raise NoTacError(f"There is no TAC under {procedure}.", *results["problems"].problem)
        total, species, series, terms = (results.get(name, pd.DataFrame()) for name in _RESULTS[:4])
        return cls(total, species, series, cautions, terms)

    @classmethod
    def of_case(cls, case: Case, cautions: Sequence[str] = ()) -> "Tac":
        """The same, from what the model tac_calculation would be given."""
        settings = {"is_tac_wanted": True, "tac_year": case.tac_year}
        results = recommend(case.procedure, settings, case.observed, case.history)
        return cls.of(results, case.procedure.name, [*map(str, cautions)])

    @property
    def tac_t(self) -> float:
        """The TAC, in whole tonnes."""
        return float(self.total.tac_t.item())


def calculate_tac(
    cpue: pd.DataFrame,
    surveys: pd.DataFrame,
    catch_history: pd.DataFrame,
    procedure: str | PathLike[str] = "omp_2010",
    tac_year: int | None = None,
    schedule_year: str = "current",
) -> Tac:
    """The TAC from these indices, under a built-in procedure or a procedure file.

    cpue and surveys: the published tables cpue_index and survey_index, or the inputs cpue_indices and survey_indices.
    catch_history: that input. A mistake, or data that the rule lacks, raises UserError.
    The procedure's warnings are Python warnings too. A build's checks on the data are not run.
    """
    given = Given.chosen(None, {"procedure": str(procedure), "schedule_year": schedule_year, "tac_year": tac_year})
    file = given.procedure
    tables = {
        "catch_history": _checked(catch_history, "catch_history", ["year"], _HISTORY)[["year", *_HISTORY]],
        "cpue_index": _cpue_index(with_exclusions(cpue)),
        "survey_index": _survey_index(with_exclusions(surveys)),
    }
    without_tables = replace(given, choice=replace(given.choice, file=replace(file, tables={})))
    with closing(calculate(without_tables, tables, threads=1)) as calculation:
        year = row(calculation.relation("run_settings"))["tac_year"]
        cautions = [*map(str, file.warnings_for(year, schedule_year))]
        cautions += [f"Its {table} is not used: the indices are given." for table in file.tables]
        for caution in cautions:
            warnings.warn(caution, stacklevel=2)
        _require_one_value_a_year(calculation.table("tac_observations", "value is not null"), file.procedure())
        results = calculation.relation("tac_calculation")
        return Tac.of({name: unbundle(results, name) for name in _RESULTS}, file.name, cautions)


def _require_one_value_a_year(observed: pd.DataFrame, procedure: Procedure) -> None:
    keys = observed.astype(object).where(observed.notna(), None)[["source", *_SURVEY_KEY]]
    for *key, year in keys[keys.duplicated()].itertuples(index=False):
        if tuple(key) in {rule.key for rule in procedure.series}:
            raise UserError(f"The {' '.join(filter(None, [*key[1:], key[0]]))} has more than one value for {year}.")


def _checked(table: pd.DataFrame, name: str, key: list[str], values: list[str], is_unique: bool = True) -> pd.DataFrame:
    if missing := [column for column in (*key, *values) if column not in table]:
        raise UserError(f"{name} has no column {listing(missing)}.")
    if table[key].isna().any(axis=None):
        raise UserError(f"{name} has a blank in {listing(key)}.")
    try:
        table = table.assign(**{column: pd.to_numeric(table[column]).astype(float) for column in ("year", *values)})
        for column in set(key) - {"year"}:
            code = Column(column, "varchar", codes=column)
            table[column] = pd.Series([read_code(str(text), code) for text in table[column]], table.index, dtype="str")
    except (ValueError, TypeError) as error:
        raise UserError(f"{name} has a value that cannot be read: {error}.") from None
    if (table.year % 1).any() or (is_unique and table.duplicated(key).any()):
        raise UserError(f"{name} must have whole years, and one row for each {listing(key)}.")
    return table.astype({"year": int})


def _cpue_index(cpue: pd.DataFrame) -> pd.DataFrame:
    table = _checked(cpue, "cpue", _CPUE_KEY, ["cpue_kg_per_min"])
    columns = [*_CPUE_KEY, "cpue_kg_per_min", "empty_reason", "is_excluded"]
    return table.reindex(columns=columns).astype({"empty_reason": "str"}).assign(origin="given", log_se=float("nan"))


def _survey_index(surveys: pd.DataFrame) -> pd.DataFrame:
    if "calibrated_biomass_t" in surveys:
        table = _checked(surveys, "surveys", _SURVEY_KEY, ["calibrated_biomass_t"], is_unique=False)
    else:
        table = _checked(surveys, "surveys", [*_SURVEY_KEY, "gear"], ["biomass_t"], is_unique=False)
        with duckdb.connect() as con:
            con.register("estimates", table.drop(columns="gear_factor", errors="ignore"))
            con.register("factors", read_seed("gear_factors"))
            table = con.sql(render_sql("{{ calibrated('estimates', 'factors') }}").sql).df()
    absent = {"is_complete": True, "cv": float("nan"), "survey_id": "", "gear": "", "gear_factor": 1.0}
    return table.assign(**{name: value for name, value in absent.items() if name not in table})
