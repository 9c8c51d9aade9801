"""What needs a decision, and what could not be checked. Each links to its row in the report."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import duckdb

from hake_omp.calculation.findings import Alarm, Finding, alarms
from hake_omp.lib.dbt_files.bundle import row, rows
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.wording import and_list, tonnes, year_spans
from hake_omp.report.page import words
from hake_omp.report.quality_section import anchor_of, found_text

# A text that is longer gives way to its check's title, so that nothing is cut short.
_LONGEST = 300
# These put the whole TAC in doubt, so they come before the findings that have a price.
_FIRST_WARNINGS = (
    *("procedure_changed", "tac_in_force_differs", "tac_in_force_not_as_fixed", "settings_changed"),
    "damaged_history",
)
# What each check of the seed fit_check_limits means when it fails, for a reader who does not know the model.
FIT_FAILURES = {
    "index_is_estimable": "some years have no index",
    "index_agrees_with_catches": "the index contradicts the catches of some years",
    "index_is_precise": "the index is very uncertain in at least one year",
    "strata_are_positive": "it predicts a negative catch rate in some places",
    "enough_rows_per_parameter": "there are few data for a model of this size",
    "delta_is_small": "many days have almost no catch, so changes in the fleet may distort the index",
    "residuals_are_symmetric": "its errors are larger on one side than on the other",
    "residual_tails_are_normal": "its largest errors are not as it assumes",
    "spread_is_even_in_effort": "short and long fishing days do not vary alike",
    "years_share_vessels": "few vessels link one year to the next",
}


@dataclass(frozen=True)
class Concern:
    """`anchor` is that of its row in the report, if it has one. `brief` names it in a few words, for the terminal."""

    text: str
    anchor: str
    brief: str
    effect_t: float | None = None
    finding_key: str | None = None


def concerns(con: duckdb.DuckDBPyConnection) -> list[Concern]:
    """Those that can affect this TAC, the largest effect first. `con` must find the published tables by their names."""
    first, priced, others = list[Concern](), list[Concern](), list[Concern]()
    for alarm in (one for one in alarms(con, "data_quality") if one.severity != "note" and not one.is_accepted):
        for findings in _by_cause(_bearing_on_the_tac(con, alarm)):
            concern = _of_findings(findings)
            if alarm.first.check_name in _FIRST_WARNINGS:
                first.append(concern)
            else:
                (others if concern.effect_t is None else priced).append(concern)
    priced.sort(key=lambda one: -abs(one.effect_t or 0))
    return [*_of_the_procedure(con), *first, *priced, *others, *_failed_fit_checks(con)]


def _by_cause(findings: list[Finding]) -> list[list[Finding]]:
    """The findings of one check are one concern, except that surveys can be missing for different reasons."""
    causes: dict[str | None, list[Finding]] = defaultdict(list)
    for finding in findings:
        causes[finding.detail if finding.check_name == "missing_survey" else None].append(finding)
    return list(causes.values())


def _bearing_on_the_tac(con: duckdb.DuckDBPyConnection, alarm: Alarm) -> list[Finding]:
    """A finding about an old year bears on it only if its effect is substantial. With no TAC, every finding counts."""
    tacs = rows(
        con.sql("select unconstrained_t, (select min(first_year) from tac_series) as since from tac_recommendation")
    )
    if not tacs or tacs[0]["since"] is None or alarm.first.check_name in _FIRST_WARNINGS:
        return alarm.findings
    substantial_t = abs(tacs[0]["unconstrained_t"]) * row(con.sql("from review_rules"))["substantial_pct"] / 100

    def bears(finding: Finding) -> bool:
        is_recent = not finding.years or max(finding.years) >= tacs[0]["since"]
        if finding.effect_t is None:
            return is_recent
        return abs(finding.effect_t) >= (0.5 if is_recent else substantial_t)

    return sorted(filter(bears, alarm.findings), key=lambda one: -abs(one.effect_t or 0))


def _of_the_procedure(con: duckdb.DuckDBPyConnection) -> Iterator[Concern]:
    for tac in rows(con.sql("from tac_recommendation")):
        if tac["review_required"]:
            text = f"A review of the procedure is required: {words(tac['review_reasons'])}."
            text = text if len(text) <= _LONGEST else "A review of the procedure is required."
            yield Concern(text, f"check-missing_survey_review-{tac['tac_year'] - 1}", "a review of the procedure")
        if tac["metarule_kind"]:
            sets = f"sets a separate {words(tac['metarule_kind'])} of {tonnes(tac['metarule_tac_t'])}"
            text = f"The working group's metarule {sets}. Its reason: {tac['metarule_reason']}"
            yield Concern(text, "", f"a metarule that {sets}")


def _of_findings(findings: list[Finding]) -> Concern:
    """The first in full, and a count of the others."""
    first, more = findings[0], len(findings) - 1
    titles = read_seed("quality_checks").set_index("check_name").title.dropna()
    title = titles.get(first.check_name, words(first.check_name).capitalize())
    text = found_text(first)
    is_masked = first.description is not None and first.place is None
    if is_masked:
        text = f"{title}. {text}"
    elif first.check_name == "missing_survey":
        text += f" {first.detail}"
    if len(text) > _LONGEST:
        text, is_masked = f"{title}{f', in {year_spans(first.years)}' if first.years else ''}.", True
    if first.effect_t is not None and (is_masked or "the TAC" not in text):
        which, effect = (
            "it" if first.records in (None, 1) and not is_masked else "them",
            tonnes(first.effect_t, signed=True),
        )
        text += f" Without {which}, the TAC before its limits changes by {effect}."
    if text.split()[0].isalpha():
        text = text[0].upper() + text[1:]
    text += f" {'Another' if more == 1 else f'Another {more}'} like this can also affect the result." * bool(more)
    price = "" if first.effect_t is None else f" ({tonnes(first.effect_t, signed=True)})"
    return Concern(text, anchor_of(first), title[0].lower() + title[1:] + price, first.effect_t, first.finding_key)


def _failed_fit_checks(con: duckdb.DuckDBPyConnection) -> Iterator[Concern]:
    failed = con.execute("""
        select check_name, list(species order by species desc) from fit_checks where is_news group by all order by all
    """).fetchall()
    if failed:
        count = "a check" if len(failed) == 1 else f"{len(failed)} checks"
        sentences = (f"For {and_list(species)}, {FIT_FAILURES.get(check, words(check))}." for check, species in failed)
        text = f"In the recent years, the CPUE model fails {count} of its fit. {' '.join(sentences)}"
        yield Concern(text, f"fit-{failed[0][0]}-{failed[0][1][0]}", "the fit of the CPUE model")


def not_checked(con: duckdb.DuckDBPyConnection) -> list[str]:
    """So that silence is not read as good news."""
    found = []
    if con.execute("from cpue_index where origin != 'glm' limit 1").fetchall():
        found.append("The CPUE was supplied ready made, so its logbooks and its fit were not checked.")
    ((unassessed,),) = con.execute("select count(*) from data_quality where status = 'not assessed'").fetchall()
    if unassessed:
        found.append(f"Checks on the inputs that had too few data: {unassessed:,}.")
    return found
