"""studies.html: each study of the thesis, with its variants and its diagnostics."""

from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from hake_omp.lib.dbt_files.bundle import records
from hake_omp.report import charts
from hake_omp.report.charts import BLUE, ORANGE, Chart
from hake_omp.report.page import words, write_page

_TABLES = (
    *("study_index", "study_nominal", "study_step_index", "study_influence", "study_residuals", "study_steps"),
    *("study_status", "study_fits", "thesis_comparison", "bycatch_iterations", "forcing_iterations"),
    *("reweighting_iterations", "fleet_power", "study_variants"),
)
_LINES_A_PLOT = 8
_TITLES = {
    "hake_west": "West Coast hake",
    "hake_south": "South Coast hake",
    "south_lobster": "South Coast rock lobster",
    "west_lobster": "West Coast rock lobster",
}


def write_report(con: duckdb.DuckDBPyConnection, path: Path) -> None:
    """`con` must find the published tables by their bare names."""
    tables = {name: con.table(name).df() for name in _TABLES}
    (run,) = records(con.table("run_info").df())
    with charts.style():
        studies = [
            _section(
                entry, {name: table[table.study == entry["study"]] for name, table in tables.items()}, run["is_demo"]
            )
            for entry in records(con.table("study_catalogue").df())
        ]
        others = _others(con, run["is_demo"])
    simulated = records(
        con.sql("from simulation_comparison where printed_value is not null and true_rho = assumed_rho").df()
    )
    write_page(
        Path(__file__).with_name("studies.html"),
        path,
        run=run,
        studies=studies,
        charts=others,
        simulated=simulated,
        inputs=records(con.table("input_files").df()),
    )


def _section(entry: dict[str, Any], own: dict[str, pd.DataFrame], is_demo: bool) -> dict[str, Any]:
    stem = next((stem for stem in _TITLES if entry["study"].startswith(stem)), "")
    title = ", ".join(filter(None, [_TITLES.get(stem), words(entry["study"].removeprefix(stem)).strip()]))
    printed = {(row.variant, row.quantity): row.printed_value for row in own["thesis_comparison"].itertuples()}
    fits = own["study_fits"].merge(
        own["study_variants"][["variant", "description"]].astype({"variant": own["study_fits"].variant.dtype}),
        how="left",
    )
    return entry | {
        "title": title,
        "fits": records(fits),
        "steps": records(own["study_steps"]),
        "printed": printed,
        "further": records(
            own["thesis_comparison"].query(
                "quantity not in ('r_squared_pct', 'slope_pct', 'parameters', 'observations')"
            )
        ),
        "undone": records(own["study_status"].query("not is_done").groupby("reason").analysis.agg(list).reset_index()),
        "charts": _plots(own, is_demo) if (own["study_index"].variant == "base").any() else {},
    }


