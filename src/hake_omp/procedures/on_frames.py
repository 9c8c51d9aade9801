"""The control rule on data frames, with no build."""

import warnings
from dataclasses import dataclass, field
from os import PathLike

import duckdb
import pandas as pd

from hake_omp.dbt_files.project import project_dir, read_seed
from hake_omp.dbt_files.rendering import render_model, render_sql
from hake_omp.errors import UserError, listing
from hake_omp.inputs.codes import read_code
from hake_omp.inputs.schema import Column
from hake_omp.procedures.choice import named_or_read
from hake_omp.settings import CHOICES
from hake_omp.tac.procedure import NoTacError, Procedure
from hake_omp.tac.tables import recommend

_CPUE_KEY, _SURVEY_KEY = ["species", "coast", "year"], ["species", "coast", "season", "year"]


@dataclass(frozen=True)
class Tac:
    """A calculation, as the tables tac_recommendation (`total`, one row), tac_by_species, tac_series and tac_terms."""

    total: pd.DataFrame
    species: pd.DataFrame
    series: pd.DataFrame
    warnings: list[str]
    terms: pd.DataFrame = field(default_factory=pd.DataFrame)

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
    file = named_or_read(str(procedure), project_dir())
    if schedule_year not in CHOICES["schedule_year"]:
        raise UserError(
            f"schedule_year cannot be {schedule_year!r}. The choices are: {', '.join(CHOICES['schedule_year'])}."
        )
    history = _checked(catch_history, "catch_history", ["year"], ["tac_t", "paradoxus_t", "capensis_t"])
    if tac_year is None and (history.tac_t > 0).any():
        tac_year = int(history.year[history.tac_t > 0].max()) + 1
    with duckdb.connect() as con:
        con.register("cpue_index", _cpue_index(cpue))
        con.register("survey_index", _survey_index(con, surveys))
        observed = observations(con)
    cautions = file.warnings_for(tac_year, schedule_year)
    cautions = [*cautions, *(f"Its {table} is not used: the indices are given." for table in file.tables)]
    for caution in cautions:
        warnings.warn(caution, stacklevel=2)
    return apply_rule(file.procedure(schedule_year), tac_year, observed, history, cautions)


def apply_rule(
    procedure: Procedure, tac_year: int | None, observed: pd.DataFrame, history: pd.DataFrame, cautions: list[str]
) -> Tac:
    """`observed` is as the model tac_observations."""
    usable = observed[observed.value.notna()].astype(object).where(observed.notna(), None)
    keys = usable[["source", *_SURVEY_KEY]]
    for *key, year in keys[keys.duplicated()].itertuples(index=False):
        if tuple(key) in {rule.key for rule in procedure.series}:
            raise UserError(f"The {' '.join(filter(None, [*key[1:], key[0]]))} has more than one value for {year}.")
    tables = recommend(procedure, {"is_tac_wanted": True, "tac_year": tac_year}, observed, history)
    if "problems" in tables:
        raise NoTacError(f"There is no TAC under {procedure.name}.", *tables["problems"].problem)
    species, series = (tables.get(name, pd.DataFrame()) for name in ("species", "series"))
    return Tac(tables["total"], species, series, cautions, tables["terms"])


def observations(con: duckdb.DuckDBPyConnection) -> pd.DataFrame:
    """The model tac_observations, run on the tables cpue_index and survey_index of this connection."""
    return con.sql(render_model("tac_observations").sql).df()


def history_as_used(tac_year: int, previous_tac_t: float, by_species: pd.DataFrame, lag_years: int) -> pd.DataFrame:
    """The two rows of catch_history that a published calculation used, from its table tac_by_species."""
    shares = {f"{row.species}_t": row.catch_share for row in by_species.itertuples()}
    rows = pd.DataFrame([{"year": tac_year - lag_years, **shares}, {"year": tac_year - 1, "tac_t": previous_tac_t}])
    return rows.groupby("year", as_index=False).first().reindex(columns=["year", "tac_t", "paradoxus_t", "capensis_t"])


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
    columns = [*_CPUE_KEY, "cpue_kg_per_min", "empty_reason"]
    return table.reindex(columns=columns).astype({"empty_reason": "str"}).assign(origin="given", log_se=float("nan"))


def _survey_index(con: duckdb.DuckDBPyConnection, surveys: pd.DataFrame) -> pd.DataFrame:
    if "calibrated_biomass_t" in surveys:
        table = _checked(surveys, "surveys", _SURVEY_KEY, ["calibrated_biomass_t"], is_unique=False)
    else:
        table = _checked(surveys, "surveys", [*_SURVEY_KEY, "gear"], ["biomass_t"], is_unique=False)
        con.register("estimates", table.drop(columns="gear_factor", errors="ignore"))
        con.register("factors", read_seed("gear_factors"))
        table = con.sql(render_sql("{{ calibrated('estimates', 'factors') }}").sql).df()
    absent = {"is_complete": True, "cv": float("nan"), "survey_id": "", "gear": "", "gear_factor": 1.0}
    return table.assign(**{name: value for name, value in absent.items() if name not in table})
