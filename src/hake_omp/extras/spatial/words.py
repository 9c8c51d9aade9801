"""The finding of the spatial branch: whether the indices agree, what that means in tonnes, and where the fleet went."""

from collections.abc import Iterator

import duckdb

from hake_omp.lib.dbt_files.bundle import rows
from hake_omp.lib.wording import and_list, tonnes

SOURCES = {"logbook": "logbooks", "survey": "surveys"}
# A smaller change in an area's share of the effort, in percentage points, is not called a move.
_LEAST_MOVE = 3
# Two species on two coasts.
_SERIES_OF_A_SOURCE = 4


def findings(con: duckdb.DuckDBPyConnection) -> list[str]:
    """A paragraph for each source, one on the fleet, and then all that limits them."""
    failed = rows(con.sql("from spatial_checks where status = 'failed' order by all"))
    doubts = [f"Checks of the fits that failed: {len(failed)}. The table spatial_checks has their remedies."] * bool(
        failed
    )
    paragraphs = [" ".join([*_agreement(con, source), *_tac(con, source)]) for source in SOURCES]
    notes = [message for (message,) in con.execute("select message from spatial_notes order by all").fetchall()]
    return list(filter(None, [*paragraphs, _movement(con), *doubts, *notes]))


def _agreement(con: duckdb.DuckDBPyConnection, source: str) -> Iterator[str]:
    series = rows(con.sql(f"from spatial_agreement where source = '{source}' order by difference_pct desc"))
    if not series:
        return
    worst, opening = series[0], f"For the {SOURCES[source]}, the spatial and the official indices"
    if apart := [f"{one['species']} on the {one['coast']} coast" for one in series if not one["agrees"]]:
        yield f"{opening} differ for {and_list(apart)}, by up to {worst['difference_pct']:.0f}% in a typical year."
    else:
        yield f"{opening} agree: in a typical year they differ by at most {worst['difference_pct']:.0f}%."


def _tac(con: duckdb.DuckDBPyConnection, source: str) -> Iterator[str]:
    for own in rows(con.sql("from tac_recommendation")):
        for other in rows(con.sql(f"from spatial_tac where source = '{source}'")):
            if other["no_tac_reason"]:
                yield f"The spatial indices would give no TAC. {other['no_tac_reason']}"
                continue
            change, before = (other[name] - own[name] for name in ("tac_t", "unconstrained_t"))
            text = (
                f"With the spatial indices, the TAC would be {tonnes(other['tac_t'])} ({tonnes(change, signed=True)})."
            )
            fitted = con.sql(f"select distinct species, coast from spatial_index where source = '{source}'").df()
            if (fitted.coast != "combined").sum() < _SERIES_OF_A_SOURCE:
                text += " The series that have no spatial index keep their official values."
            is_limited = abs(before - change) > 1
            yield text + (
                f" Before its limits, it would change by {tonnes(before, signed=True)}." if is_limited else ""
            )


def _movement(con: duckdb.DuckDBPyConnection) -> str | None:
    """From the first period to the last. A share that rests on too few vessels is not given."""
    areas = rows(
        con.sql("""
            select coast, area, arg_min(shares, first_year) as first, arg_max(shares, first_year) as last
            from spatial_effort as shares
            group by coast, area having count(*) > 1 and count(effort_pct) = count(*)
            order by arg_max(effort_pct, first_year) - arg_min(effort_pct, first_year), coast, area
        """)
    )
    if not areas:
        return None
    spans = [f"{one['first_year']}–{one['last_year']}" for one in (areas[0]["first"], areas[0]["last"])]
    moves = []
    for area in (areas[0], areas[-1]):
        first, last = area["first"], area["last"]
        if abs(change := last["effort_pct"] - first["effort_pct"]) >= _LEAST_MOVE:
            shares = f", from {first['effort_pct']:.0f}% to {last['effort_pct']:.0f}% of its effort"
            direction = "to" if change > 0 else "away from"
            moves.append(f'{direction} the {area["coast"]} coast\'s area "{area["area"]}"{shares}')
    if not moves:
        return f"From {spans[0]} to {spans[1]}, no area's share of the effort changed by {_LEAST_MOVE} points or more."
    return f"From {spans[0]} to {spans[1]}, the fleet moved most {'; and '.join(moves)}."
