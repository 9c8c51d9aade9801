"""The figure on the annual report's first page."""

from typing import Any

import duckdb
import pandas as pd
from matplotlib.axes import Axes

from hake_omp.calculation.tac.names import SPECIES
from hake_omp.report import charts
from hake_omp.report.charts import ORANGE, PALETTE, RED, SKY, Chart
from hake_omp.report.page import words

_YEARS_SHOWN = 15
# Catches that add up to less than this share of the TAC were given only as shares.
_ONLY_SHARES = 0.05
_INDICES = """
    select species, coast || '_cpue' as series, year, cpue_kg_per_min as value from cpue_index
    where cpue_kg_per_min > 0 and not is_excluded
    union all
    select species, concat_ws('_', coast, nullif(season, if(coast = 'west', 'summer', 'autumn')), 'survey'),
        year, calibrated_biomass_t
    from survey_index where is_complete and not is_excluded and calibrated_biomass_t > 0
"""


def summary_figure(con: duckdb.DuckDBPyConnection, news: list[dict[str, Any]], is_demo: bool) -> list[Chart]:
    """Its panels: the past TACs and catches, and for each species the series that the table of `news` has."""
    values = con.sql(_INDICES).df()
    names = list(dict.fromkeys(row["series"] for row in news))
    panels = _tacs_and_catches(con, is_demo)
    for species in SPECIES:
        lines = {row["series"]: _of_mean(values, row) for row in news if row["species"] == species}
        if lines := {name: line for name, line in lines.items() if line.count()}:
            panels.append(_indices(lines, names, species, is_demo))
    return panels


def _of_mean(table: pd.DataFrame, news: dict[str, Any]) -> pd.Series:
    """The recent years, as a percentage of the mean of all years before the latest. That is index_news's mean."""
    is_own = (table.species == news["species"]) & (table.series == news["series"]) & (table.year <= news["year"])
    values = table[is_own].groupby("year").value.mean()
    recent = values[values.index > news["year"] - _YEARS_SHOWN]
    return 100 * charts.unbroken(recent.to_frame()).value / values.iloc[:-1].mean()


def _small_panel(y_label: str) -> Axes:
    return charts.panel(y_label, height=1.55, left=0.18, legend_rows=2, width=3.2)


def _tacs_and_catches(con: duckdb.DuckDBPyConnection, is_demo: bool) -> list[Chart]:
    advised = con.execute("select tac_year, tac_t from tac_recommendation").fetchall()
    if not advised:
        return []
    ((year, tac_t),) = advised
    past = con.sql(f"from tac_history where year between {year - _YEARS_SHOWN} and {year - 1}").df().set_index("year")
    catches = past[past.paradoxus_t + past.capensis_t > _ONLY_SHARES * past.tac_t.median()]
    axes = _small_panel("thousand tonnes")
    if len(catches):
        paradoxus, capensis = catches.paradoxus_t / 1000, catches.capensis_t / 1000
        axes.bar(catches.index, paradoxus, color=SKY, label="paradoxus catch")
        axes.bar(catches.index, capensis, bottom=paradoxus, color=ORANGE, label="capensis catch")
    axes.plot(past.index, past.tac_t / 1000, "o-", color="black", markersize=3, linewidth=1, label="TAC")
    axes.plot([year], [tac_t / 1000], "D", color=RED, markersize=5, label="This advice")
    charts.by_year(axes, ticks=4)
    return [charts.finish(axes, "TACs and catches", is_demo, 2)]


def _indices(lines: dict[str, pd.Series], names: list[str], species: str, is_demo: bool) -> Chart:
    axes = _small_panel("% of its mean")
    axes.axhline(100, color="#bbbbbb", linewidth=0.8)
    for name, line in lines.items():
        style, colour = ".-" if name.endswith("cpue") else ".:", PALETTE[names.index(name) % len(PALETTE)]
        axes.plot(line.index, line, style, color=colour, markersize=4, linewidth=1.1, label=words(name))
    charts.by_year(axes, ticks=4)
    return charts.finish(axes, f"Indices of M. {species}", is_demo, 2)
