"""The plots of the trials' report."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import duckdb
import pandas as pd
from matplotlib.axes import Axes

from hake_omp.calculation.tac.procedure import SPECIES
from hake_omp.report import charts
from hake_omp.report.charts import BLUE, GREY, ORANGE, PALETTE, RED, Chart
from hake_omp.report.page import words

_RUNS_DRAWN = 3
_POOLED_AND_RANGE = ["median", "lowest_model_median", "highest_model_median"]
_KOBE_COLOURS = {(0, 0): "#fdf3c4", (1, 0): "#d5ecd4", (0, 1): "#f8d2c8", (1, 1): "#fde3c0"}


class TrialCharts:
    """Each method gives the plots of one section. `shown` is the base model, or the first that was fitted."""

    def __init__(self, con: duckdb.DuckDBPyConnection, rules: Mapping[str, Any]) -> None:
        self.con, self.rules, self.is_demo = con, rules, rules["is_demo"]
        fits = con.sql("from assessment_fits").df().groupby("operating_model", sort=False).converged.all()
        self.shown = fits.index[fits][0]
        self.series = con.sql("from assessment_series").df()
        self.candidates = list(
            con.sql("from trial_candidates where failure is null order by not is_in_force, candidate").df().candidate
        )

    def _reference_set(self, table: str) -> pd.DataFrame:
        return self.con.sql(f"from {table} where trial = 'reference_set'").df()

    def trade_offs(self) -> list[Chart]:
        """Catch against risk, for each candidate, with the range of each across the operating models."""
        statistics = self._reference_set("trial_statistics").set_index(["candidate", "statistic", "species"])
        found = []
        for species in SPECIES:
            label = f"chance of falling below the {self.rules['limit_year']} biomass, %"
            axes = charts.panel("mean catch, thousand tonnes", label, legend_rows=-(-len(self.candidates) // 2))
            for name, colour, marker in zip(self.candidates, cycle(PALETTE), cycle("os^Dv"), strict=False):
                catch = statistics.loc[name, "mean_catch_t", "both"][_POOLED_AND_RANGE].to_numpy() / 1000
                risk = statistics.loc[name, "chance_below_limit", species][_POOLED_AND_RANGE].to_numpy() * 100
                axes.vlines(risk[0], *catch[1:], color=colour, alpha=0.5)
                axes.hlines(catch[0], *risk[1:], color=colour, alpha=0.5)
                axes.plot(risk[0], catch[0], marker, color=colour, label=name.lstrip("_"))
            axes.set(xlim=(-3, 103), ylim=(0, 1.1 * axes.dataLim.y1 or 1))
            found.append(charts.finish(axes, f"Catch against risk to M. {species}", self.is_demo, 2))
        return found

    def _draw_limit(self, axes: Axes, species: str, level: float) -> None:
        """Only paradoxus has a limit reference point. For capensis, the same year's level is drawn for comparison."""
        year = self.rules["limit_year"]
        label = f"Limit ({year})" if species == "paradoxus" else f"{year} level"
        axes.axhline(level, color=RED, linewidth=1.2, linestyle="--", label=label)

    def fans(self) -> dict[str, list[Chart]]:
        """The TAC and each species' biomass, by candidate, on shared scales.

        Each run has its own limit in tonnes, so biomass is drawn as a multiple of that.
        """
        paths, runs = self._reference_set("trial_paths"), self._reference_set("trial_examples")
        runs = runs[runs.run <= _RUNS_DRAWN]
        found: dict[str, list[Chart]] = {name: [] for name in self.candidates}
        for quantity, species in (("tac_t", "both"), *(("b_over_limit", name) for name in SPECIES)):
            is_tac = quantity == "tac_t"
            scale, unit = (1000, "thousand tonnes") if is_tac else (1, f"multiple of {self.rules['limit_year']}")
            spread = paths[(paths.quantity == quantity) & (paths.species == species)].set_index("year")
            for name in self.candidates:
                rows = spread[spread.candidate == name].select_dtypes("float") / scale
                axes = charts.panel(unit, legend_rows=2)
                charts.band(axes, rows.lower, rows.upper, "95% of runs", 0.15)
                charts.band(axes, rows.lower_quartile, rows.upper_quartile, "50% of runs", 0.3)
                axes.plot(rows.index, rows["median"], color=BLUE, label="Median")
                own = runs[(runs.candidate == name) & (runs.species == (SPECIES[0] if is_tac else species))]
                for number, run in own.groupby("run"):
                    label = "Single runs" if number == 1 else None
                    axes.plot(run.year, run[quantity] / scale, color=ORANGE, linewidth=0.7, label=label)
                if not is_tac:
                    self._draw_limit(axes, species, 1)
                charts.by_year(axes, from_zero=False)
                axes.set_ylim(0, 1.05 * max(spread.upper.max() / scale, axes.dataLim.y1, 1))
                title = "TAC" if is_tac else f"M. {species}, spawning biomass"
                found[name].append(charts.finish(axes, title, self.is_demo, 3))
        return found

    def biomass(self) -> list[Chart]:
        """Each operating model's history."""
        found = []
        for species in SPECIES:
            axes = charts.panel("thousand tonnes", legend_rows=1)
            models = dict(list(self.series[self.series.species == species].groupby("operating_model")))
            shown = models.pop(self.shown).set_index("year").spawning_biomass_t / 1000
            for number, rows in enumerate(models.values()):
                axes.plot(
                    rows.year,
                    rows.spawning_biomass_t / 1000,
                    color=GREY,
                    linewidth=0.6,
                    label="Other models" if number == 0 else None,
                )
            axes.plot(shown, color=BLUE, linewidth=2, label=words(self.shown))
            self._draw_limit(axes, species, shown[self.rules["limit_year"]])
            charts.by_year(axes)
            found.append(charts.finish(axes, f"M. {species}, spawning biomass", self.is_demo, 3))
        return found

    def kobe(self) -> list[Chart]:
        """The harvest rate against the biomass, each over its value at MSY."""
        found = []
        for species in SPECIES:
            rows = self.series[self.series.species == species].dropna(subset="harvest_rate")
            path, last = rows[rows.operating_model == self.shown], rows[rows.year == rows.year.max()]
            axes = charts.panel("harvest rate ÷ that at MSY", "spawning biomass ÷ that at MSY", legend_rows=1)
            ends = [max(2, 1.05 * pd.concat([path, last])[name].max()) for name in ("b_over_bmsy", "harvest_over_msy")]
            for (right, top), colour in _KOBE_COLOURS.items():
                axes.fill_between(
                    [right, ends[0] if right else 1], top, ends[1] if top else 1, color=colour, linewidth=0
                )
            axes.plot(
                path.b_over_bmsy,
                path.harvest_over_msy,
                ".-",
                color=BLUE,
                markersize=3,
                linewidth=0.8,
                label=words(self.shown),
            )
            axes.plot(
                last.b_over_bmsy,
                last.harvest_over_msy,
                "o",
                color="black",
                fillstyle="none",
                label=f"Each model in {last.year.iloc[0]}",
            )
            for row in path.iloc[[0, len(path) // 2, -1]].itertuples():
                axes.annotate(
                    str(row.year), (row.b_over_bmsy, row.harvest_over_msy), (-12, 7), textcoords="offset points", size=7
                )
            axes.set(xlim=(0, ends[0]), ylim=(0, ends[1]))
            found.append(charts.finish(axes, f"M. {species}, Kobe plot", self.is_demo, 2))
        return found

    def _residuals(self) -> pd.DataFrame:
        rows = self.con.sql("from assessment_residuals where is_fitted").df()
        return rows[rows.operating_model == self.shown]

    def fits(self) -> list[Chart]:
        """Each index beside the model."""
        found = []
        for (species, series), rows in self._residuals().groupby(["species", "series"], sort=False):
            scale, unit = (1, "kg per minute") if series.endswith("cpue") else (1000, "thousand tonnes")
            axes = charts.panel(unit, height=2.2, legend_rows=1)
            axes.plot(rows.year, rows.observed / scale, "o", color=GREY, markersize=3, label="Index")
            axes.plot(rows.year, rows.fitted / scale, color=BLUE, label="Model")
            charts.by_year(axes)
            found.append(charts.finish(axes, f"M. {species}, {words(series)}", self.is_demo, 2))
        return found

    def residuals(self) -> list[Chart]:
        """The standardised residuals."""
        return [
            charts.lines(
                rows.pivot(index="year", columns="series", values="standardised"),
                f"M. {species}, residuals",
                "SDs",
                self.is_demo,
                0,
            )
            for species, rows in self._residuals().groupby("species", sort=False)
        ]
