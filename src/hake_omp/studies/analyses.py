"""What is done to one study. Each analysis yields rows of the published tables, or raises a UserError."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from hake_omp import glm
from hake_omp.bundle import Tables
from hake_omp.errors import UserError
from hake_omp.glm.diagnostics import residual_shape, slope_pct, steps
from hake_omp.glm.families import fit_family
from hake_omp.glm.model import Floats
from hake_omp.glm.prediction import predict
from hake_omp.studies import bycatch
from hake_omp.studies.power import effective_power
from hake_omp.studies.reweighting import reweight
from hake_omp.studies.study_seeds import CATCH, EFFORT, RESPONSE, Limits, StudySeeds

VESSEL, BYCATCH, OLD_POWER = "vessel_code", "bycatch_kg_per_min", "power_factor"
_STATISTICS = ("observations", "parameters", "delta", "r_squared", "dispersion", "alpha")


@dataclass(frozen=True, eq=False)
class Study:
    """One row of the catalogue (`entry`), with its model and its rows."""

    entry: Any
    model: glm.Model
    data: pd.DataFrame
    seeds: StudySeeds
    interpolate: bool

    def analyses(self) -> Iterator[tuple[str, Callable[[], Tables]]]:
        """The name of each analysis that the seeds ask for, and how to run it. Most are named after their variant."""
        yield "base", self._base
        yield "steps", self._steps
        yield "delta_choice", self._deltas
        if OLD_POWER in self.data:
            yield "fleet_power", self._power
        if self.entry.is_reweighted:
            yield "effort_weighted", self._reweighted
        for run in self.seeds.bycatch_runs[self.seeds.bycatch_runs.study == self.entry.study].itertuples():
            variant = f"bycatch_rho_{run.rho:g}" + (f"_step_{run.step:g}" if run.step != 1 else "")
            yield variant, partial(self._corrected, variant, run.rho, run.step)
        if self.entry.compares_errors:
            for errors in self.seeds.error_models.itertuples():
                yield errors.variant, partial(self._other_errors, errors)

    @cached_property
    def _fit(self) -> glm.Fit:
        return glm.fit(self.model, self.data)[RESPONSE]

    def _index(self, fit: glm.Fit) -> glm.Index:
        return glm.index(fit, self.interpolate)

    def _base(self) -> Tables:
        return self._linear("base", self._fit) | {"coefficients": self._fit.coefficient_table()}

    def _steps(self) -> Tables:
        return {"steps": steps(self._fit, self._index)[0]}

    def _deltas(self) -> Tables:
        rows = []
        for fraction in sorted(self.seeds.delta_fractions.delta_fraction):
            fit = glm.fit(replace(self.model, delta_fraction=fraction), self.data)[RESPONSE]
            rows.append({"delta_fraction": fraction} | self._summary(fit) | residual_shape(fit.residuals))
        table = pd.DataFrame(rows)
        return {"deltas": table.assign(is_least_skewed=table.skewness.abs() == table.skewness.abs().min())}

    def _power(self) -> Tables:
        self._require_comparable_vessels()
        power = partial(effective_power, self.data[self.model.time], self.data[EFFORT])
        fitted = np.exp(bycatch.vessel_effects(self._fit, VESSEL))
        table = pd.DataFrame({"glm_power": power(fitted), "old_power": power(self.data[OLD_POWER])})
        return {"power": table.reset_index()}

    def _reweighted(self) -> Tables:
        limits = Limits.of(self.seeds.iteration_limits, "reweighting")
        found = reweight(self._fit, self.data[EFFORT].to_numpy(dtype=np.float64), limits)
        outcome = bycatch.CONVERGED if found.has_converged else bycatch.UNFINISHED
        tables = self._linear("effort_weighted", found.fit, outcome, len(found.iterations) - 1)
        return tables | {"reweighting": found.iterations}

    def _corrected(self, variant: str, rho: float, step: float) -> Tables:
        if BYCATCH not in self.model.covariates:
            raise UserError(f"The model has no term {BYCATCH} to correct.")
        self._require_comparable_vessels()
        rows = []

        def observe(fit: glm.Fit) -> None:
            linear, square = bycatch.effect(fit, BYCATCH), bycatch.effect(fit, f"{BYCATCH}^2")
            rows.append(self._summary(fit) | {"bycatch_effect": linear, "bycatch_squared_effect": square})

        limits = Limits.of(self.seeds.iteration_limits, "bycatch_correction")
        found = bycatch.correct(self._fit, BYCATCH, rho, limits, step, VESSEL, observe)
        table = pd.DataFrame(rows).assign(rho=rho, step=step, gap=found.gaps, outcome=found.outcome)
        tables = self._linear(variant, found.fit, found.outcome, len(rows) - 1)
        return tables | {"bycatch": table.reset_index(names="iteration")}

    def _other_errors(self, errors: Any) -> Tables:
        model = replace(self.model, drops_zeros=bool(errors.drops_zeros))
        presence = (model.time,) if errors.has_presence_by_year_only else None
        found = fit_family(model, self.data, errors.family, CATCH, EFFORT, self.interpolate, presence)
        residuals = found.residuals.dropna().to_numpy()
        return self._tables(errors.variant, found.index, found.statistics, residuals, bycatch.CONVERGED, None)

    def _require_comparable_vessels(self) -> None:
        if VESSEL not in self.model.terms:
            raise UserError(f"The model has no term {VESSEL}.")
        if predict(self._fit).details:
            raise UserError("The vessels fall into groups that nothing links, so their effects cannot be compared.")

    def _summary(self, fit: glm.Fit) -> dict[str, float]:
        return fit.statistics() | {"slope_pct": slope_pct(self._index(fit).series())}

    def _linear(self, variant: str, fit: glm.Fit, outcome: str | None = None, iterations: int | None = None) -> Tables:
        residuals = fit.residuals if fit.design.weights is None else fit.residuals * np.sqrt(fit.design.weights)
        return self._tables(variant, self._index(fit), fit.statistics(), residuals, outcome, iterations)

    def _tables(
        self,
        variant: str,
        found: glm.Index,
        statistics: Mapping[str, Any],
        residuals: Floats,
        outcome: str | None,
        iterations: int | None,
    ) -> Tables:
        """A variant's index and its row of statistics. An index that never settled says so on every row."""
        labels, series = {"variant": variant, "outcome": outcome}, found.series()
        about = {"iterations": iterations, "slope_pct": slope_pct(series), "years_in_slope": int((series > 0).sum())}
        row = labels | {name: statistics.get(name) for name in _STATISTICS} | about | residual_shape(residuals)
        table = found.with_intervals().rename(columns={"value": "cpue", "relative": "relative_cpue"})
        # An index that is barely above zero has no finite upper limit on the log scale.
        table = table.replace({"upper": np.inf, "relative_upper": np.inf}, np.nan)
        return {"fits": pd.DataFrame([row]), "index": table.assign(**labels, unit=self.entry.unit)}
