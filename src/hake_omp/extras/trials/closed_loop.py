"""The closed loop: the product's own control rule sets each TAC from indices that the simulated stocks give it."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.calculation.tac.measures import Observations, measure
from hake_omp.calculation.tac.procedure import NoTacError, Procedure
from hake_omp.calculation.tac.rule import Baseline, calculate
from hake_omp.extras.trials.futures import Futures, SpeciesFutures, past_years
from hake_omp.extras.trials.index_errors import Rules
from hake_omp.extras.trials.population import Array
from hake_omp.extras.trials.trial import Trial
from hake_omp.lib.errors import UserError

Record = dict[str, dict[int, Array]]
"""One species' quantities, by name and year. Each value is an array over the runs."""


def project(futures: Futures, procedure: Procedure, history: pd.DataFrame, trial: Trial) -> dict[str, Record]:
    """Each species' record. `history` is the input catch_history.

    A later year in which the rule gives no TAC keeps the last one, and is counted.
    In the first year that raises NoTacError.
    """
    _refuse_early_data(procedure, futures.rules)
    rules, runs = futures.rules, len(futures.operating_models)
    first = rules["tac_year"]
    stocks = {name: _ProjectedStock(one, rules, trial) for name, one in futures.species.items()}
    tac = np.full(runs, float(history.tac_t[history.year == first - 1].item()))
    tacs, unset = {first - 1: tac}, {}
    for year in range(first, first + rules["projection_years"]):
        shares = _shares(stocks, history, year - procedure.catch_share_lag_years, first)
        observed = _available(stocks, year, rules)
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


def _refuse_early_data(procedure: Procedure, rules: Rules) -> None:
    """A rule that needs a year before its data exist could not be used, however well it scored."""
    for series in procedure.series:
        if series.lag_years < (lag := rules[f"{series.source}_lag_years"]):
            year = rules["tac_year"]
            raise UserError(
                f"Its {series.series} has lag_years: {series.lag_years}, so the TAC for {year} would need the value "
                f"of {year - series.lag_years}. That is not known when the TAC is set. Use lag_years: {lag} or more."
            )


def _available(stocks: Mapping[str, "_ProjectedStock"], tac_year: int, rules: Rules) -> Observations:
    """The indices that are known when this year's TAC is set."""
    known = {}
    for stock in stocks.values():
        for series in stock.series:
            newest = tac_year - rules[f"{series.source}_lag_years"]
            known[series.key] = {year: values for year, values in stock.record[series.name].items() if year <= newest}
    return Observations(known)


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


def recruit_factors(normals: Array, sd: float, rho: float) -> Array:
    """Lognormal factors with a mean of 1, by year. Autocorrelation does not change their spread."""
    deviations = [normals[0]]
    for normal in normals[1:]:
        deviations.append(rho * deviations[-1] + np.sqrt(1 - rho**2) * normal)
    return np.exp(sd * np.array(deviations) - sd**2 / 2)


class _ProjectedStock:
    """One species in every run, as the years pass."""

    def __init__(self, futures: SpeciesFutures, rules: Rules, trial: Trial) -> None:
        self.stock, self.series, self.draws = futures.stock, futures.series, futures.draws
        self.trial, self.first = trial, rules["tac_year"]
        self.numbers = self.draws.numbers
        self.spawning_t, self.exploitable_t, _ = self.stock.biomasses(self.numbers)
        # Never 0, so that a TAC can still be shared after years with no catch.
        self.usual_rate = self.draws.recent_harvest_rate + 1e-12
        self.recruit_factors = recruit_factors(
            self.draws.recruit_normals, rules["recruitment_sd"], trial.recruitment_rho
        )

        self.record: Record = defaultdict(dict)
        self.record["recruits"] = dict(zip(past_years(rules), self.draws.past_recruits, strict=True))
        self.record["catch_t"] = dict(zip(past_years(rules), self.draws.past_catches_t, strict=True))
        for one in self.series:
            pairs = zip(one.years.tolist(), one.values, strict=True)
            self.record[one.name] = {year: np.broadcast_to(value, len(self.draws.k_t)) for year, value in pairs}
        # The CPUE of the year before the first TAC is not known yet when that TAC is set.
        self._record_indices(self.first - 1, {"cpue": self.draws.last_exploitable_t})

    def observe(self, year: int) -> None:
        """Record the year's biomass and its indices."""
        self.spawning_t, self.exploitable_t, surveyed_t = self.stock.biomasses(self.numbers)
        elapsed, interval = year - self.first + 1, self.trial.survey_interval_years
        seen = {"cpue": self.exploitable_t * (1 + self.trial.creep_pct / 100) ** elapsed}
        if interval and elapsed % interval == 0:
            seen["survey"] = surveyed_t * (1 + self.trial.survey_change_pct / 100)
        self._record_indices(year, seen)

    def _record_indices(self, year: int, seen: Mapping[str, Array]) -> None:
        """`seen` is the biomass that each source follows this year. An index that is already on record stays."""
        has_both_coasts = {"west_cpue", "south_cpue"} <= {one.name for one in self.series}
        for one, factors in zip(self.series, self.draws.index_factors, strict=True):
            if one.name == "combined_cpue" and has_both_coasts:
                continue
            if one.source in seen:
                self.record[one.name].setdefault(year, factors[year - self.first + 1] * seen[one.source])
        if has_both_coasts:
            total = self.record["west_cpue"][year] + self.record["south_cpue"][year]
            self.record["combined_cpue"].setdefault(year, total)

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
