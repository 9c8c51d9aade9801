"""trials.html: the assessment update and the closed-loop trials."""

from pathlib import Path
from typing import Any

import duckdb

from hake_omp.extras.trials import STANDING
from hake_omp.extras.trials.charts import TrialCharts
from hake_omp.extras.trials.conclusions import conclusions, limit_in_words
from hake_omp.report import charts
from hake_omp.report.page import write_page

_QUERIES = {
    "fits": "from assessment_fits",
    "notes": "from trial_notes",
    "trials": "from trials_in_force semi join trial_statistics using (trial) order by position",
    "members": "from trial_models where share > 0 order by position",
    "inputs": "from input_files",
    "warnings": "select message from input_findings where status in ('failed', 'accepted') and severity != 'note' "
    "qualify row_number() over (partition by check_name) <= 3",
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
    model_risks = {
        (r["candidate"], r["trial"], r["operating_model"]): r["median"]
        for r in rows("from trial_statistics_by_model where statistic = 'chance_below_limit' and species = 'paradoxus'")
    }
    tables = {name: rows(query) for name, query in _QUERIES.items()}
    errors = [row for row in rows("from assessment_indices where is_fitted") if row["operating_model"] == plots.shown]
    write_page(
        Path(__file__).with_name("trials.html"),
        path,
        run=run,
        rules=rules,
        standing=STANDING,
        limit_in_words=limit_in_words(con),
        conclusions=conclusions(con),
        statistics=statistics,
        model_risks=model_risks,
        power={(row["trial"], row["year"]): row for row in rows("from alarm_power")},
        charts=drawn,
        shown=plots.shown,
        errors=errors,
        **tables,
    )
