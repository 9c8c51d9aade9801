"""The few lines that end a successful build."""

import duckdb

from hake_omp.errors import listing
from hake_omp.quality.findings import finding_lines
from hake_omp.quality.left_out import left_out_lines
from hake_omp.refresh.companions import REPORT
from hake_omp.report.circumstances import circumstances_in_words
from hake_omp.report.survey_report import has_only_surveys
from hake_omp.report.trial_conclusions import terminal_lines
from hake_omp.results.output_folder import Output
from hake_omp.results.published import SIMULATED
from hake_omp.sql import cursor_of
from hake_omp.tac.limits import LIMITS
from hake_omp.trials import STANDING

_SERIES_SHOWN = 3


def summarise(con: duckdb.DuckDBPyConnection, output: Output) -> str:
    """The published replay, the TAC, warnings, changes since the last run, and where the results are."""
    with cursor_of(con, "marts") as published:
        is_survey_alone = has_only_surveys(published)
    lines = _surveys(con) if is_survey_alone else [_replay(con), *_tac(con)]
    lines += _left_out(con)
    lines += finding_lines(con, "marts.data_quality", ("warning", "note"))
    run_id, previous = con.execute("select run_id, previous_run_id from marts.run_info").fetchall()[0]
    if previous:
        changes = con.execute("""
            select table_name, list(distinct coalesce(cast(year as varchar), 'all years'))
            from marts.changes_since_last_run group by all order by all
        """).fetchall()
        changed = "; ".join(f"{table} ({listing(sorted(years))})" for table, years in changes)
        lines.append(f"Changed since run {previous}: {changed or 'nothing'}.")
    return "\n".join([*lines, f"Run {run_id} is published in {output.database}.", f"Report: {output.root / REPORT}"])


def _replay(con: duckdb.DuckDBPyConnection) -> str:
    replayed = dict(con.execute("select name, computed_value from marts.published_replay").fetchall())
    return (
        f"Replay of the real 2006 table: the 2007 TAC is {tonnes(replayed['omp_2006_for_2007_tac_t'])} (trends: "
        f"paradoxus {replayed['omp_2006_for_2007_paradoxus_trend']:.5f}, "
        f"capensis {replayed['omp_2006_for_2007_capensis_trend']:.5f})."
    )


def _surveys(con: duckdb.DuckDBPyConnection) -> list[str]:
    """The latest estimate of the largest few series."""
    latest = con.execute("""
        select concat_ws(', ', species, nullif(coast, 'unstated'), nullif(season, 'unstated'), year), biomass_t
        from marts.survey_index where biomass_t is not null
        qualify row_number() over (partition by species, coast, season order by year desc, survey_id) = 1
        order by biomass_t desc, 1
    """).fetchall()
    lines = [
        f"{_label(con)}Survey biomass of {series}: {tonnes(mass) if mass >= 100 else f'{mass:.3g} t'}."
        for series, mass in latest[:_SERIES_SHOWN]
    ]
    return [
        *lines,
        "The table survey_index has every estimate. No TAC was asked for.",
        *circumstances_in_words(con, "marts"),
    ]


def _left_out(con: duckdb.DuckDBPyConnection) -> list[str]:
    lines = left_out_lines(con.sql("from marts.left_out").df())
    return ["\n  ".join(["Left out (the table left_out has the details):", *lines])] if lines else []


def summarise_side_branch(con: duckdb.DuckDBPyConnection, output: Output, findings: str | None) -> str:
    """The warnings of the studies or of the trials, and where their results are."""
    lines = finding_lines(con, findings, ("warning",)) if findings else []
    if output.name == "trials":
        lines = [*_trials(con), *lines]
    published = f"{_label(con)}The {output.name} are published in {output.database}. The TAC is untouched."
    return "\n".join([*lines, published, f"Report: {output.database.with_suffix('.html')}"])


def _trials(con: duckdb.DuckDBPyConnection) -> list[str]:
    with con.cursor() as published:
        published.execute("set search_path = 'trials,main'")
        return [_label(con) + STANDING, *terminal_lines(published)]


def summarise_check(con: duckdb.DuckDBPyConnection, findings: str | None) -> list[str]:
    """The files that were read and, from the table of `findings` if it was built, all that the checks found."""
    (is_demo,) = con.execute("select is_demo from raw.settings").fetchall()[0]
    files = con.execute("select source_file, rows_read, rows_rejected, read_as from raw.input_files").fetchall()
    lines = ["These are SIMULATED data."] if is_demo else []
    lines += [f"{name}: {rows:,} rows, {rejected:,} rejected ({form})" for name, rows, rejected, form in files]
    if findings is None:
        return lines
    if not any(rows for _, rows, _, _ in files):
        return [*lines, "Nothing was checked."]
    lines += _left_out(con)
    passed, unassessed, warnings, errors = con.execute(f"""
        select
            count(*) filter (where status = 'passed'), count(*) filter (where status = 'not assessed'),
            count(*) filter (where status = 'failed' and severity = 'warning' or status = 'accepted'),
            count(*) filter (where status = 'failed' and severity = 'error')
        from {findings}
    """).fetchall()[0]
    lines += finding_lines(con, findings, ("error", "warning", "note"))
    lines.append(
        f"Checks passed: {passed}. Not assessed, for lack of data: {unassessed}. "
        f"Warnings: {warnings}. Errors: {errors}."
    )
    if errors:
        lines.append("Correct the data or, if they are right, put the names in brackets in accepted_checks.")
    return lines


def _label(con: duckdb.DuckDBPyConnection) -> str:
    return f"{SIMULATED}: " if con.execute("select is_demo from marts.run_info").fetchall()[0][0] else ""


def tonnes(mass: float) -> str:
    """Whole tonnes, with a space between thousands."""
    return f"{mass:,.0f} t".replace(",", " ")


def _tac(con: duckdb.DuckDBPyConnection) -> list[str]:
    label = _label(con)
    lines = []
    for tac in con.sql("from marts.tac_recommendation").df().itertuples():
        lines.append(
            f"{label}TAC for {tac.tac_year} under {tac.procedure}: {tonnes(tac.tac_t)} "
            f"({tac.change_pct:+.1f}% on {tonnes(tac.previous_tac_t)}; {LIMITS[tac.binding_limit]})."
        )
        if tac.review_required:
            lines.append(f"A review of the procedure is required: {tac.review_reasons}.")
        if isinstance(tac.metarule_kind, str):
            bound = tac.metarule_kind.replace("_", " ")
            lines.append(f"The working group's metarule sets a separate {bound} of {tonnes(tac.metarule_tac_t)}.")
    if not lines:
        lines.append(f"{label}No TAC was asked for, because there is no catch_history table.")
    return [*lines, *circumstances_in_words(con, "marts")]
