"""What is done to one study. Each analysis yields rows of the published tables, or raises a UserError."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.extras.studies import bycatch
from hake_omp.extras.studies.forcing import force
from hake_omp.extras.studies.power import effective_power
from hake_omp.extras.studies.reweighting import reweight
from hake_omp.extras.studies.study_seeds import BYCATCH, CATCH, EFFORT, RESPONSE, VESSEL, Limits, StudySeeds
from hake_omp.extras.studies.variant_tables import variant_tables
from hake_omp.extras.studies.variants import run_variant
from hake_omp.lib import glm
from hake_omp.lib.dbt_files.bundle import Tables, records
from hake_omp.lib.errors import UserError
from hake_omp.lib.glm.diagnostics import residual_shape, slope_pct, steps
from hake_omp.lib.glm.families import fit_family
from hake_omp.lib.glm.influence import influence
from hake_omp.lib.glm.prediction import predict

OLD_POWER, COMPANY = "power_factor", "company_code"
AT_BOUND = "at a bound"


@dataclass(frozen=True, eq=False)
class Study:
    """One row of the catalogue (`entry`), with its model and its rows. `other_strata` are the variants', by name."""

    entry: Any
    model: glm.Model
    data: pd.DataFrame
    seeds: StudySeeds
    interpolate: bool
    other_strata: Mapping[str, pd.DataFrame]

    def analyses(self) -> Iterator[tuple[str, Callable[[], Tables]]]:
        """The name of each analysis that the seeds ask for, and how to run it. Most are named after their variant."""
        yield "base", self._base
        yield "steps", self._steps
        yield "delta_choice", self._deltas
        if OLD_POWER in self.data:
            yield "fleet_power", self._power
        if COMPANY in self.data and VESSEL in self.model.terms:
            yield "company_power", self._company_power
        if self.entry.is_reweighted:
            yield "effort_weighted", self._reweighted
        for run in self.seeds.bycatch_runs[self.seeds.bycatch_runs.study == self.entry.study].itertuples():
            variant = f"bycatch_rho_{run.rho:g}" + (f"_step_{run.step:g}" if run.step != 1 else "")
            yield variant, partial(self._corrected, variant, run.rho, run.step)
        for run in self.seeds.forced_runs[self.seeds.forced_runs.study == self.entry.study].itertuples():
            yield f"bycatch_rho_{run.rho:g}_forced", partial(self._forced, f"bycatch_rho_{run.rho:g}_forced", run)
        rows = self.seeds.study_variants[self.seeds.study_variants.study == self.entry.study]
        for row in records(rows):
            yield row["variant"], partial(self._varied, row)
        if self.entry.compares_errors:
            for errors in self.seeds.error_models.itertuples():
                yield errors.variant, partial(self._other_errors, errors)

    @cached_property
    def _fit(self) -> glm.Fit:
        return glm.fit(self.model, self.data)[RESPONSE]

    def _index(self, fit: glm.Fit) -> glm.Index:
        return glm.index(fit, self.interpolate)

    def _base(self) -> Tables:
        by_year = self.data.groupby(self.model.time)
        cpue = by_year[CATCH].sum() / by_year[EFFORT].sum()
        nominal = pd.DataFrame({"cpue": cpue, "relative_cpue": cpue / cpue.mean(), "observations": by_year.size()})
        return self._linear("base", self._fit) | {
            "coefficients": self._fit.coefficient_table(),
            "nominal": nominal.reset_index(),
        }

    def _steps(self) -> Tables:
        table, step_index = steps(self._fit, self._index)
        return {"steps": table, "step_index": step_index, "influence": influence(self._fit, step_index)["influence"]}

    def _varied(self, variant: Mapping[str, Any]) -> Tables:
        if variant["strata"] and variant["strata"] not in self.other_strata:
            raise UserError(f"variant_strata has no set called {variant['strata']}.")
        model = replace(self.model, strata=self.other_strata.get(variant["strata"], self.model.strata))
        return run_variant(self.seeds, model, self.data, variant, self.entry.unit, self.interpolate)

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

    def _company_power(self) -> Tables:
        self._require_comparable_vessels()
        rows = self.data.assign(power=np.exp(bycatch.vessel_effects(self._fit, VESSEL)))
        parts = {
            int(code): effective_power(own[self.model.time], own[EFFORT], own.power)
            for code, own in rows.groupby(COMPANY)
        }
        return {"company_power": pd.concat(parts, names=[COMPANY]).rename("glm_power").reset_index()}

    def _forced(self, variant: str, run: Any) -> Tables:
        self._require_bycatch()
        rows = []
        for step in force(self._fit, run.rho, (run.free_iterations, run.fixed_iterations, run.freed_iterations)):
            curve = dict(zip(("bycatch_effect", "bycatch_squared_effect"), step.curve, strict=True))
            rows.append(self._summary(step.fit) | curve | {"rho": run.rho, "stage": step.stage, "gap": step.gap})
        table = pd.DataFrame(rows).reset_index(names="iteration")
        outcome = bycatch.outcome(
            list(table.gap), Limits.of(self.seeds.iteration_limits, "bycatch_correction").tolerance
        )
        return self._linear(variant, step.fit, outcome, len(rows) - 1) | {"forcing": table}

    def _require_bycatch(self) -> None:
        if BYCATCH not in self.model.covariates:
            raise UserError(f"The model has no term {BYCATCH} to correct.")
        self._require_comparable_vessels()

    def _reweighted(self) -> Tables:
        limits = Limits.of(self.seeds.iteration_limits, "reweighting")
        found = reweight(self._fit, self.data[EFFORT].to_numpy(dtype=np.float64), limits)
        outcome = bycatch.CONVERGED if found.has_converged else bycatch.UNFINISHED
        tables = self._linear("effort_weighted", found.fit, outcome, len(found.iterations) - 1)
        return tables | {"reweighting": found.iterations}

    def _corrected(self, variant: str, rho: float, step: float) -> Tables:
        self._require_bycatch()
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
        notes = found.separation.notes(names_medians=False) if found.separation else []
        outcome = AT_BOUND if found.bounds else bycatch.CONVERGED
        about = found.statistics | {
            "outcome": outcome,
            "r_squared": None,
            "note": " ".join([*found.bounds, *notes]) or None,
        }
        return variant_tables(errors.variant, self.entry.unit, found.index, about, found.residuals.dropna().to_numpy())

    def _require_comparable_vessels(self) -> None:
        if VESSEL not in self.model.terms:
            raise UserError(f"The model has no term {VESSEL}.")
        if predict(self._fit).details:
            raise UserError("The vessels fall into groups that nothing links, so their effects cannot be compared.")

    def _summary(self, fit: glm.Fit) -> dict[str, float]:
        return fit.statistics() | {"slope_pct": slope_pct(self._index(fit).series())}

    def _linear(self, variant: str, fit: glm.Fit, outcome: str | None = None, iterations: int | None = None) -> Tables:
        residuals = fit.residuals if fit.design.weights is None else fit.residuals * np.sqrt(fit.design.weights)
        found = self._index(fit)
        note = "Some levels are linked to no others. See empty_reason." if found.slopes[0][0].details else None
        about = fit.statistics() | {"outcome": outcome, "iterations": iterations, "note": note}
        return variant_tables(variant, self.entry.unit, found, about, residuals)
