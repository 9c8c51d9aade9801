"""The change from last year's TAC, in parts that add up exactly."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from hake_omp.calculation.tac.names import BY_SPECIES, SPECIES, key_of
from hake_omp.calculation.tac.rule import Calculation
from hake_omp.calculation.tac.tables import plain

Part = tuple[str, str | None, str | None, float]
# A remainder below this many tonnes is only the computer's rounding.
_NOTHING_T = 1e-6


def contributions(calculation: Calculation) -> pd.DataFrame:
    """The built-in terms are split by series, target and level. The part `formula` is what other terms add."""
    rule, total = calculation.procedure.rule, plain(calculation.total)
    parts: list[Part] = []
    for species in SPECIES:
        terms = plain(calculation.by_species[species])
        is_used = key_of("unconstrained_t", species) in rule.in_use
        if is_used and None not in (terms["catch_share"], terms["unconstrained_t"]):
            own = list(_built_in_parts(calculation, species, terms))
            change = terms["unconstrained_t"] - total["previous_tac_t"] * terms["catch_share"]
            parts += [*own, *_remainder(species, change, own)]

    # Without the species' shares of the catch, the change has no split by species.
    is_level_alone = not parts and not any(term.is_own for term in rule.rules if term.term == "unconstrained_t")
    is_level_alone = is_level_alone and "unconstrained_t" in rule.in_use
    change = total["unconstrained_t"] - total["previous_tac_t"]
    parts += [("level", None, None, change)] if is_level_alone else _remainder(None, change, parts)
    parts.append(("limit", None, None, total["limited_t"] - total["unconstrained_t"]))
    parts.append(("rounding", None, None, total["tac_t"] - total["limited_t"]))
    return pd.DataFrame(parts, columns=["component", "species", "series", "contribution_t"])


def _built_in_parts(calculation: Calculation, species: str, terms: dict[str, Any]) -> Iterator[Part]:
    """Under the built-in terms, a catch changes by w·C*·λ·(Σ weight·slope − T) + (1 − w)·(level catch − C*)."""
    rule, measures = calculation.procedure.rule, calculation.measures
    if rule.is_own("unconstrained_t", BY_SPECIES) or None in (terms["w"], terms["previous_catch_t"]):
        return
    if not rule.is_own("trend_catch_t", BY_SPECIES) and None not in (
        terms["trend"],
        terms["responsiveness"],
        terms["target"],
    ):
        gain = terms["w"] * terms["previous_catch_t"] * terms["responsiveness"]
        for one in measures.series:
            if one.rule.species == species:
                pull = 0.0 if one.slope is None else measures.weight(one) * one.slope.item()
                yield "series", species, one.rule.series, gain * pull
        yield "target", species, None, -gain * terms["target"] + 0.0
    if terms["level_catch_t"] is not None:
        yield "level", species, None, (1 - terms["w"]) * (terms["level_catch_t"] - terms["previous_catch_t"]) + 0.0


def _remainder(species: str | None, change: float, parts: list[Part]) -> list[Part]:
    rest = change - sum(part[-1] for part in parts)
    return [("formula", species, None, rest)] if abs(rest) > _NOTHING_T else []
