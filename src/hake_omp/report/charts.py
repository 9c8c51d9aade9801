"""Small plots in one style. Each is one panel, so that a page can lay them out for any screen."""

import base64
import io
import warnings
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, cast

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hake_omp.lib.wording import number

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, PINK, SKY, GREY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#666666"
PALETTE = (BLUE, ORANGE, GREEN, RED, PINK, SKY, GREY, "#000000")
_STEPS = [1, 2, 5, 10]
STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "hake-omp",
    "font.size": 9,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    # Users' text is text: a $ in it starts no formula.
    "text.parse_math": False,
}


@dataclass(frozen=True)
class Chart:
    """A drawn plot, with the title that a page shows above it. `image` is SVG, unless the style asked for PNG."""

    title: str
    image: bytes

    @property
    def uri(self) -> str:
        """The plot as an address that needs no other file."""
        kind = "png" if self.image.startswith(b"\x89PNG") else "svg+xml"
        return f"data:image/{kind};base64,{base64.b64encode(self.image).decode()}"


def style(file_format: str = "svg") -> AbstractContextManager[None]:
    """A context in which to draw."""
    return mpl.rc_context(STYLE | {"savefig.format": file_format})


def panel(
    y_label: str = "",
    x_label: str = "",
    height: float = 2.9,
    left: float = 0.15,
    legend_rows: int = 0,
    width: float = 4.6,
) -> Axes:
    """Empty axes with fixed margins, which draw in half the time of fitted ones."""
    figure = Figure(figsize=(width, height + 0.18 * legend_rows))
    total = figure.get_figheight()
    figure.subplots_adjust(left, (0.48 if x_label else 0.28) / total, 0.97, 1 - (0.12 + 0.18 * legend_rows) / total)
    axes = figure.add_subplot(ylabel=y_label, xlabel=x_label)
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=_STEPS))
    return axes


def finish(axes: Axes, title: str, is_demo: bool, legend_columns: int = 0) -> Chart:
    """Render the plot. One of simulated data says so itself, in case it is copied out of its page."""
    if legend_columns:
        axes.legend(
            ncols=legend_columns,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            borderaxespad=0,
            columnspacing=1,
            handlelength=1.5,
        )
    if is_demo:
        axes.text(0.99, 0.02, "SIMULATED", transform=axes.transAxes, ha="right", color=RED, alpha=0.7, size=8)
    figure, file = cast(Figure, axes.figure), io.BytesIO()
    if mpl.rcParams["savefig.format"] == "png":
        figure.savefig(file, dpi=200)
        return Chart(title, file.getvalue())
    with warnings.catch_warnings():
        # The browser draws the text, so a glyph that matplotlib's own font lacks is no loss.
        warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(file, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return Chart(title, file.getvalue().replace(b"'DejaVu Sans', ", b"'Segoe UI', Helvetica, Arial, 'DejaVu Sans', "))


def by_year(axes: Axes, from_zero: bool = True, ticks: int = 8) -> None:
    """Whole years along the bottom."""
    axes.xaxis.set_major_locator(MaxNLocator(ticks, steps=_STEPS, integer=True, min_n_ticks=1))
    if axes.dataLim.width == 0:
        # Otherwise a single year would get an axis two centuries long.
        axes.set_xlim(axes.dataLim.x0 - 1, axes.dataLim.x0 + 1)
    if from_zero and 0 < axes.dataLim.y1 < np.inf:
        axes.set_ylim(min(0, axes.dataLim.y0 * 1.05), axes.dataLim.y1 * 1.08)


def band(axes: Axes, lower: pd.Series, upper: pd.Series, label: str = "95% interval", alpha: float = 0.2) -> None:
    """Shade between two series that are indexed by year."""
    axes.fill_between(lower.index, lower, upper, color=BLUE, alpha=alpha, linewidth=0, label=label)


def unbroken(table: pd.DataFrame) -> pd.DataFrame:
    """The table by year, with a blank row for each missing year, so that no line is drawn across it.

    A series that is not yearly, such as a biennial survey, is left as it is.
    """
    table = table if table.index.name == "year" else table.set_index("year")
    if table.index.to_series().sort_values().diff().median() != 1:
        return table
    return table.reindex(range(int(table.index.min()), int(table.index.max()) + 1))


def lines(series: pd.DataFrame, title: str, y_label: str, is_demo: bool, level: float | None = None) -> Chart:
    """A line for each column, against the years in the index."""
    columns = 2 if max(len(str(name)) for name in series) > 16 else 3
    axes = panel(y_label, legend_rows=-(-len(series.columns) // columns))
    if level is not None:
        axes.axhline(level, color="#bbbbbb", linewidth=0.8)
    filled = unbroken(series)
    for place, name in enumerate(series):
        dashes = ("-", "--", ":")[place // len(PALETTE) % 3]
        label = str(name).replace("_", " ").strip()
        axes.plot(
            filled.index,
            filled[name],
            dashes,
            marker=".",
            markersize=2,
            color=PALETTE[place % len(PALETTE)],
            linewidth=1.2,
            label=label,
        )
    by_year(axes, from_zero=level is None)
    return finish(axes, title, is_demo, columns)


def bars(values: Mapping[str, float], title: str, x_label: str, is_demo: bool) -> Chart:
    """Signed amounts, one to a line."""
    axes = panel(x_label=x_label, height=0.7 + 0.22 * len(values), left=0.39)
    drawn = axes.barh(list(values), list(values.values()), color=[BLUE if v >= 0 else RED for v in values.values()])
    axes.bar_label(drawn, [number(value, sign=True) for value in values.values()], padding=2, size=8)
    axes.set_yticks(range(len(values)), list(values))
    axes.invert_yaxis()
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.use_sticky_edges = False
    axes.margins(x=0.4, y=0.02)
    axes.xaxis.set_major_locator(MaxNLocator(4))
    return finish(axes, title, is_demo)


def points(
    groups: Mapping[str, tuple[Sequence[float], Sequence[float]]],
    title: str,
    labels: tuple[str, str],
    is_demo: bool,
    diagonal: bool = False,
) -> Chart:
    """Joined points for each group, with the line y = x or with y from zero."""
    axes = panel(labels[1], labels[0], legend_rows=1)
    for colour, (name, (x, y)) in zip(PALETTE, groups.items(), strict=False):
        axes.plot(x, y, "o-", color=colour, markersize=3, linewidth=1, label=name)
    if diagonal:
        axes.axline((0, 0), slope=1, color="#bbbbbb", linewidth=0.8, zorder=0)
    elif np.isfinite(axes.dataLim.y1) and axes.dataLim.y1 > 0:
        axes.set_ylim(0, axes.dataLim.y1 * 1.15)
    return finish(axes, title, is_demo, len(groups))
