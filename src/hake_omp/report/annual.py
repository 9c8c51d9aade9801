"""report.html: the annual refresh, for circulation."""

from pathlib import Path
from typing import Any

import duckdb

from hake_omp.report import charts, disclosure
from hake_omp.report.hake_charts import HakeCharts
from hake_omp.report.page import records, write_page

_QUERIES = {
    "series": "from tac_series",
    "species": "from tac_by_species",
    "interval": "from tac_interval",
    "left_out": "from tac_left_out where species = 'both'",
    "scenarios": "select tacs.*, description from sensitivity_tac as tacs join parameters.scenarios using (scenario) "
    "order by scenario != 'base', scenario",
    "circumstances": "from exceptional_circumstances where status != 'not assessed' "
    "order by status != 'raised', check_name, species, year",
    "unassessed": "select check_name, list(distinct year order by year) as years from exceptional_circumstances "
    "where status = 'not assessed' and year is not null group by all order by all",
    "checklist": "from review_checklist where is_due",
    "fits": "select *, (select rescaled_rho from retrospective_rho as r "
    "where r.species = s.species and coast = 'combined') as rho "
    "from glm_statistics as s",
    "steps": "from glm_steps",
    "fit_checks": "from fit_checks order by status = 'passed', check_name, species desc",
    "quality": "from data_quality "
    "order by status = 'passed', status = 'not assessed', suite, check_name, subject, year",
    "changes": "select table_name, change, list(distinct year order by year) as years, "
    "max(abs(change_pct)) as largest_pct "
    "from changes_since_last_run group by all order by all",
    "inputs": "from input_files",
    "replay": "from published_replay where is_printed",
}


def write_report(con: duckdb.DuckDBPyConnection, path: Path) -> None:
    """`con` must find the published tables by their bare names."""

    def rows(query: str) -> list[dict[str, Any]]:
        return con.sql(query).to_arrow_table().to_pylist()

    (run,) = rows("from run_info")
    tables = {name: rows(query) for name, query in _QUERIES.items()}
    thin = disclosure.thin_years(con)
    for check in tables["quality"]:
        if check["suite"] in ("drags", "vessel_days", "cpue_index") and check["year"] in thin:
            check |= dict.fromkeys(("observed", "lower_limit", "upper_limit"))
    for check in tables["circumstances"]:
        if check["check_name"].endswith(("cpue", "logbooks")) and check["year"] in thin:
            check["observed"] = None

    plots = HakeCharts(con, run["is_demo"])
    sections = (
        plots.cpue,
        plots.surveys,
        plots.contributions,
        plots.sensitivities,
        plots.standardisation,
        plots.residuals,
        plots.effort_map,
    )
    with charts.style():
        drawn = {section.__name__: section() for section in sections}
    write_page(
        "annual.html",
        path,
        run=run,
        tac=next(iter(rows("from tac_recommendation")), None),
        charts=drawn,
        funnel=records(disclosure.funnel(con)),
        min_vessels=disclosure.MIN_VESSELS,
        **tables,
    )
