"""A run's TAC with everything that it was computed from. This is what two runs are compared on."""

import json
from dataclasses import asdict, dataclass
from typing import Any

import duckdb
import pandas as pd

from hake_omp.calculation.past_tables import KEYS
from hake_omp.calculation.tac.case import Case
from hake_omp.calculation.tac.names import SPECIES
from hake_omp.lib.dbt_files.bundle import records
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.lib.dbt_files.rendering import render_model
from hake_omp.lib.errors import UserError
from hake_omp.runs.history.archive import whole_table
from hake_omp.runs.history.kept_exclusions import recorded_exclusions
from hake_omp.runs.history.runs import KeptRun
from hake_omp.runs.history.setup import Setup, setup_of

Row = dict[str, Any]
OBSERVED_KEY = ["source", "species", "coast", "season", "year"]
_OBSERVED = [*OBSERVED_KEY, "value", "missing_reason", "is_excluded", "survey_id"]
HISTORY_COLUMNS = ["year", "tac_t", "paradoxus_t", "capensis_t"]


@dataclass(frozen=True)
class TacBasis:
    """The lists are rows of tac_observations, catch_history, input_years and the public exclusions."""

    run_id: str
    setup: Setup
    tac_year: int
    tac_t: float
    unconstrained_t: float | None
    observed: list[Row]
    history: list[Row]
    input_years: list[Row]
    exclusions: list[Row]

    @classmethod
    def from_tables(cls, run_id: str, setup: Setup, total: Row, *tables: pd.DataFrame) -> "TacBasis":
        """`total` is the row of tac_recommendation. The tables are in the order of the lists."""
        observed, history, years, exclusions = tables
        tables = (of_hake(observed), history[HISTORY_COLUMNS], years, exclusions[KEYS])
        results = (total["tac_year"], total["tac_t"], total["unconstrained_t"])
        return cls(run_id, setup, *results, *map(records, tables))

    @classmethod
    def from_json(cls, text: str) -> "TacBasis":
        """The reverse of `as_json`."""
        fields = json.loads(text)
        return cls(**fields | {"setup": Setup(**fields["setup"])})

    def as_json(self) -> str:
        """For passing it to a dbt model."""
        return json.dumps(asdict(self))

    def case(self) -> Case:
        """What the control rule was given."""
        if self.setup.rule is None:
            raise UserError(f"The procedure of run {self.run_id} was not kept, and cannot be made again.")
        observed = pd.DataFrame(self.observed, columns=_OBSERVED).astype({"value": float, "is_excluded": bool})
        return Case(self.setup.rule, self.tac_year, observed, history_table(self.history))


def history_table(rows: list[Row]) -> pd.DataFrame:
    """As the control rule takes it."""
    return pd.DataFrame(rows, columns=HISTORY_COLUMNS).astype(float).astype({"year": int})


def of_hake(observed: pd.DataFrame) -> pd.DataFrame:
    """The part of tac_observations that the control rule reads."""
    return observed.loc[observed.species.isin(SPECIES), _OBSERVED]


def basis_of(run: KeptRun) -> TacBasis:
    """From the run's record."""
    if not run.recommendation:
        raise UserError(f"Run {run.number} has no TAC, so there is nothing to compare it with.")
    setup, total = setup_of(run), run.recommendation
    with run.reading():
        tables = _observations(run), run.table("catch_history"), input_years_of(run), recorded_exclusions(run)
        return TacBasis.from_tables(run.run_id, setup, total, *tables)


def _observations(run: KeptRun) -> pd.DataFrame:
    """The model tac_observations, run on the recorded indices."""
    with duckdb.connect() as con:
        for name in ("cpue_index", "survey_index"):
            con.register(name, whole_table(run, name))
        return con.sql(render_model("tac_observations", project_dir()).sql).df()


def input_years_of(run: KeptRun) -> pd.DataFrame:
    """The fingerprints of the run's inputs. They look like numbers at times, but are text."""
    with run.reading():
        return run.table("input_years", as_text=True).astype({"year": "Int64", "row_count": "int64"})
