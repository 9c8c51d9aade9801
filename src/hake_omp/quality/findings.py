"""Findings as lines for the console."""

import duckdb

_SHOWN_OF_EACH_CHECK = {"error": 8, "warning": 3, "note": 1}


def finding_lines(con: duckdb.DuckDBPyConnection, table: str, severities: tuple[str, ...]) -> list[str]:
    """One entry for each check that found something, the gravest first. An accepted error shows as a warning."""
    rows = con.execute(
        f"""
        select level, check_name,
            list({{'text': message, 'name': finding, 'is_accepted': status = 'accepted'}}
                order by status desc, position)
        from (
            select *, row_number() over () as position,
                if(status = 'accepted' and severity = 'error', 'warning', severity) as level
            from {table} where status in ('failed', 'accepted')
        )
        group by level, check_name having list_contains(?, level) order by list_position(?, level), min(position)
        """,
        [list(severities)] * 2,
    ).fetchall()
    lines = []
    for level, check, found in rows:
        shown = found[: _SHOWN_OF_EACH_CHECK[level]]
        texts = [one["text"] + _tail(level, one["name"], one["is_accepted"]) for one in shown]
        if len(found) > len(shown):
            texts.append(f"and {len(found) - len(shown):,} more of {check}, in the data_quality table.")
        lines.append(f"{level.capitalize()}: " + "\n  ".join(texts))
    return lines


def _tail(level: str, name: str | None, is_accepted: bool) -> str:
    return " (Accepted.)" if is_accepted else f" [{name}]" if name and level != "note" else ""
