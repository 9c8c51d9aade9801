"""spatial.html: the spatio-temporal indices beside the official ones, and the maps. It is for circulation."""

from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
from matplotlib.colors import Normalize

from hake_omp.extras.spatial.words import SOURCES, findings
from hake_omp.lib.dbt_files.bundle import row, rows
from hake_omp.report import charts, maps
from hake_omp.report.disclosure import MIN_VESSELS
from hake_omp.report.page import write_page

_UNITS = {"effort": "hours a year", "logbook": "kg per minute", "survey": "t per square mile"}


def write_report(con: duckdb.DuckDBPyConnection, path: Path) -> None:
    """`con` is to the shareable tables."""
    run, side = row(con.sql("from run_info")), row(con.sql("from spatial_rules"))["map_cell_degrees"]
    indices = con.sql("from spatial_index where coast != 'combined' and value > 0 order by year").df()
    squares = con.sql(
        "from spatial_squares where value is not null order by source, "
        "quantity = 'effort' desc, quantity desc, first_year"
    ).df()
    with charts.style():
        drawn = [_index_chart(own, run["is_demo"]) for _, own in indices.groupby(["source", "species", "coast"])]
        mapped = {
            "The fleet's effort" if quantity == "effort" else f"M. {quantity} in the {SOURCES[source]}": [
                _map(period, _UNITS.get(quantity, _UNITS[source]), maps.log_scale(own.value), side, run["is_demo"])
                for _, period in own.groupby("first_year")
            ]
            for (source, quantity), own in squares.groupby(["source", "quantity"], sort=False)
        }
    write_page(
        Path(__file__).with_name("spatial.html"),
        path,
        run=run,
        findings=findings(con),
        tacs=rows(con.sql("from spatial_tac order by source")),
        official=rows(con.sql("from tac_recommendation")),
        agreement=rows(con.sql("from spatial_agreement")),
        checks=rows(con.sql("from spatial_checks where status != 'passed' order by all")),
        inputs=rows(con.sql("from input_files")),
        indices=drawn,
        maps=mapped,
        min_vessels=MIN_VESSELS,
    )


def _index_chart(index: pd.DataFrame, is_demo: bool) -> charts.Chart:
    """Each index is divided by its mean over the years that both have."""
    first, both = index.iloc[0], index.dropna(subset="official_value")
    level, line = (both if len(both) else index).value.mean(), charts.unbroken(index)
    axes = charts.panel("relative to its mean", legend_rows=1)
    charts.band(axes, line.lower / level, line.upper / level)
    axes.plot(line.index, line.value / level, "o-", color=charts.BLUE, markersize=3, label="Spatial")
    axes.plot(
        line.index, line.official_value / both.official_value.mean(), ".--", color=charts.ORANGE, label="Official"
    )
    charts.by_year(axes)
    return charts.finish(axes, f"M. {first.species}, {first.coast} coast, {SOURCES[first.source]}", is_demo, 3)


def _map(squares: pd.DataFrame, unit: str, scale: Normalize, side: float, is_demo: bool) -> charts.Chart:
    columns, lines = (np.floor(place / side).astype(int) for place in (squares.longitude, -squares.latitude))
    east, south = (np.arange(one.min(), one.max() + 2) for one in (columns, lines))
    values = squares.value.clip(scale.vmin).groupby([lines, columns]).mean().unstack()
    axes = maps.map_panel(("degrees east", "degrees south"))
    mesh = axes.pcolormesh(
        east * side, south * side, values.reindex(index=south[:-1], columns=east[:-1]), cmap="viridis_r", norm=scale
    )
    maps.south_africa(axes, east[0] * side, south[-1] * side)
    maps.colour_bar(axes, mesh, unit)
    return charts.finish(axes, f"{squares.first_year.iloc[0]} to {squares.last_year.iloc[0]}", is_demo)
