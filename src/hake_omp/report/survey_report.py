"""report.html of a build that has only surveys, of any species."""

from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from hake_omp.lib.dbt_files.bundle import records
from hake_omp.lib.reader.schema import UNSTATED
from hake_omp.report import charts
from hake_omp.report.charts import BLUE, Chart
from hake_omp.report.page import write_page
from hake_omp.report.survey_words import survey_findings

_SERIES_SHOWN, _HAULS_SHOWN = 24, 8


def write_survey_report(con: duckdb.DuckDBPyConnection, path: Path, **shared: Any) -> None:
    """`shared` is what the annual report also shows: the run, its inputs and the checks."""
    index, strata = con.sql("from survey_index where not is_excluded").df(), con.table("survey_stratum_index").df()
    groups = sorted(
        index.groupby(["species", "coast", "season"]), key=lambda group: -group[1].biomass_t.fillna(0).mean()
    )
    sections = []
    with charts.style():
        for (species, coast, season), rows in groups[:_SERIES_SHOWN]:
            title = ", ".join(part for part in (species, coast, season) if part != UNSTATED)
            own = strata[(strata.species == species) & strata.survey_id.isin(rows.survey_id)].dropna(subset="stratum")
            hauls = con.sql(
                "from survey_haul_influence where species = ? and list_contains(?, survey_id) and change_t != 0 "
                f"order by abs(change_pct) desc limit {_HAULS_SHOWN}",
                params=[species, list(rows.survey_id)],
            )
            latest = own[own.survey_id == rows.survey_id.iloc[-1]]
            plots = _plots(rows, own, shared["run"]["is_demo"])
            sections.append(
                {
                    "title": title,
                    "years": records(rows),
                    "strata": records(latest),
                    "hauls": records(hauls.df()),
                    "charts": plots,
                }
            )
    counts = (
        "select coalesce(exclusion_reasons[1], 'used') as reason, "
        "count(*) as hauls from survey_haul_audit group by 1 order by 2 desc"
    )
    write_page(
        "survey.html",
        path,
        findings=survey_findings(con),
        sections=sections,
        series_count=len(groups),
        hauls=records(con.sql(counts).df()),
        **shared,
    )


def _plots(rows: pd.DataFrame, strata: pd.DataFrame, is_demo: bool) -> list[Chart]:
    axes = charts.panel("tonnes", left=0.17, legend_rows=1)
    axes.vlines(rows.year, rows.lower_t, rows.upper_t, color=BLUE, alpha=0.4, label="95% interval")
    for is_complete, some in rows.groupby("is_complete"):
        axes.plot(
            some.year,
            some.biomass_t,
            "o",
            color=BLUE,
            markersize=4,
            fillstyle="full" if is_complete else "none",
            label="Estimate" if is_complete else "Incomplete",
        )
    charts.by_year(axes)
    plots = [charts.finish(axes, "Biomass", is_demo, 3)]
    by_stratum = strata.pivot_table("biomass_t", "year", "stratum")
    if len(by_stratum.columns) > 1:
        largest = by_stratum.mean().nlargest(len(charts.PALETTE)).index
        plots.append(charts.lines(by_stratum[largest], "Biomass of the largest strata", "tonnes", is_demo))
    return plots
