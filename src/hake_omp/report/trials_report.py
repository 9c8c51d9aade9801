"""trials.html: the assessment update and the closed-loop trials."""

from pathlib import Path
from typing import Any

import duckdb

from hake_omp.report import charts
from hake_omp.report.page import write_page
from hake_omp.report.trial_charts import TrialCharts
from hake_omp.trials import STANDING

_QUERIES = {
    "fits": "from assessment_fits",
    "notes": "from trial_notes",
    "candidates": "from trial_candidates where failure is null",
    "trials": "from stg_robustness_trials semi join trial_statistics using (trial) order by position",
    "inputs": "from input_files",
    "warnings": "select message from input_findings where status in ('failed', 'accepted') and severity != 'note' "
    "and suite != 'vessels' qualify row_number() over (partition by check_name) <= 3",
}


def write_report(con: duckdb.DuckDBPyConnection, path: Path) -> None:
    """`con` must find the models by their bare names."""

    def rows(query: str) -> list[dict[str, Any]]:
        return con.sql(query).to_arrow_table().to_pylist()

    (run,), (rules,) = rows("from run_info"), rows("from trial_settings")
    plots = TrialCharts(con, rules)
    with charts.style():
        drawn = {
            one.__name__: one()
            for one in (plots.trade_offs, plots.fans, plots.biomass, plots.kobe, plots.fits, plots.residuals)
        }
    statistics = {(r["candidate"], r["trial"], r["statistic"], r["species"]): r for r in rows("from trial_statistics")}
    tables = {name: rows(query) for name, query in _QUERIES.items()}
    errors = [row for row in rows("from assessment_indices where is_fitted") if row["operating_model"] == plots.shown]
    context = {"run": run, "rules": rules, "statistics": statistics, "errors": errors, "shown": plots.shown}
    write_page("trials.html", path, charts=drawn, standing=STANDING, **context, **tables)
