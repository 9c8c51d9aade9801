"""From trends and levels to a TAC, by the procedure's formula."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.calculation.tac.hake_formula import BINDING
from hake_omp.calculation.tac.limits import LIMITS
from hake_omp.calculation.tac.measures import Measures, Observations, measure
from hake_omp.calculation.tac.names import BY_SPECIES, FIXED_TAC, PREVIOUS_TAC, SPECIES, key_of
from hake_omp.calculation.tac.procedure import NoTacError, Procedure
from hake_omp.lib.formula.evaluation import Evaluation, Gap
from hake_omp.lib.formula.functions import Values
from hake_omp.lib.formula.terms import RESULT, parameter_key

SPECIES_COLUMNS = (
    *("catch_share", "previous_catch_t", "trend", "target", "responsiveness", "trend_catch_t", "level", "theta"),
    *("a_t", "b_t", "c_t", "p", "penalty_t", "level_catch_t", "w", "unconstrained_t"),
)
TOTAL_COLUMNS = (
    *("unconstrained_t", "mean_level", "max_decrease", "max_increase", "lower_limit_t", "upper_limit_t"),
    *("min_tac_t", "max_tac_t", "limited_t"),
)
# tac_by_species leaves a parameter blank if the term beside it here has no value.
_SHOWN_WITH = {
    "target": "responsiveness",
    "theta": "level",
    "a_t": "level_catch_t",
    **dict.fromkeys(("b_t", "c_t", "p"), "penalty_t"),
}


@dataclass(frozen=True)
class Baseline:
    """Last year's TAC, and each species' share of the latest known catch. Either can be an array of draws.

    `problems` says why one of them is missing, under its key in the formula.
    """

    previous_tac_t: Any
    shares: Mapping[str, Any]
    problems: Mapping[str, list[str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Calculation:
    """Every term of the rule. `has_tac` is false in each draw for which the formula gives no TAC."""

    procedure: Procedure
    tac_year: int
    measures: Measures
    terms: Evaluation
    has_tac: Values

    def value(self, name: str, species: str | None = None) -> Values | None:
        """A term's, an input's or a parameter's value. None if it has none in any draw."""
        values = self.terms[self.procedure.rule.key(name, species)]
        return None if np.isnan(values).all() else np.atleast_1d(values)

    @cached_property
    def total(self) -> dict[str, Any]:
        """The columns of tac_recommendation that the formula gives. One that the TAC does not use is None."""
        rule, needs = self.procedure.rule, self.procedure.needs(self.tac_year)
        total: dict[str, Any] = {name: self.value(name) if rule.key(name) in needs else None for name in TOTAL_COLUMNS}
        previous, fixed = self.terms[PREVIOUS_TAC], self.value(FIXED_TAC)

        # A user's formula need not have these steps. Then there is nothing between them and the next step.
        unrounded = _first_with_a_value(fixed, None if rule.is_own(RESULT) else total["limited_t"], self.terms[RESULT])
        before = _first_with_a_value(total["unconstrained_t"], total["limited_t"], self.terms[RESULT], unrounded)
        results = {"unconstrained_t": before, "limited_t": unrounded, "tac_t": self.terms[rule.result]}
        total |= {name: np.atleast_1d(np.where(self.has_tac, values, np.nan)) for name, values in results.items()}

        for change, limit, sign in (("max_decrease", "lower_limit_t", -1), ("max_increase", "upper_limit_t", 1)):
            if rule.is_own(limit) and total[limit] is not None:
                total[change] = sign * (total[limit] - previous) / np.where(previous > 0, previous, np.nan)
        limits = np.array(list(LIMITS))[np.nan_to_num(np.atleast_1d(self.terms[BINDING])).astype(int)]
        return total | {PREVIOUS_TAC: previous, FIXED_TAC: fixed, "binding_limit": np.where(self.has_tac, limits, "")}

    @cached_property
    def by_species(self) -> dict[str, dict[str, Any]]:
        """The columns of tac_by_species."""
        columns = {species: {name: self._shown(name, species) for name in SPECIES_COLUMNS} for species in SPECIES}
        catches = np.array(np.broadcast_arrays(*(self.terms[key_of("unconstrained_t", one)] for one in SPECIES)))
        # The formula can ask for a negative catch of one species. The total stands, but has no meaningful split.
        can_split = (catches >= 0).all(axis=0) & (catches.sum(axis=0) > 0)
        scale = self.total["tac_t"] / np.where(can_split, catches.sum(axis=0), np.nan)
        for terms, catch in zip(columns.values(), catches, strict=True):
            terms |= {"limit_scale": scale, "tac_t": catch * scale}
        return columns

    def _shown(self, name: str, species: str) -> Values | None:
        rule = self.procedure.rule
        key, beside = rule.key(name, species), _SHOWN_WITH.get(name)
        # A formula that gives only the total has no catch for either species.
        if name == "unconstrained_t" and key != key_of(name, species):
            return None
        # With no level, the guard makes the penalty 0. It then played no part.
        if name == "penalty_t" and not rule.is_own(name, BY_SPECIES) and self.value("level", species) is None:
            return None
        if key == rule.key_of_parameter(name, species):
            is_idle = beside and rule.key(beside, species) in rule.in_use and self._shown(beside, species) is None
            if key not in rule.in_use or is_idle:
                return None
        return self.value(name, species)


