"""The few lines that end a successful build."""

from collections.abc import Mapping
from typing import Any

import duckdb

from hake_omp.branches.side_branch import SideBranch
from hake_omp.dbt_files.bundle import row, rows
from hake_omp.quality.findings import alarms, entry, finding_lines
from hake_omp.quality.left_out import left_out_lines
from hake_omp.report.advice_words import reason_sentences
from hake_omp.report.attention import concerns, not_checked
from hake_omp.report.change_words import comparisons
from hake_omp.report.survey_report import has_only_surveys, survey_findings
from hake_omp.results.output_folder import REPORT, Output
from hake_omp.results.published import SIMULATED
from hake_omp.sql import cursor_of
from hake_omp.tac.limits import LIMITS
from hake_omp.wording import tonnes, year_spans


def summarise(con: duckdb.DuckDBPyConnection, output: Output) -> str:
    """The routine notes first. It ends with the advice, its concerns and the report's path."""
    with cursor_of(con, "marts") as published:
        run, is_survey_alone = row(published.sql("from run_info")), has_only_surveys(published)
        quiet = [one for one in alarms(published, "data_quality") if one.severity == "note" or one.is_accepted]
        unchecked = [] if is_survey_alone else not_checked(published)
        paragraphs = [
            [*_left_out(published), *map(entry, quiet), *_changed_tables(published, run["previous_run_id"])],
            _surveys(published) if is_survey_alone else _advice(published),
            [entry(one.alarm) if one.alarm else f"Attention: {one.text}" for one in concerns(published, thin_years=())],
            [f"Not checked: {one.text}" for one in unchecked],
            [f"Run {run['run_id']} is published in {output.database}.", f"Report: {output.root / REPORT}"],
        ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def _advice(con: duckdb.DuckDBPyConnection) -> list[str]:
    for tac in rows(con.sql("from tac_recommendation")):
        compared = (summary for summary, _ in comparisons(con))
        return [_tac_sentence(con, tac), " ".join(reason_sentences(con, tac)), *compared]
    return [f"{_label(con)}No TAC was asked for, because there is no catch_history table."]


def _tac_sentence(con: duckdb.DuckDBPyConnection, tac: Mapping[str, Any]) -> str:
    return (
        f"{_label(con)}TAC for {tac['tac_year']} under {tac['procedure']}: {tonnes(tac['tac_t'])} "
        f"({tac['change_pct']:+.1f}% on {tonnes(tac['previous_tac_t'])}; {_limit(tac)})."
    )


def _limit(tac: Mapping[str, Any]) -> str:
    text = LIMITS[tac["binding_limit"]]
    if tac["binding_limit"] == "none" and None not in (tac["max_decrease"], tac["max_increase"]):
        text += f", {-100 * tac['max_decrease']:+.3g}% to {100 * tac['max_increase']:+.3g}%"
    return text


def _surveys(con: duckdb.DuckDBPyConnection) -> list[str]:
    findings = (_label(con) + sentence for sentence in survey_findings(con))
    return [*findings, "The table survey_index has every estimate. No TAC was asked for."]


def _changed_tables(con: duckdb.DuckDBPyConnection, previous_run_id: str | None) -> list[str]:
    query = "select table_name, list(year) filter (where year is not null) from changes_since_last_run group by 1"
    changes = con.execute(f"{query} order by 1").fetchall()
    changed = "; ".join(f"{table} ({year_spans(years)})" if years else table for table, years in changes)
    return [f"Inputs and indices that differ from run {previous_run_id}: {changed}."] if changes else []


def _left_out(con: duckdb.DuckDBPyConnection) -> list[str]:
    lines = left_out_lines(con.sql("from marts.left_out").df())
    return ["\n  ".join(["Left out (the table left_out has the details):", *lines])] if lines else []


def summarise_side_branch(
    con: duckdb.DuckDBPyConnection, branch: SideBranch, output: Output, findings: str | None
) -> str:
    """Its results and warnings, and where they are."""
    label = _label(con)
    with cursor_of(con, branch.name, "main") as published:
        lines = [*([label + branch.caution] if branch.caution else []), *branch.summary(published)]
    lines += finding_lines(con, findings, ("warning",)) if findings else []
    lines.append(
        f"{label}The {branch.results or output.name} are published in {output.database}. They do not change the TAC."
    )
    return "\n".join([*lines, f"Report: {output.database.with_suffix('.html')}"])


def summarise_tac_alone(con: duckdb.DuckDBPyConnection) -> list[str]:
    """The TAC of `dbt build --selector tac`."""
    tacs = [_tac_sentence(con, tac) for tac in rows(con.sql("from marts.tac_recommendation"))]
    return [*tacs, "This is the calculation alone. The data were not checked."]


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
            count(*) filter (where status = 'failed' and severity = 'warning'),
            count(*) filter (where status = 'failed' and severity = 'error')
        from {findings}
    """).fetchall()[0]
    lines += finding_lines(con, findings, ("error", "warning", "note"))
    lines.append(
        f"Checks passed: {passed}. Not assessed, for lack of data: {unassessed}. "
        f"Warnings: {warnings}. Errors: {errors}."
    )
    if errors:
        lines.append(
            "Correct the data. If they are right, add each name in brackets to accepted_findings, with a reason."
        )
    return lines


def _label(con: duckdb.DuckDBPyConnection) -> str:
    return f"{SIMULATED}: " if con.execute("select is_demo from raw.settings").fetchall()[0][0] else ""
