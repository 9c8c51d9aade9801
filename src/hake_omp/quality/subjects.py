"""The rows that each suite looks at. Every query gives `subject`, `year` and the columns that checks name."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import duckdb
import pandas as pd

BASELINE_YEARS = 3


@dataclass(frozen=True)
class Suite:
    """`source` says which of the TAC's windows the rows feed. Fewer than `min_rows` in a year show nothing."""

    query: str
    source: str
    min_rows: int = 1


_HAKE = "species in ('paradoxus', 'capensis')"
INPUT_SUITES = {
    "drags": Suite(
        """
        select
            'drags' as subject, year(drag_date) as year, month(drag_date) as month,
            nullif(hake_kg, 0) as hake_kg, case when effort_min > 0 then effort_min end as effort_min,
            abs(latitude) as latitude, longitude, nullif(depth_m, 0) as depth_m,
            case when hake_kg > 0 then
                cast(greatest(0, hake_small_kg, hake_medium_kg, hake_large_kg) = 0 as double)
            end as is_unsized,
            cast(landings.landing_id is null as double) as has_no_landing,
            nullif(landed_hake_kg, 0) as landed_hake_kg
        from {drags} as drags left join {landings} as landings on drags.landing_id = landings.landing_id
        where not drags.is_rejected
        """,
        "cpue",
        min_rows=100,
    ),
    "survey_hauls": Suite(
        """
        select
            coast || ' ' || season || ' survey' as subject, year, nullif(depth_m, 0) as depth_m,
            nullif(duration_min, 0) as duration_min, nullif(net_width_m, 0) as net_width_m,
            nullif(swept_area_nm2, 0) as swept_area_nm2,
            nullif(catch_kg, 0) as catch_kg, cast(catches.haul_id is null as double) as has_no_catch_row
        from {survey_hauls} as hauls
        left join (select survey_id, haul_id, sum(catch_kg) as catch_kg from {survey_catches} group by all) as catches
            on hauls.survey_id = catches.survey_id and hauls.haul_id = catches.haul_id
        where not is_rejected
        """,
        "survey",
        min_rows=20,
    ),
    "catch_history": Suite(
        "select 'TAC' as subject, year, tac_t from {catch_history} where not is_rejected and tac_t > 0",
        "survey",
    ),
}
_CPUE = (
    "select species || ' ' || coast || ' CPUE' as subject, year, cpue_kg_per_min from {%s} where cpue_kg_per_min > 0"
)
_SURVEY = (
    "select species || ' ' || coast || ' ' || season || ' survey' as subject, year, biomass_t from {%s} "
    f"where biomass_t > 0 and {_HAKE}"
)
RESULT_SUITES = {
    "vessel_days": Suite(
        """
        select
            'vessel-days' as subject, year, cast(not is_used as double) as is_excluded,
            case when is_used then (capensis_kg + paradoxus_kg) / effort_min end as hake_kg_per_min,
            case when is_used then depth_m end as depth_m
        from {vessel_days}
        """,
        "cpue",
        min_rows=50,
    ),
    "cpue_index": Suite(_CPUE % "cpue_index", "cpue"),
    "survey_index": Suite(_SURVEY % "survey_index", "survey"),
}
# With no fit, the indices that can be checked are those that the user supplied.
SUPPLIED_INDEX_SUITES = {
    "cpue_index": Suite(_CPUE % "cpue_indices", "cpue"),
    "survey_index": Suite(_SURVEY % "survey_indices", "survey"),
}


def years_to_check(
    con: duckdb.DuckDBPyConnection, suite: Suite, tables: Mapping[str, str], last_used_year: int | None
) -> Iterator[tuple[str, int, pd.DataFrame, pd.DataFrame]]:
    """Each subject's newest year, and the last that the TAC uses: subject, year, its rows, the earlier years' rows."""
    # A rejected row can lack either.
    query = f"from ({suite.query.format_map(tables)}) where subject is not null and year is not null"
    subjects = con.execute(f"select subject, list(distinct year) from ({query}) group by all order by 1").fetchall()
    for subject, years in subjects:
        for year in sorted({max(years), last_used_year} & set(years)):
            earlier = sorted(other for other in years if other < year)[-BASELINE_YEARS:]
            wanted = f"select * exclude (subject) from ({query}) where subject = ? and year between ? and ?"
            rows = con.execute(wanted, [subject, min([year, *earlier]), year]).df()
            yield subject, year, rows[rows.year == year], rows[rows.year < year]
