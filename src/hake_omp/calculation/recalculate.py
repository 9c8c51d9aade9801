"""`recalculate`: the one way to a TAC without dbt. It runs dbt's own model files in memory, and passes the gate."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field

import pandas as pd

from hake_omp.calculation.gate import Acceptance, Allowed, Stop, find_stops, nothing_allowed, stop_lines
from hake_omp.calculation.given import Given, note_procedure
from hake_omp.calculation.in_memory import InMemory
from hake_omp.calculation.tac.case import Case
from hake_omp.calculation.tac.procedure import NoTacError
from hake_omp.calculation.tac.tables import recommend
from hake_omp.lib.dbt_files.bundle import Tables, unbundle
from hake_omp.lib.errors import UserError

Change = Callable[[InMemory], object]
"""Alters the inputs that were loaded, before any test is run."""

_RESULTS = ("total", "species", "series", "terms")


@dataclass(frozen=True)
class Tac:
    """A calculation, as the tables tac_recommendation (`total`, one row), tac_by_species, tac_series and tac_terms."""

    total: pd.DataFrame
    species: pd.DataFrame
    series: pd.DataFrame
    warnings: list[str]
    terms: pd.DataFrame = field(default_factory=pd.DataFrame)

    @classmethod
    def of(cls, results: Tables) -> "Tac":
        """From the control rule's tables."""
        total, species, series, terms = (results.get(name, pd.DataFrame()) for name in _RESULTS)
        return cls(total, species, series, [], terms)

    @classmethod
    def of_case(cls, case: Case) -> "Tac":
        """The control rule alone, for indices that have already passed the gate."""
        settings = {"is_tac_wanted": True, "tac_year": case.tac_year}
        results = recommend(case.procedure, settings, case.observed, case.history)
        if len(results.get("problems", ())):
            raise NoTacError(f"There is no TAC under {case.procedure.name}.", *results["problems"].problem)
        return cls.of(results)

    @property
    def tac_t(self) -> float:
        """The TAC, in whole tonnes."""
        return float(self.total.tac_t.item())


@dataclass(frozen=True)
class Recalculation:
    """`stops` are what the gate found, except those that were `allowed`. While there is one, there is no result."""

    models: InMemory
    stops: list[Stop]
    allowed: list[Stop]
    acceptance: Acceptance | None

    def table(self, name: str) -> pd.DataFrame:
        """One model's rows."""
        self._require_no_stop()
        return self.models.table(name)

    def tac(self) -> Tac:
        """The control rule's results."""
        self._require_no_stop()
        results = self.models.relation("tac_calculation")
        return Tac.of({name: unbundle(results, name) for name in _RESULTS})

    @property
    def public_stops(self) -> str:
        """Why there is no result, in words that name no vessel."""
        return " ".join(dict.fromkeys(f"{stop.title.removesuffix('.')}." for stop in self.stops))

    def _require_no_stop(self) -> None:
        if self.stops:
            raise UserError("\n".join(stop_lines(self.stops, self.acceptance)))


@contextmanager
def recalculate(
    given: Given, change: Change, allowed: Allowed = nothing_allowed, acceptance: Acceptance | None = None
) -> Iterator[Recalculation]:
    """Load what is given, make the change, and run the gate. A stop's message offers the `acceptance`."""
    with closing(InMemory(given)) as models:
        change(models)
        note_procedure(models.loader, given)
        found = find_stops(models, allowed)
        stops, passed_over = ([stop for stop in found if allowed(stop) == wanted] for wanted in (False, True))
        yield Recalculation(models, stops, passed_over, acceptance)
