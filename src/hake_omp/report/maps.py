"""Small maps of cells or points, one for each year or period, on a shared scale."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator, StrMethodFormatter
from scipy.spatial import KDTree

from hake_omp.report import charts

_PIXELS = 160
# A scale of density shows this many orders of magnitude at most. Lower values get its lightest colour.
_DECADES = 3
# Rough positions, in degrees east and south. Joined up they sketch the coast, for bearings only.
COAST = {
    "Orange River": (16.45, 28.63),
    "Hondeklip Bay": (17.27, 30.32),
    "Olifants River": (18.19, 31.70),
    "St Helena Bay": (18.30, 32.60),
    "Cape Columbine": (17.85, 32.83),
    "Cape Town": (18.42, 33.92),
    "Cape Point": (18.49, 34.35),
    "Hermanus": (19.24, 34.42),
    "Cape Agulhas": (20.00, 34.83),
    "Witsand": (20.85, 34.40),
    "Mossel Bay": (22.14, 34.18),
    "Plettenberg Bay": (23.37, 34.05),
    "Cape St Francis": (24.84, 34.21),
    "Gqeberha": (25.62, 33.96),
    "Port Alfred": (26.89, 33.60),
    "East London": (27.90, 33.03),
}


def log_scale(values: pd.Series) -> Normalize:
    """For amounts."""
    highest = values.max() if values.max() > 0 else 1
    return LogNorm(min(highest / 2, max(values.min(), highest / 10**_DECADES)), highest, clip=True)


def cell_maps(
    tables: Mapping[str, pd.DataFrame], labels: tuple[str, str, str], aspect: float, is_demo: bool
) -> list[charts.Chart]:
    """By title, tables of x, y and an amount for each cell. A pixel takes the nearest cell's colour."""
    whole, drawn = pd.concat(tables.values()), []
    places, scale = (
        np.unique(whole.iloc[:, :2].to_numpy(dtype=float), axis=0) * [1, aspect],
        log_scale(whole.iloc[:, 2]),
    )
    reach = 0.8 * np.nan_to_num(np.median(KDTree(places).query(places, 2)[0][:, 1]), posinf=1)
    low, high = places.min(axis=0) - reach, places.max(axis=0) + reach
    centres = np.stack(np.meshgrid(*np.linspace(low, high, _PIXELS).T), axis=-1)
    for title, table in tables.items():
        axes = map_panel(labels)
        distances, nearest = KDTree(table.iloc[:, :2].to_numpy(dtype=float) * [1, aspect]).query(centres)
        pixels = np.where(distances <= reach, table.iloc[:, 2].clip(scale.vmin).to_numpy()[nearest], np.nan)
        extent = low[0], high[0], low[1] / aspect, high[1] / aspect
        image = axes.imshow(
            pixels, "viridis_r", scale, origin="lower", extent=extent, aspect=aspect, interpolation="none"
        )
        colour_bar(axes, image, labels[2])
        drawn.append(charts.finish(axes, title, is_demo))
    return drawn


def residual_map(table: pd.DataFrame, labels: tuple[str, str, str], aspect: float, is_demo: bool) -> charts.Chart:
    """From x, y and a residual in SDs."""
    axes = map_panel(labels)
    x, y, residual = (table.iloc[:, place] for place in range(3))
    dots = axes.scatter(x, y, 5, residual, cmap="RdBu", norm=Normalize(-3, 3), linewidths=0, rasterized=True)
    axes.set_aspect(aspect)
    colour_bar(axes, dots, labels[2])
    return charts.finish(axes, "Residuals in space", is_demo)


def map_panel(labels: tuple[str, ...]) -> Axes:
    """With room for a scale on its right."""
    axes = charts.panel(labels[1], labels[0], height=3, left=0.17, width=3.9)
    axes.figure.subplots_adjust(right=0.79)
    axes.xaxis.set_major_locator(MaxNLocator(4))
    return axes


def colour_bar(axes: Axes, coloured: ScalarMappable, label: str) -> None:
    """Beside the map."""
    bar = axes.figure.colorbar(coloured, axes.inset_axes((1.04, 0, 0.04, 1)), label=label, format="%g")
    bar.ax.tick_params(labelsize=7)
    if isinstance(coloured.norm, LogNorm):
        is_narrow = coloured.norm.vmax < 30 * coloured.norm.vmin  # type: ignore[operator]
        bar.ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if is_narrow else (1,), numticks=9))
        bar.ax.yaxis.set_minor_locator(NullLocator())


def south_africa(axes: Axes, westmost: float, southmost: float) -> None:
    """Sketch the land, and frame the hake grounds, in degrees east and south."""
    east, south = zip(*COAST.values(), strict=True)
    outline = [*east, 36, 36, east[0]], [*south, south[-1], 20, 20]
    axes.fill(*outline, color="#efe9dc", edgecolor=charts.GREY, linewidth=0.5, zorder=0)
    axes.set(xlim=(min(14, westmost), 28), ylim=(max(37.5, southmost), 28), aspect=1.2)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
