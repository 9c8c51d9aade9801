"""The checks of exceptional circumstances in a few sentences, for the terminal and the annual report."""

from typing import Any

import duckdb

from hake_omp.errors import listing

_INDICES = "check_name in ('west_cpue', 'south_cpue', 'west_survey', 'south_survey')"


def circumstances_in_words(con: duckdb.DuckDBPyConnection, schema: str | None = None) -> list[str]:
    """What could not be checked comes first, so that silence is not read as good news."""
    prefix = f"{schema}." if schema else ""

    def rows(query: str) -> list[dict[str, Any]]:
        return con.sql(query).to_arrow_table().to_pylist()

    checks = f"{prefix}exceptional_circumstances"
    latest = rows(f"""
        from {checks} where {_INDICES} and (observed is not null or lower_bound is null)
        qualify year = max(year) over (partition by check_name, species)
    """)
    years = rows(f"from {prefix}alarms_by_year order by year")
    raised = rows(f"select distinct check_name from {checks} where status = 'raised' order by 1")
    sources = rows(f"""
        select distinct if(bounds_kind = 'user', 'your own rows', bounds_source) as source from {checks}
        where status != 'not assessed' and bounds_kind != 'fixed' and check_name != 'joint_indicator' order by 1
    """)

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
