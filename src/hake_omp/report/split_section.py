"""The report's section on the species split."""

from typing import Any

import duckdb
import pandas as pd

from hake_omp.lib.dbt_files.bundle import rows
from hake_omp.report import charts

_SCENARIOS = """
    select description, shift_m, last_years, tacs.unconstrained_t - own.unconstrained_t as effect_t, tacs.*
    from sensitivity_tac as tacs
    inner join scenario_splits using (scenario)
    inner join all_scenarios using (scenario)
    cross join tac_recommendation as own
    order by shift_m desc nulls last
"""


def split_section(con: duckdb.DuckDBPyConnection, is_demo: bool) -> dict[str, Any]:
    """What split.html shows. Draw inside charts.style()."""
    measured = con.sql("from split_check where shift_m is not null order by coast desc, year").df()
    return {
        "coasts": rows(con.sql("from split_status order by coast desc")),
        "scenarios": rows(con.sql(_SCENARIOS)),
        "charts": [_chart(years, str(coast), is_demo) for coast, years in measured.groupby("coast", sort=False)],
    }


def _chart(years: pd.DataFrame, coast: str, is_demo: bool) -> charts.Chart:
    axes = charts.panel("metres deeper", legend_rows=2)
    axes.axhline(0, color="#bbbbbb", linewidth=0.8)
    axes.errorbar(
        years.year,
        years.shift_m,
        1.96 * years.se_m,
        fmt="o",
        color=charts.BLUE,
        markersize=3,
        linewidth=0.8,
        label="Surveys, with 95% intervals",
    )
    if len(tabled := years[years.is_tabled]):
        line = charts.unbroken(tabled).table_shift_m
        axes.plot(line.index, line, ".-", color=charts.ORANGE, linewidth=1.2, label="The split's table")
    # These years can lie on both sides of the table, so no line joins them.
    if len(others := years[~years.is_tabled]):
        axes.plot(others.year, others.table_shift_m, "x", color=charts.ORANGE, label="Its nearest effect, carried on")
    charts.by_year(axes, from_zero=False)
    return charts.finish(axes, f"The species boundary on the {coast} coast", is_demo, 2)
