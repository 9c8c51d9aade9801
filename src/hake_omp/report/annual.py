"""report.html: the annual refresh, for circulation."""

from pathlib import Path
from typing import Any

import duckdb

from hake_omp.lib.dbt_files.bundle import records, row, rows
from hake_omp.report import charts
from hake_omp.report.advice_words import advice_sentence, procedure_name
from hake_omp.report.attention import Concern, concerns, not_checked
from hake_omp.report.change_words import comparisons
from hake_omp.report.circumstances import circumstances_section
from hake_omp.report.disclosure import MIN_VESSELS
from hake_omp.report.equations import changes_as_equations, equations
from hake_omp.report.first_page import FirstPage
from hake_omp.report.hake_charts import HakeCharts
from hake_omp.report.index_tables import cpue_tables, sample_tables, survey_tables
from hake_omp.report.outlook import outlook_section
from hake_omp.report.page import write_page
from hake_omp.report.quality_section import acceptance_rows, quality_rows
from hake_omp.report.split_section import split_section
from hake_omp.report.summary_charts import summary_figure
from hake_omp.report.survey_report import write_survey_report
from hake_omp.report.survey_words import has_only_surveys
from hake_omp.review.checks.left_out import left_out_lines

# The paper has these too, so they can read only the tables that a run's record keeps.
_COMMON_QUERIES = {
    "series": "select tac_series.*, lower, upper, slope_se from tac_series left join slope_intervals "
    "using (species, series) order by tac_series.rowid",
    "species": "from tac_by_species",
    "interval": "from tac_interval",
    "left_out": "from tac_left_out where species = 'both'",
    "scenarios": "select tacs.*, description from sensitivity_tac as tacs join all_scenarios using (scenario) "
    "order by scenario != 'base', scenario",
    "fits": "select *, (select rescaled_rho from retrospective_rho as r "
    "where r.species = s.species and coast = 'combined') as rho "
    "from glm_statistics as s",
    "steps": "from glm_steps",
    "fit_checks": "select *, concat_ws('-', 'fit', check_name, species) as anchor from fit_checks "
    "order by not is_news, check_name, species desc",
    # A supplied CPUE cannot be made again under another rule for the logbooks, so that effect is not known.
    "readings": """
        from reading_effects where reading in ('schedule_year', 'single_haul_variance') or exists (from glm_statistics)
        order by abs(unconstrained_change_pct) desc nulls first, reading""",
    "bias": """
        select species, avg(bias_pct) as level_pct, regr_slope(relative_bias_pct, year) as drift_pct
        from cpue_index where coast = 'combined' and bias_pct is not null group by all order by species desc""",
}
_REPORT_QUERIES = {
    "influence": """
        select kind, effect_t, effect_pct, source_file, source_line, case kind
            when 'vessel' then 'One vessel, in all its years'
            when 'vessel_day' then 'One vessel-day of ' || year else subject
        end as record
        from tac_influence where effect_t is distinct from 0
        qualify row_number() over (partition by kind order by abs(effect_t) desc nulls first) <= 4
        order by abs(effect_t) desc nulls first""",
    "admitted": "select count(*) as companies, any_value(admitted_by) as basis from admitted_companies",
    "comparison": """
        select quantity, count(*) as compared, count(*) filter (where is_different) as different,
            median(abs(difference_pct)) as median_pct, mode(likely_cause order by likely_cause) as cause
        from published_comparison group by all order by all""",
    "differences": """
        from published_comparison where is_different and (ours is not null or vessels is null)
        qualify row_number() over (partition by quantity order by abs(difference_pct) desc, series, year) <= 5
        order by quantity, abs(difference_pct) desc""",
    "changes": "select table_name, change, list(distinct year order by year) as years, "
    "max(abs(change_pct)) as largest_pct "
    "from changes_since_last_run group by all order by all",
    "replay": "from published_replay where is_printed",
    "funnel": "from drag_funnel",
}


def write_report(
    con: duckdb.DuckDBPyConnection, path: Path, digest: str = "", adoption: str = "", trials: Path | None = None
) -> None:
    """`con` is to the shareable tables. `adoption` says whether the run is adopted.

    `trials` is where the output folder's trials would be.
    """
    if has_only_surveys(con):
        write_survey_report(con, path, **_of_any_run(con, digest, concerns(con)))
        return
    with charts.style():
        parts = common_parts(con, digest, adoption, trials)
        tac, is_demo = parts["tac"], parts["run"]["is_demo"]
        plots = HakeCharts(con, is_demo)
        parts["charts"] |= {one.__name__: one() for one in (plots.hindcast, plots.standardisation, plots.effort_map)}
        split = split_section(con, is_demo)
    next_year = {"next_year": con.table("next_year_tac").df(), "break_even": con.table("tac_break_even").df()}
    write_page(
        "annual.html",
        path,
        bridges=[(summary, records(steps)) for summary, steps in comparisons(con)],
        split=split,
        outlook=outlook_section(next_year, tac["tac_t"], False, is_demo) if parts["species"] and tac else "",
        **parts,
        **{name: rows(con.sql(query)) for name, query in _REPORT_QUERIES.items()},
    )


def common_parts(con: duckdb.DuckDBPyConnection, digest: str, adoption: str, trials: Path | None) -> dict[str, Any]:
    """All that the report and the paper both show. Call it inside charts.style()."""
    page = FirstPage.of(con, trials)
    parts = _of_any_run(con, digest, page.concerns)
    run = parts["run"]
    plots = HakeCharts(con, run["is_demo"])
    drawn = {one.__name__: one() for one in (plots.cpue, plots.surveys, plots.contributions, plots.sensitivities)}
    terms = rows(con.sql("from tac_terms order by position"))
    changes = rows(con.sql("from procedure_changes order by source_line, key, species desc"))
    return {
        **parts,
        **{name: rows(con.sql(query)) for name, query in _COMMON_QUERIES.items()},
        **{make.__name__: list(make(con)) for make in (cpue_tables, survey_tables, sample_tables)},
        "page": page,
        "tac": page.tac,
        "procedure": procedure_name(run),
        "advice": advice_sentence(page.tac, run) if page.tac else None,
        "adoption": adoption,
        "not_checked": not_checked(con),
        "terms": equations(terms),
        "procedure_changes": list(changes_as_equations(changes, terms)),
        "circumstances": circumstances_section(con),
        "charts": drawn | {"summary": summary_figure(con, page.news, run["is_demo"])},
        "min_vessels": MIN_VESSELS,
    }


def _of_any_run(con: duckdb.DuckDBPyConnection, digest: str, found: list[Concern]) -> dict[str, Any]:
    return {
        "run": row(con.sql("from run_info")),
        "digest": digest,
        "concerns": found,
        "omissions": left_out_lines(con.table("left_out").df()),
        "exclusions": rows(con.table("exclusion_effects")),
        "quality": quality_rows(con, {one.finding_key for one in found}),
        "acceptances": acceptance_rows(con),
        "check_counts": dict(con.execute("select status, count(*) from data_quality group by all").fetchall()),
        "inputs": rows(con.table("input_files")),
    }
