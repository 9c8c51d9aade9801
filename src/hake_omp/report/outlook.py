"""The report's section on next year. It is drawn again if another TAC is set."""

from typing import Any

import pandas as pd

from hake_omp.calculation.tac.names import SPECIES
from hake_omp.lib.dbt_files.bundle import Tables, records
from hake_omp.report import charts
from hake_omp.report.page import render, words
from hake_omp.review.tac.next_year import ALL, FALLS_BELOW


def outlook_section(tables: Tables, from_tac_t: float, is_set: bool, is_demo: bool) -> str:
    """From the tables next_year and break_even. `is_set` says that they start from a TAC other than the advice."""
    curves = tables["next_year"]
    together = [row for row in records(tables["break_even"]) if row["series"] == ALL]
    with charts.style():
        chart = _chart(curves, from_tac_t, is_demo) if len(curves) else None
    return render(
        "next_year.html",
        chart=chart,
        year=curves.tac_year.max(),
        from_tac_t=from_tac_t,
        is_set=is_set,
        corners=[row for row in records(curves) if row["is_corner"]],
        break_even={one: _need(row) for one in (ALL, *SPECIES) for row in together if row["species"] == one},
    )


def _need(break_even: dict[str, Any]) -> str:
    """What the next values must do, for the TAC not to fall."""
    change = break_even["change_pct"]
    if change is None:
        return str(break_even["note"])
    size, verb = f"{abs(change):.1f}%", "rise" if change > 0 else "drop"
    if (change > 0) != (break_even["note"] == FALLS_BELOW):
        return f"They can {verb} by up to {size}."
    return "They would have to more than double." if change > 100 else f"They must {verb} by at least {size}."


def _chart(curves: pd.DataFrame, from_tac_t: float, is_demo: bool) -> charts.Chart:
    axes = charts.panel("thousand tonnes", "next values against the latest, % change", legend_rows=2)
    axes.axhline(from_tac_t / 1000, color="#bbbbbb", label="This TAC")
    points = curves.assign(x=100 * (curves.ratio - 1), y=curves.tac_t / 1000)
    styles = zip(charts.PALETTE, ("--", ":", "-"), points.groupby("varied", sort=False), strict=False)
    for colour, dashes, (varied, rows) in styles:
        axes.plot(rows.x, rows.y, dashes, color=colour, linewidth=1.4, label=words(varied))
    if len(corners := points[points.is_corner]):
        axes.plot(corners.x, corners.y, "o", color=charts.RED, markersize=4, label="Edge of a limit")
    return charts.finish(axes, f"TAC for {curves.tac_year.iloc[0]}: arithmetic, not a forecast", is_demo, 3)
