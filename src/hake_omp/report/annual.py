"""report.html: the annual refresh, for circulation."""

from pathlib import Path

import duckdb

from hake_omp.lib.dbt_files.bundle import records, row, rows
from hake_omp.report import charts
from hake_omp.report.advice_words import advice_sentence, procedure_name
from hake_omp.report.attention import concerns, not_checked
from hake_omp.report.change_words import comparisons
from hake_omp.report.circumstances import circumstances_in_words
from hake_omp.report.disclosure import MIN_VESSELS
from hake_omp.report.first_page import FirstPage
from hake_omp.report.hake_charts import HakeCharts
from hake_omp.report.outlook import outlook_section
from hake_omp.report.page import write_page
from hake_omp.report.quality_section import acceptance_rows, quality_rows
from hake_omp.report.split_section import split_section
from hake_omp.report.summary_charts import steps_chart, summary_figure
from hake_omp.report.survey_report import write_survey_report
from hake_omp.report.survey_words import has_only_surveys
from hake_omp.review.checks.left_out import left_out_lines

_QUERIES = {
    "series": "from tac_series",
    "species": "from tac_by_species",
    "terms": "from tac_terms order by position",
    "interval": "from tac_interval",
    "left_out": "from tac_left_out where species = 'both'",
    "scenarios": "select tacs.*, description from sensitivity_tac as tacs join all_scenarios using (scenario) "
    "order by scenario != 'base', scenario",
    "circumstances": "from exceptional_circumstances where status != 'not assessed' "
    "order by status != 'raised', check_name, species, year",
    "unassessed": "select check_name, list(distinct year order by year) as years from exceptional_circumstances "
    "where status = 'not assessed' and year is not null group by all order by all",
    "alarms_by_year": "from alarms_by_year where checks_assessed > 0 or joint_status != 'not assessed' order by year",
    "checklist": "from review_checklist where is_due",
    "fits": "select *, (select rescaled_rho from retrospective_rho as r "
    "where r.species = s.species and coast = 'combined') as rho "
    "from glm_statistics as s",
    "steps": "from glm_steps",
    "fit_checks": "from fit_checks order by status = 'passed', check_name, species desc",
    "quiet_checks": """
        select check_name, count(*) filter (where status = 'passed') as passed,
            count(*) filter (where status = 'not assessed') as unassessed
        from data_quality where status in ('passed', 'not assessed') group by all order by all""",
    "influence": """
        select kind, effect_t, effect_pct, source_file, source_line, case kind
            when 'vessel' then 'One vessel, in all its years'
            when 'vessel_day' then 'One vessel-day of ' || year else subject
        end as record
        from tac_influence where effect_t is distinct from 0
        qualify row_number() over (partition by kind order by abs(effect_t) desc nulls first) <= 4
        order by abs(effect_t) desc nulls first""",
    "readings": "from reading_effects order by abs(unconstrained_change_pct) desc nulls first, reading",
    "procedure_changes": "from procedure_changes order by source_line, key, species desc",
    "slopes": "from slope_intervals",
    "bias": """
        select species, avg(bias_pct) as level_pct, regr_slope(relative_bias_pct, year) as drift_pct
        from cpue_index where coast = 'combined' and bias_pct is not null group by all order by species desc""",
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
    "inputs": "from input_files",
    "replay": "from published_replay where is_printed",
}


def write_report(
    con: duckdb.DuckDBPyConnection, path: Path, digest: str = "", adoption: str = "", trials: Path | None = None
) -> None:
    """`con` is to the shareable tables. `adoption` says whether the run is adopted.

    `trials` is where the output folder's trials would be.
    """
    run = row(con.sql("from run_info"))
    tables = {name: rows(con.sql(query)) for name, query in _QUERIES.items()}
    shared = {
        "run": run,
        "digest": digest,
        "omissions": left_out_lines(con.table("left_out").df()),
        "exclusions": rows(con.table("exclusion_effects")),
        "quality": quality_rows(con),
        "acceptances": acceptance_rows(con),
        **{name: tables.pop(name) for name in ("quiet_checks", "inputs")},
    }
    if has_only_surveys(con):
        write_survey_report(con, path, concerns=concerns(con), **shared)
        return
    tac, compared = next(iter(rows(con.sql("from tac_recommendation"))), None), comparisons(con)
    next_year = {"next_year": con.table("next_year_tac").df(), "break_even": con.table("tac_break_even").df()}
    with charts.style():
        drawn = _charts(con, run["is_demo"])
        split = split_section(con, run["is_demo"])
        bridges = [(summary, records(steps), steps_chart(steps, run["is_demo"])) for summary, steps in compared]
    write_page(
        "annual.html",
        path,
        tac=tac,
        procedure=procedure_name(run),
        advice=advice_sentence(tac, run) if tac else None,
        adoption=adoption,
        page=FirstPage.of(con, trials),
        not_checked=not_checked(con),
        bridges=bridges,
        split=split,
        outlook=outlook_section(next_year, tac["tac_t"], False, run["is_demo"]) if tables["species"] and tac else "",
        charts=drawn,
        circumstances_in_words=circumstances_in_words(con),
        funnel=rows(con.table("drag_funnel")),
        min_vessels=MIN_VESSELS,
        **shared,
        **tables,
    )


def _charts(con: duckdb.DuckDBPyConnection, is_demo: bool) -> dict[str, list[charts.Chart]]:
    plots = HakeCharts(con, is_demo)
    sections = (
        *(plots.cpue, plots.surveys, plots.contributions, plots.hindcast),
        *(plots.sensitivities, plots.standardisation, plots.residuals, plots.effort_map),
    )
    return {"summary": summary_figure(con, is_demo), **{section.__name__: section() for section in sections}}
