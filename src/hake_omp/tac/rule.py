"""From trends and levels to a TAC (Rademeyer and Glazer 2006, eqs. 1 to 5; Rademeyer et al. 2010, eqs. 1 to 3, 12, 13).

OMP-2006 is OMP-2010's formula with no level term, so one rule serves both.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hake_omp.tac.measures import Measures, Observations, measure
from hake_omp.tac.procedure import NoTacError, Procedure

# A flat series has a slope of about ±1e-17, whose sign must not choose λ.
_TREND_DECIMALS = 12
_TREND_TERMS = ("previous_catch_t", "trend", "target", "responsiveness", "trend_catch_t")
_LEVEL_TERMS = ("level", "theta", "a_t", "b_t", "c_t", "p", "penalty_t", "level_catch_t")


LIMITS = {
    "none": "no limit bound",
    "max_increase": "held by the limit on increases",
    "max_decrease": "held by the limit on decreases",
    "max_tac": "held by the cap",
    "min_tac": "held by the floor",
    "fixed_tac": "fixed in advance",
}
"""The values of binding_limit, in words."""


@dataclass(frozen=True)
class Baseline:
    """Last year's TAC, and each species' share of the latest known catch. Either can be an array of draws.

    A rule with no trend term needs no shares.
    """

    previous_tac_t: Any
    shares: Mapping[str, Any]


@dataclass(frozen=True)
class Calculation:
    """Every term of the rule, by species and in total."""

    procedure: Procedure
    tac_year: int
    measures: Measures
    by_species: dict[str, dict[str, Any]]
    total: dict[str, Any]


def baseline(procedure: Procedure, tac_year: int, history: pd.DataFrame) -> Baseline:
    """From rows of year, tac_t and each species' catch (footnote 1 of both papers)."""
    by_year = history.set_index("year")
    share_year = tac_year - procedure.catch_share_lag_years
    previous = by_year.tac_t.get(tac_year - 1, np.nan)
    catches = {species: by_year[f"{species}_t"].get(share_year, np.nan) for species in procedure.species}

    problems = []
    if not previous > 0:
        problems.append(f"The previous TAC is missing: catch_history has no tac_t for {tac_year - 1}.")
    has_shares = sum(catches.values()) > 0
    if not has_shares and any(procedure.trend_weight(species, tac_year) for species in procedure.species):
        missing = [f"{species}_t" for species, catch in catches.items() if np.isnan(catch)]
        problems.append(
            f"The species' shares are missing: catch_history has no {' or '.join(missing)} for {share_year}."
            if missing
            else f"The species' shares are undefined: catch_history has no catch at all in {share_year}."
        )
    if problems:
        raise NoTacError(*problems)
    shares = {species: catch / sum(catches.values()) for species, catch in catches.items() if has_shares}
    return Baseline(float(previous), shares)


def calculate_from_history(
    procedure: Procedure, tac_year: int, observations: Observations, history: pd.DataFrame
) -> Calculation:
    """The TAC. Raises NoTacError with the problems of the catch history and of the indices together."""
    problems: list[str] = []
    try:
        last_year = baseline(procedure, tac_year, history)
    except NoTacError as error:
        problems += error.problems
    try:
        measures = measure(procedure, tac_year, observations)
    except NoTacError as error:
        problems += error.problems
    if problems:
        raise NoTacError(*problems)
    return calculate(procedure, tac_year, measures, last_year)


def calculate(procedure: Procedure, tac_year: int, measures: Measures, last_year: Baseline) -> Calculation:
    """Apply the rule to each species, then limit and round the total."""
    if tac_year < (procedure.earliest_tac_year or tac_year):
        raise NoTacError(f"{procedure.name} is not defined for a TAC year before {procedure.earliest_tac_year}.")
    by_species = {
        species: _species_terms(procedure, tac_year, species, measures, last_year) for species in procedure.species
    }
    catches = np.array(np.broadcast_arrays(*(terms["unconstrained_t"] for terms in by_species.values())))
    if not np.isfinite(catches).all():
        raise NoTacError("The TAC before the limits is not a finite number.")
    total = _limited(procedure, tac_year, measures, last_year.previous_tac_t, catches.sum(axis=0))

    # The formula can ask for a negative catch of one species. The total stands, but has no meaningful split.
    can_split = (catches >= 0).all(axis=0) & (total["unconstrained_t"] > 0)
    scale = total["tac_t"] / np.where(can_split, total["unconstrained_t"], np.nan)
    for terms in by_species.values():
        terms |= {"limit_scale": scale, "tac_t": terms["unconstrained_t"] * scale}
    return Calculation(procedure, tac_year, measures, by_species, total)


