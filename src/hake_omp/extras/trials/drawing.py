"""Drawing the futures: each run's stock from its fit, and the errors of its recruits and indices."""

from collections.abc import Callable
from zlib import crc32

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa

from hake_omp.calculation.tac.procedure import SPECIES
from hake_omp.extras.trials.assessment import Problem
from hake_omp.extras.trials.futures import SCHEMA, Draws, as_rows, past_years
from hake_omp.extras.trials.index_errors import Rules, Series
from hake_omp.extras.trials.operating_models import OperatingModels
from hake_omp.extras.trials.population import Array, History
from hake_omp.extras.trials.trial import REFERENCE_SET
from hake_omp.lib.dbt_files.bundle import unbundle

Normals = Callable[[str, int, int], Array]
"""Standard normal numbers for a purpose: so many runs down, and so many numbers across."""


def draw_futures(models: OperatingModels, fitted: duckdb.DuckDBPyRelation, members: pd.DataFrame) -> pa.Table:
    """The runs of each set in `members`, which is the model trial_models.

    All sets share their random numbers. The reference set is drawn a second time, with other numbers, to set the
    threshold of the joint indicator.
    """
    used, parts = members[members.share > 0], [SCHEMA.empty_table()]
    if used.empty:
        return parts[0]
    rules, problems = models.rules, dict(models.problems())
    fits = unbundle(fitted, "estimates").merge(unbundle(fitted, "fits")).set_index(["operating_model", "species"])
    errors = unbundle(fitted, "indices").set_index(["operating_model", "species", "series"])
    wanted = [(model_set, False) for model_set in used.model_set.unique()]
    wanted += [(model_set, True) for model_set in used.model_set[used.trial == REFERENCE_SET].unique()]
    for model_set, sets_threshold in wanted:
        own = used[used.model_set == model_set].drop_duplicates("operating_model").sort_values("position")
        names, chosen = own.operating_model.to_numpy(), share_out(own.share.to_numpy(), rules["trial_runs"])
        for species in SPECIES:
            keys = [(name, species) for name in names]
            draws = _draw(
                [problems[key] for key in keys],
                fits.loc[keys],
                errors.xs(species, level="species").loc[names],
                chosen,
                _normals(rules["trial_seed"], f"threshold {species}" if sets_threshold else species),
            )
            parts.append(as_rows(model_set, sets_threshold, species, names[chosen], draws))
    return pa.concat_tables(parts)


def share_out(shares: Array, runs: int) -> Array:
    """The position of each run's model. Each run goes to the model that is furthest behind its share."""
    counts, chosen = np.zeros(len(shares)), []
    for run in range(1, runs + 1):
        chosen.append(int(np.argmax(run * shares - counts)))
        counts[chosen[-1]] += 1
    return np.array(chosen)


def _normals(seed: int, stream: str) -> Normals:
    """Each purpose has its own random numbers, so a new series or model does not change those of another."""

    def normals(purpose: str, runs: int, count: int) -> Array:
        return np.random.default_rng([seed, crc32(f"{stream} {purpose}".encode())]).standard_normal((runs, count))

    return normals


def _draw(problems: list[Problem], fits: pd.DataFrame, errors: pd.DataFrame, chosen: Array, normals: Normals) -> Draws:
    """One species. `chosen` gives the position, in `problems` and `fits`, of each run's operating model."""
    rules, first_year = problems[0].rules, problems[0].first_year
    past = _draw_histories(problems, fits, chosen, normals)
    k_t, recent = past.spawning_t[0], rules["recent_years"]
    rows = np.array(past_years(rules)) - first_year
    factors = []
    for series in problems[0].series:
        own = errors.xs(series.name, level="series")
        noise = normals(series.name, len(chosen), rules["projection_years"] + 1)
        factors.append(_index_factors(series, own, past, first_year, chosen, noise, rules))
    return Draws(
        k_t=k_t,
        b_msy_t=(fits.b_msy_t / fits.k_t).to_numpy()[chosen] * k_t,
        msy_harvest_rate=fits.msy_harvest_rate.to_numpy()[chosen],
        limit_t=past.spawning_t[rules["limit_year"] - first_year],
        spawning_t=past.spawning_t[-1],
        recent_exploitable_t=past.exploitable_t[-recent - 1 : -1].mean(axis=0),
        recent_harvest_rate=past.harvest_rates[-recent:].mean(axis=0),
        last_exploitable_t=past.exploitable_t[-2],
        numbers=past.numbers,
        past_recruits=past.recruits[rows],
        past_catches_t=past.harvest_rates[rows] * past.exploitable_t[rows],
        recruit_normals=normals("recruits", len(chosen), rules["projection_years"]).T,
        index_factors=np.array(factors),
    )


def _draw_histories(problems: list[Problem], fits: pd.DataFrame, chosen: Array, normals: Normals) -> History:
    """Each run's past, from parameters drawn with the covariance of its model's fit."""
    histories = []
    for number, (problem, fit) in enumerate(zip(problems, fits.itertuples(), strict=True)):
        root, runs = np.array(fit.root), int((chosen == number).sum())
        drawn = np.array(fit.parameters)[:, None] + root @ normals(fit.Index[0], runs, len(root)).T
        histories.append(problem.history(np.clip(drawn, *(bound[:, None] for bound in problem.bounds))))
    # The histories are grouped by model. This puts them back in the order of the runs.
    order = np.argsort(np.argsort(chosen, kind="stable"))
    return History(
        *(np.hstack([getattr(one, part) for one in histories])[:, order] for part in History.__annotations__)
    )


def _index_factors(
    series: Series, errors: pd.DataFrame, past: History, first_year: int, chosen: Array, noise: Array, rules: Rules
) -> Array:
    """Catchability times an AR(1) error, which goes on from the series' last residual."""
    log_q, error = np.empty(len(chosen)), np.empty(len(chosen))
    for number, sd in enumerate(errors.sd):
        is_own = chosen == number
        log_qs, residuals = series.errors(past, first_year, sd)
        log_q[is_own], error[is_own] = log_qs[is_own], residuals[-1, is_own]
    sd = np.sqrt(series.variances.mean() + errors.sd.to_numpy() ** 2)[chosen]
    rho = errors.rho.to_numpy()[chosen]
    factors, last_year = [], series.years[-1]
    for year, normal in enumerate(noise.T, start=rules["tac_year"] - 1):
        if year > last_year:
            carried = rho ** (year - last_year)
            error, last_year = carried * error + np.sqrt(1 - carried**2) * sd * normal, year
        factors.append(np.exp(log_q + error))
    return np.array(factors)
