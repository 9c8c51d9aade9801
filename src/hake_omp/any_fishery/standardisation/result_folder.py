"""A standardisation's tables, plots and report, written to a folder."""

import re
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from hake_omp.any_fishery.standardisation.result import Standardisation
from hake_omp.any_fishery.standardisation.spatial_tables import MESH_TABLES, in_one_piece
from hake_omp.any_fishery.standardisation.withholding import (
    are_meshes_confidential,
    confidential_tables,
    for_circulation,
    vessel_term,
)
from hake_omp.lib.dbt_files.bundle import records
from hake_omp.report import charts, maps
from hake_omp.report.charts import BLUE, ORANGE, Chart
from hake_omp.report.page import write_page
from hake_omp.runs.results.exports import write_csv
from hake_omp.runs.results.own_files import CONFIDENTIAL, MESHES, replace_own_files


def write_results(result: Standardisation, rows: pd.DataFrame, folder: Path) -> list[str]:
    """See `replace_own_files`. Only the folder `confidential` gets the whole result."""
    return replace_own_files(folder, ".standardise", partial(_write, result, rows))


def _write(whole: Standardisation, rows: pd.DataFrame, folder: Path) -> None:
    result = for_circulation(whole, rows)
    (folder / CONFIDENTIAL).mkdir()
    _write_meshes(whole, (folder / CONFIDENTIAL if are_meshes_confidential(whole, rows) else folder) / MESHES)
    for name, table in whole.tables.items():
        if name in MESH_TABLES.values():
            continue
        write_csv(table, folder / CONFIDENTIAL / f"{name}.csv")
        if name not in confidential_tables(whole.model):
            write_csv(result.tables[name], folder / f"{name}.csv")
    with charts.style():
        drawn = _charts(result)
        all_terms, shown_terms = (set(one.tables.get("effects", {}).get("term", ())) for one in (whole, result))
        apart = [_effect_and_distribution(whole.tables, term, whole.is_simulated) for term in all_terms - shown_terms]
    for place, plots in ((folder, chain(*drawn.values())), (folder / CONFIDENTIAL, apart)):
        for chart in plots:
            (place / (re.sub(r"\W+", "_", chart.title.lower()) + ".svg")).write_bytes(chart.image)
    shown = {
        name: records(result.tables.get(name, pd.DataFrame()))
        for name in (
            "index",
            "steps",
            "fit_checks",
            "input_files",
            "comparison",
            "left_out",
            "variance_components",
            "standard_conditions",
            "largest_residuals",
        )
    }
    write_page(
        Path(__file__).with_name("standardisation.html"),
        folder / "report.html",
        result=result,
        vessel=vessel_term(result.model),
        charts=drawn,
        **shown,
    )


def _write_meshes(result: Standardisation, folder: Path) -> None:
    """Each in a folder that the key `mesh` can name."""
    for file, name in MESH_TABLES.items():
        for number, table in result.tables[name].groupby("mesh") if result.model.spatial else ():
            (folder / str(number)).mkdir(parents=True, exist_ok=True)
            write_csv(table.drop(columns="mesh"), folder / str(number) / f"{file}.csv")


def _charts(result: Standardisation) -> dict[str, list[Chart]]:
    tables, is_demo = result.tables, result.is_simulated
    index = charts.unbroken(result.index)
    axes = charts.panel("relative to its mean", legend_rows=1)
    charts.band(axes, index.relative_lower, index.relative_upper)
    axes.plot(index.index, index.relative, "o-", color=BLUE, markersize=3, label="Standardised")
    axes.plot(index.index, index.relative_nominal, ".--", color=ORANGE, label="Nominal")
    charts.by_year(axes)
    drawn = {"index": [charts.finish(axes, "Index", is_demo, 3)], "terms": []}

    quantiles, spread = tables["residual_quantiles"], tables["residual_spread"]
    drawn["residuals"] = [
        charts.points(
            {"Residuals": (quantiles.expected, quantiles.observed)},
            "Residual quantiles",
            ("normal quantile", "residual, in SDs"),
            is_demo,
            True,
        ),
        charts.lines(
            tables["residuals_by_year"].set_index("year").iloc[:, 1:4],
            "Residuals by year",
            "residual",
            is_demo,
            level=0,
        ),
    ]
    if result.model.effort:
        by_effort = {"Residuals": (spread.mean_effort, spread.residual_sd)}
        drawn["residuals"].append(charts.points(by_effort, "Residual spread", ("effort", "SD of residuals"), is_demo))
    for name, value, title, unit in (
        ("step_index", "relative", "Index as each term is added", "relative to its mean"),
        ("influence", "influence", "Influence of each term", "influence"),
    ):
        if len(table := tables.get(name, pd.DataFrame())):
            by_term = table.pivot(index="year", columns="term", values=value)[table.term.unique()]
            drawn["terms"].append(charts.lines(by_term, title, unit, is_demo, level=1))
    if len(tables.get("effects", ())):
        drawn["terms"] += [_effect_and_distribution(tables, term, is_demo) for term in tables["effects"].term.unique()]
    return drawn | {"maps": _maps(result) if result.model.spatial else []}


def _maps(result: Standardisation) -> list[Chart]:
    position = result.model.position
    density, residuals = (in_one_piece(result.model, result.tables[name]) for name in ("density", "residuals_in_space"))
    by_year = {f"Density in {year}": own[[*position, "density"]] for year, own in density.groupby("year")}
    if not by_year:
        return []
    aspect = 1 / np.cos(np.radians(density[position[1]].mean())) if "longitude" in result.model.spatial else 1
    x, y = position
    drawn = maps.cell_maps(by_year, (x, y, "density"), aspect, result.is_simulated)
    scores = residuals[position].assign(score=residuals.residual / residuals.residual.std()).dropna()
    return (
        [*drawn, maps.residual_map(scores, (x, y, "residual, in SDs"), aspect, result.is_simulated)]
        if len(scores)
        else drawn
    )


def _effect_and_distribution(tables: dict[str, pd.DataFrame], term: str, is_demo: bool) -> Chart:
    """Each level's effect, above the share of each year's rows at that level. With the influence plot, a CDI plot."""
    effects, shares = (tables[name][tables[name].term == term] for name in ("effects", "distribution"))
    below = charts.panel(height=3.8, x_label=term)
    box = below.get_position()
    below.set_position((box.x0, box.y0, box.width, box.height * 0.6))
    above = below.inset_axes((0, 1.06, 1, 0.6), ylabel="ln(effect)", sharex=below)
    above.axhline(0, color="#bbbbbb", linewidth=0.8)
    above.errorbar(
        effects.position,
        np.log(effects.effect),
        effects.log_se,
        fmt="o",
        color=BLUE,
        markersize=3,
        linewidth=0.8,
    )
    above.tick_params(labelbottom=False)
    places = shares.level.map(effects.set_index("level").position)
    below.scatter(places, shares.year, 150 * shares.share, color=BLUE, alpha=0.5, linewidths=0)
    below.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    labelled = effects.iloc[:: -(-len(effects) // 7)]
    below.set_xticks(labelled.position, [level.split(" to ")[0][:8] for level in labelled.level])
    return charts.finish(below, f"Effect and distribution of {term}", is_demo)
