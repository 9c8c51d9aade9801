"""The few lines that end a successful build."""

from collections.abc import Mapping
from dataclasses import replace
from textwrap import wrap
from typing import Any

import duckdb

from hake_omp.calculation.findings import Alarm, alarms, entry, finding_lines
from hake_omp.calculation.tac.limits import LIMITS
from hake_omp.lib.console import with_output
from hake_omp.lib.dbt_files.bundle import row, rows
from hake_omp.lib.wording import tonnes, with_whole_masses, year_spans
from hake_omp.report.advice_words import allowed_range
from hake_omp.report.attention import not_checked
from hake_omp.report.change_words import comparisons
from hake_omp.report.first_page import FirstPage
from hake_omp.report.survey_words import has_only_surveys, survey_findings
from hake_omp.review.checks.left_out import left_out_summary
from hake_omp.runs.build.run import Run
from hake_omp.runs.build.side_branch import SideBranch
from hake_omp.runs.results.output_folder import REPORT, Output
from hake_omp.runs.results.published import SIMULATED

# The last lines include the report's path.
LAST_LINES, WIDTH = 12, 100


def summarise(con: duckdb.DuckDBPyConnection, run: Run, shown: Output) -> str:
    """For the terminal or, from the shareable tables, for the status note. `shown` gives the paths to print."""
    if run.branch:
        return _of_side_branch(con, run.branch, shown)
    info, found = row(con.sql("from run_info")), alarms(con, "data_quality")
    quiet = [one for one in found if one.severity == "note" or one.is_accepted]
    if has_only_surveys(con):
        unchecked, last = [], _surveys(con)
    else:
        unchecked, last = not_checked(con), ending(con, FirstPage.of(con, run.output.trials))
    paragraphs = [
        [
            *left_out_summary(con.table("left_out").df()),
            *_recent_entries(con, quiet),
            *_changed_tables(con, info["previous_run_id"]),
        ],
        [*(entry(one, True) for one in found if one not in quiet), *(f"Not checked: {one}" for one in unchecked)],
        [*(summary for summary, _ in comparisons(con)), f"Run {info['run_id']} is published in {shown.database}."],
        [*last, f"Report: {shown.root / REPORT}"],
    ]
    return with_output("\n\n".join("\n".join(lines) for lines in paragraphs if lines), shown.root)


def _recent_entries(con: duckdb.DuckDBPyConnection, quiet: list[Alarm]) -> list[str]:
    """A note about years before those of the TAC's trends would stand here every year, so it is only counted."""
    ((since,),) = con.execute("select coalesce(min(first_year), 0) from tac_series").fetchall()
    lines, old = [], 0
    for alarm in quiet:
        recent = [one for one in alarm.findings if alarm.is_accepted or max(one.years or [since]) >= since]
        old += len(alarm.findings) - len(recent)
        lines += [entry(replace(alarm, findings=recent), True)] if recent else []
    return [*lines, f"Notes about the years before {since}, which are in the report: {old}."] if old else lines


def ending(con: duckdb.DuckDBPyConnection, page: FirstPage) -> list[str]:
    """Each part has its first sentence. The parts then take turns to add whole sentences, for as long as they fit."""
    advice = (
        _tac_sentence(page.tac)
        if page.tac
        else f"{_label(con)}No TAC was asked for, because there is no catch_history table."
    )
    count = len(page.concerns)
    decisions = [
        f"Findings that need a decision: {count or 'none'}.",
        *(f"The first is about {one.brief}." for one in page.concerns[:1]),
    ]
    parts = [[*page.bad_news, *page.other_news], page.reasons, page.circumstances, decisions]
    opening = _opening(advice)

    def lines(counts: list[int]) -> list[str]:
        texts = (" ".join(part[:shown]) for part, shown in zip(parts, counts, strict=True))
        return [*opening, *(line for text in texts for line in _wrapped(text))]

    counts = [1] * len(parts)
    if len(lines(counts)) >= LAST_LINES:
        parts[2] = [page.circumstances[0].partition(",")[0] + ". The report says why.", *page.circumstances[1:]]
    for place in [*range(len(parts))] * max(map(len, parts)):
        more = [shown + (other == place) for other, shown in enumerate(counts)]
        counts = more if len(lines(more)) < LAST_LINES else counts
    return lines(counts)


def _opening(advice: str) -> list[str]:
    """If it needs two lines, it is broken where it has a pause."""
    for layout in (advice, advice.replace("; ", ";\n  "), advice.replace(" (", "\n  (")):
        lines = layout.splitlines()
        if max(map(len, lines)) <= WIDTH:
            return lines
    return _wrapped(advice)


def _wrapped(text: str) -> list[str]:
    lines = wrap(with_whole_masses(text), WIDTH, subsequent_indent="  ", break_on_hyphens=False)
    return [line.replace("\xa0", " ") for line in lines]


def _tac_sentence(tac: Mapping[str, Any]) -> str:
    label = f"{SIMULATED}: " if tac["is_demo"] else ""
    return (
        f"{label}TAC for {tac['tac_year']} under {tac['procedure']}: {tonnes(tac['tac_t'])} "
        f"({tac['change_pct']:+.1f}% on {tonnes(tac['previous_tac_t'])}; {_limit(tac)})."
    )


def _limit(tac: Mapping[str, Any]) -> str:
    text = LIMITS[tac["binding_limit"]]
    changes = [100 * (end / tac["previous_tac_t"] - 1) for end in allowed_range(tac) if end is not None]
    if tac["binding_limit"] == "none" and len(changes) == 2:
        text += ", {:+.1f}% to {:+.1f}%".format(*changes)
    return text


def _surveys(con: duckdb.DuckDBPyConnection) -> list[str]:
    findings = (_label(con) + sentence for sentence in survey_findings(con))
    return [*findings, "The table survey_index has every estimate. No TAC was asked for."]


def _changed_tables(con: duckdb.DuckDBPyConnection, previous_run_id: str | None) -> list[str]:
    query = "select table_name, list(year) filter (where year is not null) from changes_since_last_run group by 1"
    changes = con.execute(f"{query} order by 1").fetchall()
    changed = "; ".join(f"{table} ({year_spans(years)})" if years else table for table, years in changes)
    return [f"Inputs and indices that differ from run {previous_run_id}: {changed}."] if changes else []


def _of_side_branch(con: duckdb.DuckDBPyConnection, branch: SideBranch, output: Output) -> str:
    """Its results and warnings, and where they are."""
    label = _label(con)
    lines = [*([label + branch.caution] if branch.caution else []), *branch.summary(con)]
    lines += finding_lines(con, "input_findings", ("warning",)) if branch.has_findings else []
    lines.append(
        f"{label}The {branch.results or output.name} are published in {output.database}. They do not change the TAC."
    )
    return "\n".join([*lines, f"Report: {output.database.with_suffix('.html')}"])


def summarise_tac_alone(con: duckdb.DuckDBPyConnection) -> list[str]:
    """The TAC of `dbt build --selector tac`."""
    tacs = [_tac_sentence(tac) for tac in rows(con.sql("from marts.tac_recommendation"))]
    return [*tacs, "This is the calculation alone, with no review. Nothing in the inputs stopped it."]


def _label(con: duckdb.DuckDBPyConnection) -> str:
    return f"{SIMULATED}: " if row(con.sql("from run_info"))["is_demo"] else ""
