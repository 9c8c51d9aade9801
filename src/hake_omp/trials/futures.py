"""The runs that every candidate meets: stocks drawn from the fits, and all their random numbers."""

from dataclasses import dataclass
from zlib import crc32

import duckdb
import numpy as np
import pandas as pd

from hake_omp.dbt_files.bundle import unbundle
from hake_omp.tac.procedure import SPECIES
from hake_omp.trials.assessment import Problem
from hake_omp.trials.index_errors import Rules, Series
from hake_omp.trials.operating_models import OperatingModels
from hake_omp.trials.population import Array, History, Stock

PAST_YEARS = 2
"""The years before the first TAC that a run's record starts with."""


@dataclass(frozen=True)
class Observer:
    """How a series will be observed: `factors` times the biomass, from the year before the first TAC."""

    series: Series
    factors: Array


@dataclass(frozen=True)
class SpeciesFutures:
    """One species in every run. `past` holds its history, which starts in `first_year`."""

    stock: Stock
    first_year: int
    past: History
    b_msy_t: Array
    msy_harvest_rate: Array
    recruit_factors: Array
    observers: list[Observer]

    def in_year(self, values: Array, year: int) -> Array:
        """One year's row of an array of the history."""
        return values[year - self.first_year]


@dataclass(frozen=True)
class Futures:
    """`operating_models` names each run's."""

    operating_models: Array
    species: dict[str, SpeciesFutures]
    rules: Rules


def draw_futures(models: OperatingModels, fitted: duckdb.DuckDBPyRelation, only: str | None = None) -> Futures | None:
    """Share the runs among the operating models whose fits both converged, or give all to one. None if none did."""
    estimates = unbundle(fitted, "estimates")
    if estimates.empty:
        return None
    names = [name for name, rows in estimates.groupby("operating_model", sort=False) if len(rows) == len(SPECIES)]
    names = [name for name in names if only in (None, name)]
    if not names:
        return None
    rules, problems = models.rules, dict(models.problems())
    chosen = np.arange(rules["trial_runs"]) % len(names)
    about = estimates.merge(unbundle(fitted, "fits")).set_index(["operating_model", "species"])
    errors = unbundle(fitted, "indices").set_index(["operating_model", "species", "series"])
    species = {}
    for one in SPECIES:
        keys = [(name, one) for name in names]
        own = errors.xs(one, level="species").loc[names]
        species[one] = _draw(one, [problems[key] for key in keys], about.loc[keys], own, chosen)
    return Futures(np.array(names)[chosen], species, rules)


def _draw(
    name: str, problems: list[Problem], fits: pd.DataFrame, errors: pd.DataFrame, chosen: Array
) -> SpeciesFutures:
    rules, first_year = problems[0].rules, problems[0].first_year
    years, runs = rules["projection_years"], len(chosen)

    def normals(purpose: str, *shape: int) -> Array:
        """Each purpose has a stream of its own, so that a new series or model changes no other's numbers."""
        return np.random.default_rng([rules["trial_seed"], crc32(f"{name} {purpose}".encode())]).standard_normal(shape)

    histories = []
    for number, (problem, fit) in enumerate(zip(problems, fits.itertuples(), strict=True)):
        root, count = np.array(fit.root), int((chosen == number).sum())
        drawn = np.array(fit.parameters)[:, None] + root @ normals(fit.Index[0], count, len(root)).T
        histories.append(problem.history(np.clip(drawn, *(bound[:, None] for bound in problem.bounds))))
    order = np.argsort(np.argsort(chosen, kind="stable"))
    past = History(
        *(np.hstack([getattr(one, part) for one in histories])[:, order] for part in History.__annotations__)
    )

    observers = []
    for series in problems[0].series:
        sds, rho = (errors.xs(series.name, level="series")[column].to_numpy() for column in ("sd", "rho"))
        log_q, last = np.empty(runs), np.empty(runs)
        for number, history in enumerate(histories):
            log_q[chosen == number], residuals = series.errors(history, first_year, sds[number])
            last[chosen == number] = residuals[-1]
        sd, rho = np.sqrt(series.variances.mean() + sds**2)[chosen], rho[chosen]
        factors, last_year = [], series.years[-1]
        for year, noise in enumerate(normals(series.name, runs, years + 1).T, start=rules["tac_year"] - 1):
            if year > last_year:
                carried = rho ** (year - last_year)
                last, last_year = carried * last + np.sqrt(1 - carried**2) * sd * noise, year
            factors.append(np.exp(log_q + last))
        observers.append(Observer(series, np.array(factors)))

    sigma = rules["recruitment_sd"]
    return SpeciesFutures(
        stock=Stock.side_by_side([problem.stock for problem in problems], chosen),
        first_year=first_year,
        past=past,
        b_msy_t=(fits.b_msy_t / fits.k_t).to_numpy()[chosen] * past.spawning_t[0],
        msy_harvest_rate=fits.msy_harvest_rate.to_numpy()[chosen],
        recruit_factors=np.exp(sigma * normals("recruits", runs, years).T - sigma**2 / 2),
        observers=observers,
    )
