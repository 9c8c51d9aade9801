"""A run's TAC with everything that it was computed from. This is what two runs are compared on."""

import json
from dataclasses import asdict, dataclass
from typing import Any

import duckdb
import pandas as pd

from hake_omp.calculation.from_results import history_as_used, observations
from hake_omp.errors import UserError
from hake_omp.history.runs import KeptRun
from hake_omp.history.setup import Setup, setup_of
from hake_omp.tac.names import SPECIES

Row = dict[str, Any]
OBSERVED_KEY = ["source", "species", "coast", "season", "year"]
HISTORY_COLUMNS = ["year", "tac_t", "paradoxus_t", "capensis_t"]


@dataclass(frozen=True)
class Decision:
    """The lists are rows of tac_observations, catch_history and input_years."""

    run_id: str
    setup: Setup
    tac_year: int
    tac_t: float
    unconstrained_t: float | None
    observed: list[Row]
    history: list[Row]
    input_years: list[Row]

    @classmethod
    def from_tables(
        cls, run_id: str, setup: Setup, total: Row, observed: pd.DataFrame, history: pd.DataFrame, years: pd.DataFrame
    ) -> "Decision":
        """`total` is the row of tac_recommendation."""
        usable = observed[observed.value.notna() & observed.species.isin(SPECIES)]
        tables = (usable[[*OBSERVED_KEY, "value"]], history[HISTORY_COLUMNS], years)
        results = (total["tac_year"], total["tac_t"], total["unconstrained_t"])
        return cls(run_id, setup, *results, *map(_rows, tables))

    @classmethod
    def from_json(cls, text: str) -> "Decision":
        """The reverse of `as_json`."""
        fields = json.loads(text)
        return cls(**fields | {"setup": Setup(**fields["setup"])})

    def as_json(self) -> str:
        """For passing it to a dbt model."""
        return json.dumps(asdict(self))


def _rows(table: pd.DataFrame) -> list[Row]:
    return table.astype(object).where(table.notna(), None).to_dict("records")


def decision_of(run: KeptRun) -> Decision:
    """From the run's record."""
    if not run.recommendation:
        raise UserError(f"Run {run.number} has no TAC, so there is nothing to compare.")
    setup, total = setup_of(run), run.recommendation
    with run.reading(), duckdb.connect() as con:
        for name in ("cpue_index", "survey_index"):
            con.register(name, run.table(name))
        if run.has("catch_history"):
            history = run.table("catch_history")
        else:
            lag = setup.rule.catch_share_lag_years if setup.rule else 0
            history = history_as_used(total["tac_year"], total["previous_tac_t"], run.table("tac_by_species"), lag)
        return Decision.from_tables(run.run_id, setup, total, observations(con), history, input_years_of(run))


def input_years_of(run: KeptRun) -> pd.DataFrame:
    """The fingerprints of the run's inputs. They look like numbers at times, but are text."""
    with run.reading():
        return run.table("input_years", as_text=True).astype({"year": "Int64", "row_count": "int64"})
