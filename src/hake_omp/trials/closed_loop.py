"""The closed loop: the product's own control rule sets each TAC from indices that the simulated stocks give it."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.tac.measures import Observations, measure
from hake_omp.tac.procedure import NoTacError, Procedure
from hake_omp.tac.rule import Baseline, calculate
from hake_omp.trials.futures import Futures, SpeciesFutures, past_years
from hake_omp.trials.index_errors import Rules
from hake_omp.trials.population import Array

Record = dict[str, dict[int, Array]]
"""One species' quantities, by name and year. Each value is an array over the runs."""


@dataclass(frozen=True)
class Trial:
    """A row of robustness_trials. The default is the reference set."""

    survey_interval_years: int = 1
    creep_pct: float = 0.0
    k_change_pct: float = 0.0
    k_change_years: int = 1

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> "Trial":
        """From such a row."""
        return cls(**{name: row[name] for name in cls.__annotations__})


def project(futures: Futures, procedure: Procedure, history: pd.DataFrame, trial: Trial) -> dict[str, Record]:
    """Each species' record. `history` is the input catch_history.

    A later year in which the rule gives no TAC keeps the last one, and is counted.
    In the first year that raises NoTacError.
    """
    rules, runs = futures.rules, len(futures.operating_models)
    first = rules["tac_year"]
    stocks = {name: _ProjectedStock(one, rules, trial) for name, one in futures.species.items()}
    observed = Observations({one.key: stock.record[one.name] for stock in stocks.values() for one in stock.series})
    tac = np.full(runs, float(history.tac_t[history.year == first - 1].item()))
    tacs, unset = {first - 1: tac}, {}
    for year in range(first, first + rules["projection_years"]):
        shares = _shares(stocks, history, year - procedure.catch_share_lag_years, first)
        try:
            total = calculate(procedure, year, measure(procedure, year, observed), Baseline(tac, shares)).total
            tac, unset[year] = np.broadcast_to(total["tac_t"], runs), np.zeros(runs)
        except NoTacError:
            if not (fixed := procedure.fixed_tac(year)) and year == first:
                raise
            tac, unset[year] = np.full(runs, fixed) if fixed else tac, np.full(runs, float(not fixed))
        tacs[year] = tac
        for stock in stocks.values():
            stock.observe(year)
        # The fleet cannot choose its species: the harvest rates keep their recent ratio, and stop together.
        needed = tac / sum(stock.usual_rate * stock.exploitable_t for stock in stocks.values())
        effort = np.minimum(needed, rules["max_harvest_rate"] / np.max([s.usual_rate for s in stocks.values()], axis=0))
        for stock in stocks.values():
            stock.fish(year, effort * stock.usual_rate)
    return {name: {**stock.record, "tac_t": tacs, "has_no_tac": unset} for name, stock in stocks.items()}


def _shares(stocks: Mapping[str, "_ProjectedStock"], history: pd.DataFrame, year: int, first: int) -> dict[str, Any]:
    """The species' shares of that year's catch: on record if they are, and otherwise simulated."""
    on_record = history[history.year == year][[f"{name}_t" for name in stocks]].dropna().sum().to_numpy()
    if year < first and on_record.sum() > 0:
        return dict(zip(stocks, on_record / on_record.sum(), strict=True))
    # A year with no catch at all leaves the shares that fishing would have given.
    catches = [
        np.where(s.record["catch_t"][year] > 0, s.record["catch_t"][year], 1e-9 * s.usual_rate * s.exploitable_t)
        for s in stocks.values()
    ]
    return {name: catch / sum(catches) for name, catch in zip(stocks, catches, strict=True)}


class _ProjectedStock:
    """One species in every run, as the years pass."""

    def __init__(self, futures: SpeciesFutures, rules: Rules, trial: Trial) -> None:
        self.stock, self.series, self.draws = futures.stock, futures.series, futures.draws
        self.trial, self.first = trial, rules["tac_year"]
        self.numbers = self.draws.numbers
        self.spawning_t, self.exploitable_t, _ = self.stock.biomasses(self.numbers)
        # Never 0, so that a TAC can still be shared after years with no catch.
        self.usual_rate = self.draws.recent_harvest_rate + 1e-12
        sigma = rules["recruitment_sd"]
        self.recruit_factors = np.exp(sigma * self.draws.recruit_normals - sigma**2 / 2)

        self.record: Record = defaultdict(dict)
        self.record["recruits"] = dict(zip(past_years(rules), self.draws.past_recruits, strict=True))
        self.record["catch_t"] = dict(zip(past_years(rules), self.draws.past_catches_t, strict=True))
        for one, factors in zip(self.series, self.draws.index_factors, strict=True):
            pairs = zip(one.years.tolist(), one.values, strict=True)
            self.record[one.name] = {year: np.broadcast_to(value, len(self.draws.k_t)) for year, value in pairs}
            # The CPUE of the year before the first TAC is not known yet when that TAC is set.
            if one.source == "cpue":
                self.record[one.name].setdefault(self.first - 1, factors[0] * self.draws.last_exploitable_t)

    def observe(self, year: int) -> None:
        """Record the year's biomass and its indices. An index that is already on record stays."""
        self.spawning_t, self.exploitable_t, surveyed_t = self.stock.biomasses(self.numbers)
        elapsed, interval = year - self.first + 1, self.trial.survey_interval_years
        for one, factors in zip(self.series, self.draws.index_factors, strict=True):
            if one.source == "cpue":
                seen = self.exploitable_t * (1 + self.trial.creep_pct / 100) ** elapsed
            elif interval and elapsed % interval == 0:
                seen = surveyed_t
            else:
                continue
            self.record[one.name].setdefault(year, factors[elapsed] * seen)

    def fish(self, year: int, rate: Array) -> None:
        """Take the catch, and go on to the next year."""
        draws, elapsed = self.draws, year - self.first
        found = {
            "catch_t": rate * self.exploitable_t,
            "spawning_biomass_t": self.spawning_t,
            "recruits": self.numbers[0].copy(),
            "depletion": self.spawning_t / draws.k_t,
            "b_over_bmsy": self.spawning_t / draws.b_msy_t,
            "b_over_limit": self.spawning_t / draws.limit_t,
            "harvest_over_msy": rate / draws.msy_harvest_rate,
            "cpue_recovery": self.exploitable_t / draws.recent_exploitable_t,
        }
        for name, values in found.items():
            self.record[name][year] = values
        k_t = draws.k_t * (1 + self.trial.k_change_pct / 100 * min(1, (elapsed + 1) / self.trial.k_change_years))
        recruits = self.stock.recruits(self.spawning_t, k_t) * self.recruit_factors[elapsed]
        self.numbers = self.stock.next_year(self.numbers, rate, recruits)
