"""The plots of the annual report."""

import duckdb
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.ticker import LogLocator, NullLocator

from hake_omp.report import charts, maps
from hake_omp.report.charts import BLUE, ORANGE, RED, Chart
from hake_omp.report.disclosure.figures import SQUARE_DEGREES
from hake_omp.report.page import words

_SURVEYS = {"west_survey": ["west", "summer"], "south_survey": ["south", "autumn"]}
_LABELLED = ("Orange River", "Cape Town", "Mossel Bay", "Gqeberha")


class HakeCharts:
    """Each method gives the plots of one section; none if its tables are empty."""

    def __init__(self, con: duckdb.DuckDBPyConnection, is_demo: bool) -> None:
        self.con, self.is_demo = con, is_demo
        self.windows = con.sql("from tac_series").df().set_index(["species", "series"])
        self.bounds = con.sql("from exceptional_circumstances where lower_bound is not null").df()

    def cpue(self) -> list[Chart]:
        """The index by species and coast. The combined one is shown if the TAC uses it, or it is all there is."""
        table = self.con.table("cpue_index").df().dropna(subset="cpue_kg_per_min").query("not is_excluded")
        found = []
        for (species, coast), rows in table.sort_values(["species", "coast"], ascending=False).groupby(
            ["species", "coast"], sort=False
        ):
            series = f"{coast}_cpue"
            if coast == "combined" and (species, series) not in self.windows.index and table.coast.nunique() > 1:
                continue
            rows = charts.unbroken(rows)
            axes = charts.panel("kg per minute", legend_rows=2)
            if rows.lower_kg_per_min.notna().any():
                charts.band(axes, rows.lower_kg_per_min, rows.upper_kg_per_min)
            axes.plot(rows.index, rows.cpue_kg_per_min, "o-", color=BLUE, markersize=2.5, linewidth=1.2, label="Index")
            self._annotate(axes, species, series, rows.cpue_kg_per_min)
            place = "both coasts" if coast == "combined" else f"{coast} coast"
            found.append(charts.finish(axes, f"M. {species}, {place}", self.is_demo, 3))
        return found

    def surveys(self) -> list[Chart]:
        """The surveys that enter the TAC, calibrated."""
        usable = self.con.table("survey_index").df().query("is_complete and not is_excluded")
        usable = usable.dropna(subset="calibrated_biomass_t")
        others = {name: name.split("_")[:2] for _, name in self.windows.index if name.count("_") == 2}
        found = []
        for species in ("paradoxus", "capensis"):
            for series, (coast, season) in (_SURVEYS | others).items():
                rows = usable[(usable.species == species) & (usable.coast == coast) & (usable.season == season)]
                if rows.empty:
                    continue
                rows = rows.set_index("year")
                lower, middle, upper = (
                    rows[name] * rows.gear_factor / 1000 for name in ("lower_t", "biomass_t", "upper_t")
                )
                axes = charts.panel("thousand tonnes", legend_rows=2)
                axes.vlines(rows.index, lower, upper, color=BLUE, alpha=0.4, label="95% interval")
                axes.plot(rows.index, middle, "o", color=BLUE, markersize=3, label="Estimate")
                self._annotate(axes, species, series, middle)
                found.append(charts.finish(axes, f"M. {species}, {coast} coast {season} survey", self.is_demo, 3))
        return found

    def _annotate(self, axes: Axes, species: str, series: str, values: pd.Series) -> None:
        """Add the regression window, the fitted trend and the projected bounds."""
        if (species, series) in self.windows.dropna(subset=["slope", "level"], how="all").index:
            window = self.windows.loc[species, series]
            axes.axvspan(window.first_year - 0.5, window.last_year + 0.5, color="#eeeeee", zorder=0, label="Years used")
            used = values[(values.index >= window.first_year) & (values.index <= window.last_year)].dropna()
            if pd.notna(window.slope) and len(used) == window.years_used:
                years = np.arange(window.first_year, window.last_year + 1)
                trend = np.exp(np.log(used).mean() + window.slope * (years - used.index.to_numpy().mean()))
                axes.plot(years, trend, color=RED, linewidth=1.5, label="Trend")
        bounds = self.bounds[(self.bounds.species == species) & (self.bounds.check_name == series)]
        scale = (
            bounds.reference_year.map(values).astype(float)
            if series.endswith("cpue")
            else pd.Series(1 / 1000, bounds.index)
        )
        if scale.notna().any():
            low, high = bounds.lower_bound * scale, bounds.upper_bound * scale
            axes.bar(bounds.year, high - low, 0.7, low, fill=False, edgecolor=ORANGE, label="Projected bounds")
        axes.use_sticky_edges = False
        charts.by_year(axes)

    def contributions(self) -> list[Chart]:
        """What moved the TAC."""
        parts = self.con.execute("""
            select coalesce(species || ', ' || series, if(cause = 'steady', 'with steady indices', cause)), effect_t
            from tac_by_series where abs(effect_t) > 0.5
            union all
            select 'limits', tac_t - unconstrained_t from tac_recommendation
            where binding_limit != 'none' and unconstrained_t is not null
        """).fetchall()
        values = {words(name): value for name, value in parts}
        return [charts.bars(values, "Contributions to the change", "tonnes", self.is_demo)] if values else []

    def hindcast(self) -> list[Chart]:
        """What the rule gives for each year, beside the TAC that was set."""
        table = self.con.sql("from tac_hindcast").df().set_index("tac_year").rename_axis("year")
        if table.tac_t.count() < 2:
            return []
        table = charts.unbroken(table)
        axes, thousands = charts.panel("thousand tonnes", legend_rows=1), table.filter(like="_t").astype(float) / 1000
        # Two are often equal, so each is narrower than the one under it.
        axes.plot(thousands.set_tac_t, "s-", color="#cccccc", markersize=9, linewidth=5, label="Set")
        axes.plot(thousands.tac_t, "o-", color=BLUE, markersize=6, linewidth=2.5, label="The procedure")
        axes.plot(thousands.unconstrained_t, ".--", color=ORANGE, linewidth=1, label="Before its limits")
        charts.by_year(axes)
        return [charts.finish(axes, "The procedure on today's indices", self.is_demo, 3)]

    def sensitivities(self) -> list[Chart]:
        """The combined index under each scenario."""
        table = self.con.table("sensitivity_index").df().query("coast == 'combined'")
        if table.scenario.nunique() < 2:
            return []
        table["scenario"] = table.scenario.str.replace("quasi_poisson", "quasi-Poisson")
        return self._by_species(table, "scenario", "relative_cpue", "scenarios", "relative to its mean", level=1)

    def standardisation(self) -> list[Chart]:
        """Nominal beside standardised CPUE, and the influences that make the difference."""
        names = {"relative_cpue": "Standardised", "relative_nominal": "Nominal", "relative_truth": "Simulated truth"}
        nominal = self.con.table("nominal_cpue").df().query("coast == 'combined'").rename(columns=names)
        nominal = nominal.melt(["species", "year"], list(names.values()), "kind").dropna()
        influence = self.con.table("glm_influence").df().query("measured_in != 'step'")
        influence["term"] = influence.term.str.replace("_kg_per_min|_code|_band", "", regex=True)
        return [
            *self._by_species(nominal, "kind", "value", "nominal and standardised", "relative to its mean"),
            *self._by_species(influence, "term", "influence", "influence of each term", "influence", level=1),
        ]

    def _by_species(
        self, table: pd.DataFrame, line: str, value: str, title: str, unit: str, level: float | None = None
    ) -> list[Chart]:
        return [
            charts.lines(
                rows.pivot(index="year", columns=line, values=value)[rows[line].unique()],
                f"M. {species}: {title}",
                unit,
                self.is_demo,
                level,
            )
            for species, rows in reversed(list(table.groupby("species")))
        ]

    def effort_map(self) -> list[Chart]:
        """Hours trawled by grid square."""
        cells = self.con.table("effort_squares").df()
        if cells.empty:
            return []
        rows, columns = (np.arange(cells[name].min(), cells[name].max() + 2) for name in ("row", "col"))
        hours = cells.pivot(index="row", columns="col", values="hours").reindex(index=rows[:-1], columns=columns[:-1])
        axes = charts.panel("degrees south", "degrees east", height=3.5, left=0.11)
        size = SQUARE_DEGREES
        mesh = axes.pcolormesh(columns * size, rows * size, hours, cmap="viridis_r", norm=LogNorm())
        for name in _LABELLED:
            axes.annotate(
                name,
                maps.COAST[name],
                (3, 6) if name in _LABELLED[:2] else (-22, 10),
                textcoords="offset points",
                size=7,
            )
        maps.south_africa(axes, columns[0] * size, rows[-1] * size)
        bar = axes.figure.colorbar(
            mesh, axes.inset_axes((0.55, 0.88, 0.4, 0.035)), orientation="horizontal", label="hours", format="%g"
        )
        bar.ax.xaxis.set_major_locator(LogLocator(numticks=9))
        bar.ax.tick_params(labelsize=7)
        bar.ax.xaxis.set_minor_locator(NullLocator())
        title = f"Hours trawled, {cells.first_year.min()} to {cells.last_year.max()}"
        return [charts.finish(axes, title, self.is_demo)]
