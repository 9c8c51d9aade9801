"""The checks of exceptional circumstances: one sentence on the latest year, and the report's section on them all."""

from collections import defaultdict
from dataclasses import dataclass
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
# Each check counts in its own latest year, as the CPUE lags the surveys.
_CHECKS = """
    select
        *,
        concat_ws('-', 'check', check_name, species, year) as anchor,
        year = max(year) over (partition by check_name, species) and year >= max(year) over () - 1 as is_latest
    from exceptional_circumstances
    where status in ('raised', 'passed', 'not assessed') and (observed is not null or status != 'not assessed')
    qualify is_latest or status = 'raised'
    order by not is_latest, status != 'raised', check_name desc, species desc, year desc
"""


@dataclass(frozen=True)
class Verdict:
    """`status` is raised, not raised or not assessed. `anchor` is that of the first row that shows it."""

    status: str
    sentence: str
    anchor: str


def latest_circumstances(con: duckdb.DuckDBPyConnection) -> Verdict:
    """What the checks of the latest year come to."""
    latest = [row for row in rows(con.sql(_CHECKS)) if row["is_latest"]]
    raised = [row for row in latest if row["status"] == "raised"]
    indices = [row for row in latest if row["check_name"] in INDEX_CHECKS]
    unassessed = [row for row in indices if row["status"] == "not assessed"]
    lacking = f"there are no projected bounds for {_named(unassessed, indices)}" if unassessed else ""
    if raised:
        status, rest = "raised", f", because {'; '.join(_reasons(raised))}{f'. Also, {lacking}' * bool(lacking)}"
    elif len(unassessed) == len(indices):
        status, rest = "not assessed", f", because {lacking or 'there is no recent index'}"
    else:
        status, rest = "not raised", f" in the latest year{f', but {lacking}' * bool(lacking)}"
    anchor = next((row["anchor"] for row in (*raised, *unassessed)), "circumstance-checks")
    return Verdict(status, f"Exceptional circumstances are {status}{rest}.", anchor)


def _named(some: list[dict[str, Any]], every: list[dict[str, Any]]) -> str:
    """Such as `the CPUE of 2009 or the surveys of 2010`. If only some of a kind are meant, each is named."""
    names = []
    for kind, name in (("cpue", "CPUE"), ("survey", "surveys")):
        own, peers = ([row for row in table if row["check_name"].endswith(kind)] for table in (some, every))
        if own == peers and len(years := {row["year"] for row in own}) == 1:
            names.append(f"the {name} of {years.pop()}")
            continue
        for row in own:
            is_alone = not all(peer in own for peer in peers if peer["check_name"] == row["check_name"])
            species = f"{row['species']} " if is_alone else ""
            names.append(f"the {species}{series_name(row['check_name'])} of {row['year']}")
    return " or ".join(dict.fromkeys(names))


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


def circumstances_section(con: duckdb.DuckDBPyConnection) -> dict[str, Any]:
    """What circumstances.html shows."""
    table = "exceptional_circumstances"
    queries = {
        "checks": _CHECKS,
        "unassessed": f"select check_name, list(distinct year order by year) as years from {table} "
        "where status = 'not assessed' and year is not null group by all order by all",
        "years": "from alarms_by_year where checks_assessed > 0 or joint_status != 'not assessed' order by year",
        "due": f"select distinct check_name from {table} where status = 'due' order by all",
        "checklist": "from review_checklist where is_due",
        "sources": f"""
            select distinct if(bounds_kind = 'user', 'your own rows', bounds_source) as source from {table}
            where status != 'not assessed' and bounds_kind != 'fixed' and check_name != 'joint_indicator' order by 1""",
    }
    found = {name: rows(con.sql(query)) for name, query in queries.items()}
    return {**found, "joint": _joint(found["years"])}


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
