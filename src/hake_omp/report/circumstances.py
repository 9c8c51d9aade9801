"""The checks of exceptional circumstances in words: one sentence on the latest year, and a few on them all."""

from collections import defaultdict
from typing import Any

import duckdb

from hake_omp.lib.dbt_files.bundle import rows
from hake_omp.lib.errors import listing
from hake_omp.lib.wording import and_list
from hake_omp.report.advice_words import series_name
from hake_omp.report.page import words

INDEX_CHECKS = ("west_cpue", "south_cpue", "west_survey", "south_survey")
_MEANINGS = {
    "missing_survey_review": "data that the procedure needs are missing",
    "joint_indicator": "the indices together are far from what the trials projected",
    "species_split_of_surveys": "the surveys show a shift in the species split",
}


def latest_circumstances(con: duckdb.DuckDBPyConnection) -> str:
    """Raised, not raised, or not assessed. Each check counts in its own latest year, as the CPUE lags the surveys."""
    latest = rows(
        con.sql("""
            from exceptional_circumstances
            where status in ('raised', 'passed', 'not assessed') and (observed is not null or status != 'not assessed')
            qualify year = max(year) over (partition by check_name, species) and year >= max(year) over () - 1
            order by check_name desc, species desc
        """)
    )
    indices = [row for row in latest if row["check_name"] in INDEX_CHECKS]
    unassessed = [row for row in indices if row["status"] == "not assessed"]
    lacking = ""
    if unassessed:
        which = "the" if len(unassessed) == len(indices) else "some of the"
        lacking = f"{which} indices of {and_list(sorted({row['year'] for row in unassessed}))} have no projected bounds"
    if reasons := _reasons([row for row in latest if row["status"] == "raised"]):
        return (
            f"Exceptional circumstances are raised, because {'; '.join(reasons)}{f'. Also, {lacking}' * bool(lacking)}."
        )
    if not indices or len(unassessed) == len(indices):
        return f"Exceptional circumstances are not assessed, because {lacking or 'there is no recent index'}."
    return f"Exceptional circumstances are not raised in the latest year{f', but {lacking}' * bool(lacking)}."


def _reasons(raised: list[dict[str, Any]]) -> list[str]:
    """The indices that are too low come before those that are too high. A withheld one is only outside its bounds."""
    sides: dict[tuple[str, str], list[str]] = defaultdict(list)
    for row in (row for row in raised if row["check_name"] in INDEX_CHECKS):
        side = "outside" if row["observed"] is None else "above" if row["observed"] > row["lower_bound"] else "below"
        sides[side, row["species"]].append(series_name(row["check_name"]))
    reasons = [_MEANINGS[name] for name in _MEANINGS if any(row["check_name"] == name for row in raised)]
    for (side, species), names in sorted(sides.items(), key=lambda entry: (entry[0][0] != "below", entry[0])):
        subject = f"the {names[0]} of {species} is" if len(names) == 1 else f"{len(names)} indices of {species} are"
        reasons.append(f"{subject} {side} the projected bounds")
    others = dict.fromkeys(
        words(row["check_name"]) for row in raised if row["check_name"] not in (*INDEX_CHECKS, *_MEANINGS)
    )
    if others:
        reasons.append(f"the {and_list(others)} {'is' if len(others) == 1 else 'are'} outside the bounds")
    return reasons


def circumstances_in_words(con: duckdb.DuckDBPyConnection) -> list[str]:
    """For every year. What could not be checked comes first, so that silence is not read as good news."""
    checks = "exceptional_circumstances"
    latest = rows(
        con.sql(f"""
        from {checks} where check_name in {INDEX_CHECKS}
            and (observed is not null or lower_bound is null or status != 'not assessed')
        qualify year = max(year) over (partition by check_name, species)
    """)
    )
    years = rows(con.sql("from alarms_by_year order by year"))
    raised = rows(con.sql(f"select distinct check_name from {checks} where status = 'raised' order by 1"))
    sources = rows(
        con.sql(f"""
        select distinct if(bounds_kind = 'user', 'your own rows', bounds_source) as source from {checks}
        where status != 'not assessed' and bounds_kind != 'fixed' and check_name != 'joint_indicator' order by 1
    """)
    )

    sentences = _not_assessed(latest, years)
    if raised:
        names = listing([row["check_name"] for row in raised])
        sentences.append(f"Raised for the working group (see exceptional_circumstances): {names}.")
    if assessed := sum(row["checks_assessed"] for row in years):
        outside, by_chance = (sum(row[name] for row in years) for name in ("checks_raised", "raised_by_chance"))
        sentences.append(
            f"Values outside their projected bounds: {outside} of {assessed}. "
            f"By chance alone, about {by_chance:.1f} would be. "
            f"The bounds are from: {'; '.join(row['source'] for row in sources)}."
        )
    return sentences + _joint(years)


def _not_assessed(latest: list[dict[str, Any]], years: list[dict[str, Any]]) -> list[str]:
    """`latest` has the newest value of each index."""
    if not latest or any(row["status"] != "not assessed" for row in latest):
        return []
    remedy = "`hake-omp trials` projects bounds for later years."
    if not any(row["checks_assessed"] for row in years):
        return [f"No CPUE or survey was checked for exceptional circumstances, because none has bounds. {remedy}"]
    return [
        f"The latest CPUE and surveys were not checked for exceptional circumstances: they have no bounds. {remedy}"
    ]


def _joint(years: list[dict[str, Any]]) -> list[str]:
    assessed = [row for row in years if row["joint_status"] != "not assessed"]
    if not assessed:
        return []
    *earlier, last = assessed
    sentence = (
        f"The joint indicator for {last['year']} is {'raised' if last['joint_status'] == 'raised' else 'not raised'}: "
        f"it is {last['joint_indicator']:.2f}, and its threshold is {last['joint_threshold']:.2f}."
    )
    if raised := [row["year"] for row in earlier if row["joint_status"] == "raised"]:
        sentence += f" It was raised in {listing(raised)}."
    return [sentence]
