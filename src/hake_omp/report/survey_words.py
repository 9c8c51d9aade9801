"""What a build that has only surveys found, for its report and for the terminal."""

import duckdb

from hake_omp.lib.dbt_files.bundle import rows
from hake_omp.lib.reader.schema import UNSTATED
from hake_omp.lib.wording import tonnes

_FINDINGS_SHOWN = 3


def has_only_surveys(con: duckdb.DuckDBPyConnection) -> bool:
    """Whether there are hauls, and neither CPUE nor a TAC."""
    others = con.execute(
        "select 1 from cpue_index union all select 1 from tac_recommendation "
        "union all select 1 from input_files where table_name = 'drags' and rows_read is distinct from 0 limit 1"
    ).fetchall()
    return not others and bool(con.execute("from survey_haul_audit limit 1").fetchall())


def survey_findings(con: duckdb.DuckDBPyConnection) -> list[str]:
    """The latest estimate of each of the few largest series, beside the one before it."""
    latest = con.sql(f"""
        select *, lag(year) over by_year as earlier_year, lag(biomass_t) over by_year as earlier_t
        from survey_index where biomass_t is not null and not is_excluded
        window by_year as (partition by species, coast, season order by year, survey_id)
        qualify lead(year) over by_year is null
        order by biomass_t desc, species, coast, season limit {_FINDINGS_SHOWN}
    """)
    sentences = []
    for one in rows(latest):
        series = ", ".join(one[part] for part in ("species", "coast", "season") if one[part] != UNSTATED)
        text = f"Survey biomass of {series}, {one['year']}: {_mass(one['biomass_t'])}."
        if one["lower_t"] is not None and one["upper_t"] is not None:
            text += f" Its 95% interval is {_mass(one['lower_t'])} to {_mass(one['upper_t'])}."
        if not one["is_complete"]:
            text += " The survey covered only part of the area."
        if one["earlier_t"] is not None:
            text += f" In {one['earlier_year']} the estimate was {_mass(one['earlier_t'])}."
        sentences.append(text)
    return sentences


def _mass(mass_t: float) -> str:
    return tonnes(mass_t) if mass_t >= 100 else f"{mass_t:.3g} t"
