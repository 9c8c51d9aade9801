"""The advice in words: the TAC, and why it differs from last year's.

Every sentence is built from the published tables. `con` must find them by their bare names.
"""

import math
from collections.abc import Mapping
from typing import Any

import duckdb

from hake_omp.calculation.procedures.shipped import EDITED
from hake_omp.lib.dbt_files.bundle import rows
from hake_omp.lib.wording import and_list, spaced, tonnes

Row = Mapping[str, Any]
# A further cause is named only if it is at least this fraction of the largest.
_LEAST_CAUSE, _SERIES_NAMED = 0.1, 3
_LIMITS = {
    "max_increase": "the limit on increases lowers it",
    "max_decrease": "the limit on decreases raises it",
    "max_tac": "the cap lowers it",
    "min_tac": "the floor raises it",
    "other": "a limit of the procedure's own changes that",
}


def procedure_name(run: Row) -> str:
    """A built-in procedure as the papers write it, and the user's own as they named it."""
    name = run["procedure"].removesuffix(EDITED)
    written = name if run["procedure_sha256"] else name.upper().replace("_", "-")
    return str(written if name == run["procedure"] else f"an edited {written}")


def advice_sentence(tac: Row, run: Row) -> str:
    """The advice, in one sentence."""
    change, previous = (
        tac["tac_t"] - tac["previous_tac_t"],
        f"the {tonnes(tac['previous_tac_t'])} of {tac['tac_year'] - 1}",
    )
    size = f"{abs(tac['change_pct']):.1f}% {'more' if change > 0 else 'less'} than" if round(change) else "the same as"
    return (
        f"Under {procedure_name(run)}, the hake TAC for {tac['tac_year']} should be {tonnes(tac['tac_t'])}, "
        f"which is {size} {previous}."
    )


def range_sentence(tac: Row) -> str:
    """The TACs that the limits on change, the floor and the cap allow."""
    if tac["binding_limit"] == "fixed_tac":
        return "No limit applies to it."
    low, high = allowed_range(tac)

    def change(mass: float) -> str:
        return f"{spaced(100 * (mass / tac['previous_tac_t'] - 1), 1, sign=True)}%"

    if low is not None and high is not None:
        text = f"The allowed range is {tonnes(low)} to {tonnes(high)} ({change(low)} to {change(high)})"
    elif (only := high if low is None else low) is not None:
        text = f"The {'highest' if low is None else 'lowest'} TAC allowed is {tonnes(only)} ({change(only)})"
    else:
        return "The procedure does not use the standard limits."
    return f"{text}{', before a further step of the procedure' * (tac['binding_limit'] == 'other')}."


def allowed_range(tac: Row) -> tuple[float | None, float | None]:
    """The floor overrides the limits on change, and the cap overrides both. None is no limit."""
    floor, cap = tac["min_tac_t"] or -math.inf, tac["max_tac_t"] or math.inf
    ends = tac["lower_limit_t"] or -math.inf, tac["upper_limit_t"] or math.inf
    low, high = (min(max(end, floor), cap) for end in ends)
    return low if math.isfinite(low) else None, high if math.isfinite(high) else None


def reason_sentences(con: duckdb.DuckDBPyConnection, tac: Row) -> list[str]:
    """Why the TAC differs from the one in force: its largest causes, and any limit that binds."""
    if tac["binding_limit"] == "fixed_tac":
        formula = tac["unconstrained_t"]
        without = [] if formula is None else [f"The formula alone, before its limits, would give {tonnes(formula)}."]
        return ["This TAC was fixed in advance, so it does not follow the indices.", *without]
    parts = rows(con.sql("from tac_by_series order by abs(effect_t) desc"))
    if tac["binding_limit"] == "none":
        return _causes(parts, "The TAC", tac["tac_t"] - tac["previous_tac_t"])
    limit = f"That would give {tonnes(tac['unconstrained_t'])}, but {_LIMITS[tac['binding_limit']]}."
    return [*_causes(parts, "Before its limits, the TAC", tac["unconstrained_t"] - tac["previous_tac_t"]), limit]


def _causes(parts: list[dict[str, Any]], subject: str, change: float) -> list[str]:
    """The indices together and the procedure's own pull, the larger first; and then the series that matter most."""
    opening = f"{subject} {'rises' if change > 0 else 'falls'} by {tonnes(abs(change))}"
    if not round(change):
        opening = f"{subject} does not change"
    series = [part for part in parts if part["cause"] == "series"]
    if parts[0]["cause"] == "unsplit":
        return [f"{opening}. This formula's change cannot be split by series."]
    if not any(round(part["effect_t"]) for part in series):
        return [f"{opening}. The indices do not move it."]
    of_indices = round(sum(part["effect_t"] for part in series))
    steady = round(sum(part["effect_t"] for part in parts if part["cause"] == "steady"))
    rounding = "" if of_indices + steady == round(change) else ", apart from rounding"
    shares = [
        (abs(of_indices), f"{tonnes(of_indices, signed=True)} from the indices"),
        (abs(steady), f"{tonnes(steady, signed=True)} that the procedure would give with steady indices"),
    ]
    first = f"{opening}: {', and '.join(text for _, text in sorted(shares, reverse=True))}{rounding}."
    largest = [
        part for part in series[:_SERIES_NAMED] if abs(part["effect_t"]) >= _LEAST_CAUSE * abs(series[0]["effect_t"])
    ]
    named = and_list(
        f"{one['species']} {series_name(one['series'])} ({tonnes(one['effect_t'], signed=True)})" for one in largest
    )
    return [
        first if steady else f"{opening}, all of it from the indices.",
        f"The series that {'move' if len(largest) > 1 else 'moves'} it most: {named}.",
    ]


def series_name(series: str) -> str:
    """Such as `west coast CPUE`."""
    coast, _, kind = series.partition("_")
    place = f"{coast} coast" if coast in ("west", "south") else coast
    return f"{place} {kind.replace('_', ' ').replace('cpue', 'CPUE')}"
