"""The advice in words: the TAC, why it differs from last year's, and the state of each species.

Every sentence is built from the published tables. `con` must find them by their bare names.
"""

from collections.abc import Mapping
from typing import Any

import duckdb

from hake_omp.dbt_files.bundle import rows
from hake_omp.tac.names import SPECIES
from hake_omp.wording import and_list, tonnes

Row = Mapping[str, Any]
# A trend below this, per year, is called steady.
_STEADY = 0.005
# A second cause is named only if it is at least this fraction of the main one.
_SECOND_CAUSE = 0.1
_LIMITS = {
    "max_increase": "the limit on increases lowers it",
    "max_decrease": "the limit on decreases raises it",
    "max_tac": "the cap lowers it",
    "min_tac": "the floor raises it",
    "other": "a limit of the procedure's own changes that",
}


def procedure_name(run: Row) -> str:
    """A built-in procedure as the papers write it, and the user's own as they named it."""
    return str(run["procedure"] if run["procedure_sha256"] else run["procedure"].upper().replace("_", "-"))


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


def reason_sentences(con: duckdb.DuckDBPyConnection, tac: Row) -> list[str]:
    """Why the TAC differs from the one in force: its largest causes, and any limit that binds."""
    if tac["binding_limit"] == "fixed_tac":
        formula = tac["unconstrained_t"]
        without = [] if formula is None else [f"The formula alone, before its limits, would give {tonnes(formula)}."]
        return ["This TAC was fixed in advance, so it does not follow the indices.", *without]
    change = tac["unconstrained_t"] - tac["previous_tac_t"]
    if tac["binding_limit"] == "none":
        return _causes(con, "The TAC", tac["tac_t"] - tac["previous_tac_t"])
    limit = f"That would give {tonnes(tac['unconstrained_t'])}, but {_LIMITS[tac['binding_limit']]}."
    return [*_causes(con, "Before its limits, the TAC", change), limit]


def _causes(con: duckdb.DuckDBPyConnection, subject: str, change: float) -> list[str]:
    """The largest part that goes with the change, and then the largest of the others."""
    parts = rows(
        con.sql("""
            select species, if(component in ('series', 'target'), 'trend', component) as kind,
                sum(contribution_t) as tonnes, any_value(trend) as trend
            from tac_contributions left join tac_by_species using (species)
            where component not in ('limit', 'rounding')
            group by all having abs(tonnes) >= 0.5 order by abs(tonnes) desc
        """)
    )
    main = next((part for part in parts if part["tonnes"] * change > 0), None)
    if main is None or not round(change):
        return [f"{subject} does not change."]
    sentences = [
        f"{subject} {'rises' if change > 0 else 'falls'} by {tonnes(abs(change))}, mainly because {_cause(main)}."
    ]
    other = next((part for part in parts if part is not main), None)
    if other and abs(other["tonnes"]) >= _SECOND_CAUSE * abs(main["tonnes"]):
        sentences.append(f"{'Also' if other['tonnes'] * change > 0 else 'In contrast'}, {_cause(other)}.")
    return sentences


def _cause(part: Row) -> str:
    of = part["species"] or "both species"
    is_up = part["tonnes"] > 0
    if part["kind"] == "trend":
        text = f"the indices of {of} are {_direction(part['trend'], is_up)}"
    elif part["kind"] == "level":
        text = f"the recent level of the indices of {of} calls for a {'larger' if is_up else 'smaller'} catch"
    else:
        text = f"the procedure's own formula gives {of} a {'larger' if is_up else 'smaller'} catch"
    return f"{text} ({tonnes(part['tonnes'], signed=True)})"


def _direction(trend: float, raises_tac: bool) -> str:
    """A trend can lower the TAC although it rises, because the procedure has a target for it."""
    direction = "rising" if trend > 0 else "falling"
    if round(trend, 12) == 0:
        return f"steady, while the procedure's target is a {'fall' if raises_tac else 'rise'}"
    if raises_tac != (trend > 0):
        return f"{direction} more slowly than the procedure's target"
    return f"{direction} very slightly" if abs(trend) < _STEADY else direction


def species_states(con: duckdb.DuckDBPyConnection) -> dict[str, list[str]]:
    """What each species' indices show. They show changes, so nothing here speaks of the size of the stock."""
    measured = {row["species"]: row for row in rows(con.sql("from tac_by_species"))}
    series = rows(con.sql("from tac_series order by series"))
    states = {}
    for species in (species for species in SPECIES if species in measured):
        sloped = [row for row in series if row["species"] == species and row["slope"] is not None]
        states[species] = [*_trend(measured[species]["trend"], sloped), *_level(measured[species])] or [
            "This TAC does not use its indices."
        ]
    return states


def _trend(trend: float | None, series: list[dict[str, Any]]) -> list[str]:
    if trend is None:
        return []
    span = f"from {min(row['first_year'] for row in series)} to {max(row['last_year'] for row in series)}"
    if abs(trend) < _STEADY:
        return [f"Taken together, its indices were about steady {span}."]
    sentences = [f"Taken together, its indices {'rose' if trend > 0 else 'fell'} by {abs(trend):.1%} a year {span}."]
    if against := [series_name(row["series"]) for row in series if row["slope"] * trend < 0]:
        sentences.append(f"But the {and_list(against)} {'fell' if trend > 0 else 'rose'}.")
    return sentences


def _level(species: Row) -> list[str]:
    if species["level"] is None:
        return []
    return [f"The recent level of its indices is {species['level']:.0%} of the procedure's target."]


def series_name(series: str) -> str:
    """Such as `west coast CPUE`."""
    coast, _, kind = series.partition("_")
    place = f"{coast} coast" if coast in ("west", "south") else coast
    return f"{place} {kind.replace('_', ' ').replace('cpue', 'CPUE')}"