def _lines(
    table: pd.DataFrame, line: str, value: str, title: str, unit: str, is_demo: bool, level: float | None = 1
) -> list[Chart]:
    """As many plots as it takes to keep the lines apart."""
    names = list(table.dropna(subset=value)[line].unique())
    wide = table.pivot(index="year", columns=line, values=value).rename(columns=lambda name: str(name))
    parts = np.array_split(np.array(names, dtype=str), -(-len(names) // _LINES_A_PLOT)) if names else []
    short = {name: name.replace("_kg_per_min", "").replace("interacting_", "") for name in wide}
    return [
        charts.lines(
            wide[part].rename(columns=short),
            title + f" ({number} of {len(parts)})" * (len(parts) > 1),
            unit,
            is_demo,
            level,
        )
        for number, part in enumerate(parts, start=1)
    ]


def _paths(table: pd.DataFrame, label: pd.Series, value: str, title: str, unit: str, is_demo: bool) -> list[Chart]:
    """A value against the iteration."""
    if table.empty:
        return []
    axes = charts.panel(unit, "iteration", legend_rows=-(-label.nunique() // 3))
    for number, (name, rows) in enumerate(table.groupby(label, sort=False)):
        axes.plot(
            rows.iteration, rows[value], color=charts.PALETTE[number % len(charts.PALETTE)], linewidth=1, label=name
        )
    charts.by_year(axes, from_zero=False)
    if value == "gap":
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("")
    return [charts.finish(axes, title, is_demo, 3)]


def _plots(own: dict[str, pd.DataFrame], is_demo: bool) -> dict[str, list[Chart]]:
    index, nominal = own["study_index"], charts.unbroken(own["study_nominal"])
    base = charts.unbroken(index[index.variant == "base"])
    axes = charts.panel(base.unit.dropna().iloc[0], legend_rows=1)
    charts.band(axes, base.lower, base.upper)
    axes.plot(base.index, base.cpue, "o-", color=BLUE, markersize=2.5, label="Index")
    axes.plot(nominal.index, nominal.relative_cpue * base.cpue.mean(), ".--", color=ORANGE, label="Nominal, rescaled")
    charts.by_year(axes)

    residuals = own["study_residuals"].query(
        "variant in ('base', 'effort_weighted', 'delta_lognormal', 'gamma_without_zeros')"
    )
    quantiles = {
        words(name).split()[0]: (rows.expected, rows.observed)
        for name, rows in residuals.groupby("variant", sort=False)
    }
    corrections = pd.concat([own["bycatch_iterations"], own["forcing_iterations"]], ignore_index=True)
    labels = pd.Series(
        [
            f"ρ {r.rho:g}" + (", forced" if pd.isna(r.step) else f", step {r.step:g}" * (r.step != 1))
            for r in corrections.itertuples()
        ],
        dtype=object,
    )
    weights = own["reweighting_iterations"]
    power = own["fleet_power"].melt("year", ["glm_power", "old_power"], "kind")
    return {
        "index": [
            charts.finish(axes, "The index", is_demo, 3),
            charts.points(
                quantiles, "Residual quantiles", ("normal quantile", "residual, in SDs"), is_demo, diagonal=True
            ),
            *_lines(
                own["study_step_index"], "term", "relative", "As each term is added", "relative to its mean", is_demo
            ),
            *_lines(own["study_influence"], "term", "influence", "Influence of each term", "influence", is_demo),
            *_lines(power, "kind", "value", "Power of the fleet", "relative to the first year", is_demo),
        ],
        "variants": _lines(index, "variant", "relative_cpue", "Variants", "relative to its mean", is_demo)
        * (index.variant.nunique() > 1),
        "iterations": [
            *_paths(corrections, labels, "slope_pct", "Bycatch correction: the slope", "% a year", is_demo),
            *_paths(corrections, labels, "gap", "Bycatch correction: the distance from a solution", "gap", is_demo),
            *_paths(
                weights,
                pd.Series("Reweighting", weights.index),
                "negative_log_likelihood",
                "Reweighting by effort",
                "−ln L",
                is_demo,
            ),
        ],
    }


def _others(con: duckdb.DuckDBPyConnection, is_demo: bool) -> dict[str, list[Chart]]:
    """Chapter 6, and the plots of the real printed tables, which are never marked as simulated."""
    trends, historic, composite, hoopnets = (
        con.table(name).df().set_index("year")
        for name in ("hake_trends", "historic_series", "lobster_composite", "hoopnet_index")
    )
    shares = trends[["hake_catch_pct", "directed_effort_pct"]].set_axis(["Share of catch", "Share of effort"], axis=1)
    return {
        "trends": [
            charts.lines(shares, "Hake in the catch, and effort aimed at it", "%", is_demo),
            charts.lines(
                trends[["mean_depth_m"]].set_axis(["Mean depth"], axis=1),
                "Effort-weighted mean depth",
                "metres",
                is_demo,
            ),
        ]
        if len(trends)
        else [],
        "printed": [
            charts.lines(
                historic[["cpue_t_per_day"]].set_axis(["CPUE"], axis=1),
                "The historic West Coast hake series",
                "tonnes a standardised day",
                False,
            ),
            charts.lines(
                composite.assign(hoopnet_glm=hoopnets.cpue / hoopnets.cpue.mean()),
                "West Coast rock lobster, before 1997",
                "relative to its mean",
                False,
            ),
        ],
    }
