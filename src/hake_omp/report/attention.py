"""What needs attention, the most serious first, and what could not be checked. Each links to its part of the report."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import duckdb

from hake_omp.dbt_files.bundle import rows
from hake_omp.quality.findings import Alarm, alarms
from hake_omp.report.advice_words import series_name
from hake_omp.report.disclosure import vessel_codes, without_codes_in
from hake_omp.report.page import words
from hake_omp.report.quality_section import found_text
from hake_omp.wording import and_list, tonnes, year_spans

_INDICES = ("west_cpue", "south_cpue", "west_survey", "south_survey")
# These change the TAC directly, so they come before the other warnings on the data.
_FIRST_WARNINGS = (
    *("procedure_changed", "tac_in_force_differs", "tac_in_force_not_as_fixed", "settings_changed"),
    *("damaged_history", "missing_survey"),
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
    """`section` is the anchor of its detail in the report. `alarm` is given if it is a warning on the data."""

    text: str
    section: str
    alarm: Alarm | None = None


def concerns(con: duckdb.DuckDBPyConnection, thin_years: Collection[int]) -> list[Concern]:
    """`con` must find the published tables by their bare names."""
    standing = [one for one in alarms(con, "data_quality") if one.severity != "note" and not one.is_accepted]
    first = sorted(
        (one for one in standing if one.first.check_name in _FIRST_WARNINGS),
        key=lambda one: _FIRST_WARNINGS.index(one.first.check_name),
    )
    return [
        *_of_the_procedure(con),
        *(_of_alarm(one, thin_years) for one in first),
        *_outside_bounds(con),
        *_failed_fit_checks(con),
        *(_of_alarm(one, thin_years) for one in standing if one not in first),
    ]


def _of_the_procedure(con: duckdb.DuckDBPyConnection) -> Iterator[Concern]:
    for tac in rows(con.sql("from tac_recommendation")):
        if tac["review_required"]:
            yield Concern(f"A review of the procedure is required: {words(tac['review_reasons'])}.", "circumstances")
        if tac["metarule_kind"]:
            reason = without_codes_in(tac["metarule_reason"], vessel_codes(con))
            yield Concern(
                f"The working group's metarule sets a separate {words(tac['metarule_kind'])} of "
                f"{tonnes(tac['metarule_tac_t'])}. Its reason: {reason}",
                "circumstances",
            )


def _of_alarm(alarm: Alarm, thin_years: Collection[int]) -> Concern:
    first = alarm.first
    text = found_text(first, thin_years)
    if first.names_vessel and first.title:
        text = f"{first.title}. {text}"
    elif first.check_name == "missing_survey":
        text += f" {first.detail}"
    more = f" There {'is' if len(alarm.findings) == 2 else 'are'} {len(alarm.findings) - 1} more like this."
    if first.description and first.source_file is None:
        text = text[0].upper() + text[1:]
    return Concern(text + (more if len(alarm.findings) > 1 else ""), "quality", alarm)


def _outside_bounds(con: duckdb.DuckDBPyConnection) -> Iterator[Concern]:
    """The joint indicator first. Then the indices that are too low, those that are too high, and the other checks."""
    query = "from exceptional_circumstances where status = 'raised' and check_name != 'missing_survey_review'"
    raised = rows(con.sql(f"{query} order by check_name desc, year"))
    if joint := [row["year"] for row in raised if row["check_name"] == "joint_indicator"]:
        text = f"Taken together, the indices of {year_spans(joint)} are far from what the trials projected."
        yield Concern(text, "circumstances")

    years: dict[tuple[bool, str], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for row in (row for row in raised if row["check_name"] in _INDICES):
        years[row["observed"] > row["lower_bound"], row["species"]][row["check_name"]].append(row["year"])
    for (is_high, species), own in sorted(years.items()):
        names = and_list(f"{series_name(name)} ({year_spans(when)})" for name, when in own.items())
        side, verb = "high, above" if is_high else "low, below", "is" if len(own) == 1 else "are"
        yield Concern(f"For {species}, the {names} {verb} {side} the projected bounds.", "circumstances")

    others: dict[str, list[int]] = defaultdict(list)
    for row in (row for row in raised if row["check_name"] not in (*_INDICES, "joint_indicator")):
        others[" of ".join(filter(None, [words(row["check_name"]), row["species"]]))].append(row["year"])
    if others:
        names = and_list(f"{name} ({year_spans(when)})" for name, when in others.items())
        yield Concern(f"These checks of exceptional circumstances are raised: {names}.", "circumstances")


def _failed_fit_checks(con: duckdb.DuckDBPyConnection) -> Iterator[Concern]:
    failed = con.execute("""
        select check_name, list(species order by species desc) from fit_checks where status = 'failed'
        group by all order by all
    """).fetchall()
    if failed:
        count = "a check" if len(failed) == 1 else f"{len(failed)} checks"
        sentences = (f"For {and_list(species)}, {FIT_FAILURES.get(check, words(check))}." for check, species in failed)
        yield Concern(f"The CPUE model fails {count} of its fit. {' '.join(sentences)}", "diagnostics")


def not_checked(con: duckdb.DuckDBPyConnection) -> list[Concern]:
    """So that silence is not read as good news."""
    found = []
    checks = rows(
        con.sql("""
            select check_name, bool_and(status = 'not assessed') as is_never_assessed,
                arg_max(status, year) filter (where observed is not null) = 'not assessed' as lacks_latest
            from exceptional_circumstances where year is not null group by all order by all
        """)
    )
    indices = [row["check_name"] for row in checks if row["check_name"] in _INDICES and row["lacks_latest"]]
    if indices:
        text = (
            f"The latest {and_list(map(series_name, reversed(indices)))} could not be compared with projected bounds."
        )
        found.append(Concern(text, "circumstances"))
    if others := [row["check_name"] for row in checks if row["is_never_assessed"] and row["check_name"] not in indices]:
        found.append(Concern(f"There are no data or no bounds for: {and_list(map(words, others))}.", "circumstances"))
    if con.execute("from cpue_index where origin != 'glm' limit 1").fetchall():
        found.append(
            Concern("The CPUE was supplied ready made, so its logbooks and its fit were not checked.", "indices")
        )
    ((unassessed,),) = con.execute("select count(*) from data_quality where status = 'not assessed'").fetchall()
    if unassessed:
        found.append(Concern(f"Checks on the inputs that had too few data: {unassessed:,}.", "quality"))
    return found