def _first_with_a_value(*choices: Values | None) -> Values:
    found = np.array(np.nan)
    for values in (one for one in choices if one is not None):
        found = np.where(np.isnan(found), values, found)
    return found


def baseline(procedure: Procedure, tac_year: int, history: pd.DataFrame) -> Baseline:
    """From rows of year, tac_t and each species' catch (footnote 1 of both papers)."""
    by_year = history.set_index("year")
    share_year = tac_year - procedure.catch_share_lag_years
    previous = by_year.tac_t.get(tac_year - 1, np.nan)
    catches = {species: by_year[f"{species}_t"].get(share_year, np.nan) for species in SPECIES}

    problems = {}
    if not previous > 0:
        previous = np.nan
        problems[PREVIOUS_TAC] = [f"The previous TAC is missing: catch_history has no tac_t for {tac_year - 1}."]
    if sum(catches.values()) > 0:
        return Baseline(
            float(previous), {one: catch / sum(catches.values()) for one, catch in catches.items()}, problems
        )
    missing = [f"{species}_t" for species, catch in catches.items() if np.isnan(catch)]
    problem = (
        f"The species' shares are missing: catch_history has no {' or '.join(missing)} for {share_year}."
        if missing
        else f"The species' shares are undefined: catch_history has no catch at all in {share_year}."
    )
    return Baseline(float(previous), {}, problems | {key_of("catch_share", one): [problem] for one in SPECIES})


def calculate_from_history(
    procedure: Procedure, tac_year: int, observations: Observations, history: pd.DataFrame
) -> Calculation:
    """The TAC. Raises NoTacError with the problems of the catch history and of the indices together."""
    measures = measure(procedure, tac_year, observations)
    return calculate(procedure, tac_year, measures, baseline(procedure, tac_year, history))


def calculate(procedure: Procedure, tac_year: int, measures: Measures, last_year: Baseline) -> Calculation:
    """Compute the formula. Raises NoTacError if no draw has a TAC. If only some have none, their TAC is NaN."""
    if tac_year < (procedure.earliest_tac_year or tac_year):
        raise NoTacError(f"{procedure.name} is not defined for a TAC year before {procedure.earliest_tac_year}.")
    given = {"trend": measures.trend, "level": measures.level, "catch_share": last_year.shares}
    inputs = procedure.inputs(tac_year) | {PREVIOUS_TAC: last_year.previous_tac_t}
    inputs |= {key_of(name, species): value for name, values in given.items() for species, value in values.items()}

    # The formula is published beside a fixed TAC, so it must have a value without one.
    rule = procedure.rule
    terms = Evaluation(rule.formula, inputs)
    gaps, has_tac = terms.gaps(rule.result), terms[rule.result] >= 0
    for limit in (name for name in ("min_tac_t", "max_tac_t", FIXED_TAC) if name in rule.rule_of):
        if limit in procedure.needs(tac_year) and (faults := _faults_of_limit(terms, limit)):
            gaps, has_tac = gaps + faults, has_tac & ~np.isnan(terms[limit])
    if PREVIOUS_TAC in last_year.problems or not has_tac.any():
        raise NoTacError(*_problems(procedure, terms, gaps, {**last_year.problems, **measures.problems}))
    if fixed := procedure.fixed_tac(tac_year):
        terms = Evaluation(rule.formula, inputs | {parameter_key(FIXED_TAC): fixed})
    return Calculation(procedure, tac_year, measures, terms, has_tac)


def _faults_of_limit(terms: Evaluation, limit: str) -> list[Gap]:
    """A floor or cap with no value is not applied. That is right if none is set, but not if it cannot be computed."""
    return [gap for gap in terms.gaps(limit) if not gap.is_below_steps and gap.missing_input != parameter_key(limit)]


def _problems(procedure: Procedure, terms: Evaluation, gaps: list[Gap], of_data: Mapping[str, list[str]]) -> list[str]:
    """What the data lack, then each term that fails. A built-in term is not named if only its data are missing."""
    rule, missing = procedure.rule, {PREVIOUS_TAC, *(gap.missing_input for gap in gaps)}
    problems = [problem for key, causes in of_data.items() if key in missing for problem in causes]
    problems += [gap.message for gap in gaps if gap.missing_input not in of_data or rule.rule_of[gap.term.key].is_own]
    tac = terms[rule.result].flat[0]
    negative = f"{rule.rule_of[RESULT].source}: the formula gives {tac:g} t, but a TAC cannot be negative."
    return list(dict.fromkeys(problems)) or [negative]