def _species_terms(
    procedure: Procedure, tac_year: int, species: str, measures: Measures, last_year: Baseline
) -> dict[str, Any]:
    """A term that the rule gives no weight is None, unless its measure was taken anyway."""

    def parameter(name: str) -> float:
        return procedure.parameter(name, tac_year, species)

    w, share = procedure.trend_weight(species, tac_year), last_year.shares.get(species)
    terms: dict[str, Any] = dict.fromkeys(_TREND_TERMS + _LEVEL_TERMS) | {"w": w, "catch_share": share}
    if share is not None:
        terms["previous_catch_t"] = last_year.previous_tac_t * share
    if species in measures.trend:
        trend, target = measures.trend[species], parameter("target")
        sign = np.sign(trend.round(_TREND_DECIMALS))
        is_up = sign >= 0 if procedure.zero_trend_is_up else sign > 0
        responsiveness = np.where(is_up, parameter("lambda_up"), parameter("lambda_down"))
        trend_catch = terms["previous_catch_t"] * (1 + responsiveness * (trend - target))
        terms |= {"trend": trend, "target": target, "responsiveness": responsiveness, "trend_catch_t": trend_catch}
    elif w:
        terms["trend_catch_t"] = terms["previous_catch_t"]

    if species in measures.level:
        level = measures.level[species]
        tuning = {name: parameter(name) for name in ("theta", "a_t", "b_t", "c_t", "p")}
        penalty = tuning["c_t"] * np.minimum(level - tuning["p"], 0) ** 2
        level_catch = tuning["a_t"] + tuning["b_t"] * (level - 1) - penalty
        terms |= tuning | {"level": level, "penalty_t": penalty, "level_catch_t": level_catch}
    elif w < 1:
        terms |= dict.fromkeys(("a_t", "level_catch_t"), parameter("a_t"))

    parts = ((w, terms["trend_catch_t"]), (1 - w, terms["level_catch_t"]))
    return terms | {"unconstrained_t": np.atleast_1d(sum(weight * catch for weight, catch in parts if weight))}


def _limited(procedure: Procedure, tac_year: int, measures: Measures, previous: Any, wanted: Any) -> dict[str, Any]:
    """The limits on change, then the cap and the floor. A fixed TAC overrides them all."""

    def parameter(name: str) -> float:
        return procedure.parameter(name, tac_year)

    max_decrease = np.full_like(wanted, parameter("max_decrease"))
    mean_level = None
    if procedure.has_sliding_limit(tac_year):
        mean_level = np.mean(np.broadcast_arrays(*measures.level.values()), axis=0)
        corners = [parameter("q_min") - parameter("q_width"), parameter("q_min")]
        max_decrease = np.interp(mean_level, corners, [parameter("max_decrease_when_low"), parameter("max_decrease")])
    lower, upper = previous * (1 - max_decrease), previous * (1 + parameter("max_increase"))
    floor, cap = (procedure.optional(name, tac_year) for name in ("min_tac_t", "max_tac_t"))
    fixed = procedure.fixed_tac(tac_year)

    changed = np.clip(wanted, lower, upper)
    bounded = np.clip(changed, floor or 0, cap or np.inf)
    limited = bounded if fixed is None else np.full_like(bounded, fixed)
    binding = {
        "fixed_tac": fixed is not None,
        "max_tac": bounded < changed,
        "min_tac": bounded > changed,
        "max_decrease": wanted < lower,
        "max_increase": wanted > upper,
    }
    return {
        "previous_tac_t": previous,
        "unconstrained_t": wanted,
        "mean_level": mean_level,
        "max_decrease": max_decrease,
        "max_increase": parameter("max_increase"),
        "lower_limit_t": lower,
        "upper_limit_t": upper,
        "min_tac_t": floor,
        "max_tac_t": cap,
        "fixed_tac_t": fixed,
        "limited_t": limited,
        "tac_t": np.floor(limited.round(6) + 0.5),
        "binding_limit": np.select(np.broadcast_arrays(*binding.values()), list(binding), "none"),
    }
