"""The figure on the annual report's first page, and the steps from an earlier run's TAC."""

import duckdb
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from hake_omp.calculation.tac.names import SPECIES
from hake_omp.report import charts
from hake_omp.report.change_words import CAUSES, run_name
from hake_omp.report.charts import BLUE, GREEN, GREY, ORANGE, RED, SKY, Chart

_YEARS_SHOWN = 15
# Catches that add up to less than this share of the TAC were given only as shares.
_ONLY_SHARES = 0.05
_COLOURS = {"west CPUE": BLUE, "south CPUE": GREEN, "west survey": ORANGE, "south survey": RED, "combined CPUE": BLUE}


def summary_figure(con: duckdb.DuckDBPyConnection, is_demo: bool) -> list[Chart]:
    """Its panels: the past TACs and catches, and each species' indices."""
    cpue = con.table("cpue_index").df().dropna(subset="cpue_kg_per_min").query("not is_excluded")
    if cpue.coast.nunique() > 1:
        cpue = cpue[cpue.coast != "combined"]
    surveys = con.sql("""
        select species, coast || ' survey' as series, year, calibrated_biomass_t as value from survey_index
        where is_complete and not is_excluded and calibrated_biomass_t > 0
            and (coast, season) in (('west', 'summer'), ('south', 'autumn'))
    """).df()
    indices = pd.concat([cpue.assign(series=cpue.coast + " CPUE", value=cpue.cpue_kg_per_min), surveys])
    recent = indices[indices.year > indices.year.max() - _YEARS_SHOWN]
    panels = [_indices(recent[recent.species == one], one, is_demo) for one in SPECIES if (recent.species == one).any()]
    return [*_tacs_and_catches(con, is_demo), *panels]


def _small_panel(y_label: str) -> Axes:
    return charts.panel(y_label, height=1.7, left=0.18, legend_rows=2, width=3.2)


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


def _indices(table: pd.DataFrame, species: str, is_demo: bool) -> Chart:
    axes = _small_panel("relative to its mean")
    for name, colour in _COLOURS.items():
        values = table[table.series == name].groupby("year").value.mean()
        if len(values):
            line = charts.unbroken(values.to_frame()).value / values.mean()
            style = ".-" if name.endswith("CPUE") else ".:"
            axes.plot(line.index, line, style, color=colour, markersize=4, linewidth=1.1, label=name)
    charts.by_year(axes, ticks=4)
    return charts.finish(axes, f"Indices of {species}", is_demo, 2)


def steps_chart(steps: pd.DataFrame, is_demo: bool) -> Chart:
    """From one comparison's rows of tac_change. Each bar starts where the one above it ends."""
    by_cause = steps.groupby("cause", sort=False)[["change_t", "unconstrained_change_t"]].sum()
    start, earlier = steps.against_tac_t.iloc[0], run_name(steps.against_run_id.iloc[0])
    levels = (start + np.concatenate([[0], by_cause.change_t.cumsum()])) / 1000
    places = np.arange(1, len(by_cause) + 1)
    axes = charts.panel(x_label="TAC, thousand tonnes", height=2.3, left=0.24)
    colours = [BLUE if change >= 0 else RED for change in by_cause.change_t]
    bars = axes.barh(places, by_cause.change_t / 1000, 0.6, levels[:-1], color=colours)
    axes.bar_label(bars, [charts.signed(change) + " t" for change in by_cause.change_t], padding=3, size=8)
    axes.vlines(levels, np.arange(len(levels)), np.arange(1, len(levels) + 1), color=GREY, linewidth=0.6)
    axes.plot(levels[[0, -1]], [0, len(levels)], "o", color="black", markersize=5)
    axes.set_yticks(range(len(levels) + 1), [earlier, *(CAUSES[cause] for cause in by_cause.index), "this run"])
    axes.invert_yaxis()
    axes.use_sticky_edges = False
    axes.margins(x=0.3)
    return charts.finish(axes, f"From {earlier} to this run", is_demo)
