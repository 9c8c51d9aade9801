"""Each operating model's fit to each species, and the tables that report it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from hake_omp.extras.trials.assessment import Fit, Problem, fit
from hake_omp.extras.trials.index_errors import Rules, series_of
from hake_omp.extras.trials.population import Stock
from hake_omp.lib.dbt_files.bundle import Tables, frame, row

Key = tuple[str, str]
"""An operating model and a species."""


@dataclass(frozen=True)
class OperatingModels:
    """The models stock_at_age, trial_catches, trial_indices and trial_settings."""

    at_age: pd.DataFrame
    catches: pd.DataFrame
    indices: pd.DataFrame
    rules: Rules

    @classmethod
    def from_refs(
        cls, tables: Iterable[duckdb.DuckDBPyRelation], settings: duckdb.DuckDBPyRelation
    ) -> "OperatingModels":
        """From dbt's refs, in the order of the fields."""
        at_age, catches, indices = map(frame, tables)
        return cls(at_age, catches, indices, row(settings))

    def stock(self, operating_model: str, species: str) -> Stock:
        """One species' biology in one operating model."""
        rows = self.at_age
        return Stock.from_table(rows[(rows.operating_model == operating_model) & (rows.species == species)])

    def problems(self) -> Iterator[tuple[Key, Problem]]:
        """What each fit is made to. There are none without catches."""
        ordered = self.at_age.sort_values(["position", "operating_model", "species"], ascending=[True, True, False])
        series = {species: series_of(self.indices[self.indices.species == species]) for species in set(ordered.species)}
        histories = dict(list(self.catches.sort_values("year").groupby(["split", "species"], dropna=False)))
        for (name, species), at_age in ordered.groupby(["operating_model", "species"], sort=False):
            about = at_age.iloc[0]
            catches = histories[about.split, species]
            level, year = (about.depletion, int(about.depletion_year)) if pd.notna(about.depletion) else (None, None)
            first_year, tonnes = int(catches.year.iloc[0]), catches.catch_t.to_numpy()
            yield (
                (name, species),
                Problem(Stock.from_table(at_age), first_year, tonnes, series[species], level, year, self.rules),
            )

    def assess(self) -> Tables:
        """`fits`, `series`, `indices` and `residuals`; and `estimates`, from which the trials draw."""
        parts: dict[str, list[pd.DataFrame]] = {}
        for (name, species), problem in self.problems():
            for table, rows in _tables(problem, fit(problem)).items():
                parts.setdefault(table, []).append(rows.assign(operating_model=name, species=species))
        return {table: pd.concat(rows) for table, rows in parts.items()}


def _tables(problem: Problem, found: Fit) -> Tables:
    """A fit that failed gives its reason and no figure."""
    stock, rules, history = problem.stock, problem.rules, problem.history(found.parameters[:, None])
    spawning, rate = history.spawning_t[:, 0], stock.msy_harvest_rate(rules["max_harvest_rate"])
    k_t, (msy, b_msy) = spawning[0], stock.equilibrium(rate)
    reference = spawning[rules["limit_year"] - problem.first_year]
    figures = {
        "k_t": k_t,
        "k_log_se": np.linalg.norm(found.root[0]),
        "msy_t": msy * k_t,
        "b_msy_t": b_msy * k_t,
        "msy_harvest_rate": rate,
        "spawning_biomass_t": spawning[-1],
        "depletion": spawning[-1] / k_t,
        "b_over_bmsy": spawning[-1] / (b_msy * k_t),
        "b_over_limit": spawning[-1] / reference,
        "negative_log_likelihood": found.negative_log_likelihood,
    }
    status: dict[str, Any] = {
        "year": rules["tac_year"],
        "converged": not found.failure,
        "failure": found.failure,
        "starts": found.starts,
        "starts_agreeing": found.starts_agreeing,
        "at_bound": found.at_bound,
    }
    if found.failure:
        return {"fits": pd.DataFrame([status | dict.fromkeys(figures, np.nan)])}

    rates = np.r_[history.harvest_rates[:, 0], np.nan]
    series = {
        "year": problem.first_year + np.arange(len(spawning)),
        "spawning_biomass_t": spawning,
        "exploitable_biomass_t": history.exploitable_t[:, 0],
        "recruits": history.recruits[:, 0],
        "catch_t": rates * history.exploitable_t[:, 0],
        "harvest_rate": rates,
        "b_over_bmsy": spawning / (b_msy * k_t),
        "harvest_over_msy": rates / rate,
        "b_over_limit": spawning / reference,
    }
    indices, residuals = [], []
    for one, sd in zip(problem.series, found.sds, strict=True):
        log_q, errors = (values[..., 0] for values in one.errors(history, problem.first_year, sd))
        rho, is_assumed = one.autocorrelation(errors, rules)
        about = {"series": one.name, "is_fitted": one.is_fitted}
        indices.append(
            about
            | {"years": len(one.years), "q": float(np.exp(log_q)), "sd": sd, "rho": rho, "is_rho_assumed": is_assumed}
        )
        fitted = {"year": one.years, "observed": one.values, "fitted": one.values / np.exp(errors), "residual": errors}
        residuals.append(pd.DataFrame(about | fitted | {"standardised": errors / np.sqrt(one.variances + sd**2)}))
    return {
        "fits": pd.DataFrame([status | figures]),
        "series": pd.DataFrame(series),
        "indices": pd.DataFrame(indices),
        "residuals": pd.concat(residuals),
        "estimates": pd.DataFrame([{"parameters": found.parameters.tolist(), "root": found.root.tolist()}]),
    }
