"""The rules that withhold a catch, an effort or a rate of too few vessels. A withheld figure is null, and never 0."""

from collections.abc import Iterable, Mapping
from typing import Any

import duckdb
import pandas as pd

from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.sql import literal
from hake_omp.report.disclosure import MIN_VESSELS
from hake_omp.report.disclosure.facts import POOLED, USED, Facts, vessels_of

WITHHELD = f"it is withheld, because it would show the catch of fewer than {MIN_VESSELS} vessels"
SQUARE_DEGREES, _MAP_YEARS = 1 / 3, 6


def _blank(shared: duckdb.DuckDBPyConnection, table: str, columns: Iterable[str], where: str) -> None:
    shared.execute(f"update {table} set {', '.join(f'{name} = null' for name in columns)} where {where}")


def _is_among(pair: str, pairs: Iterable[tuple[int, str]]) -> str:
    listed = ", ".join(f"({year}, {literal(name)})" for year, name in pairs)
    return f"coalesce(({pair}) in ({listed}), false)" if listed else "false"


def by_year(shared: duckdb.DuckDBPyConnection, table: str, facts: Facts, details: Mapping[str, Any]) -> None:
    """Withhold the `figures` of a withheld year and coast, in the `rows` that are of logbooks.

    With `changes`, a figure is a change since the year before. `relative` has figures that are relative to a mean,
    under the column whose mean is 1. That mean would give a withheld year away, so they take that of the years shown.
    `of_earlier_years` has figures that rest on every earlier year, and so go with any of them.
    """
    if not facts.withheld_years:
        return
    columns = shared.table(table).columns
    coast = "coast" if "coast" in columns else "'combined'"
    years = [(year + lag, name) for year, name in facts.withheld_years for lag in range(1 + ("changes" in details))]
    where = f"({details.get('rows', 'true')}) and {_is_among(f'year, {coast}', years)}"
    relative = details.get("relative", {})
    _blank(shared, table, [*details["figures"], *(name for names in relative.values() for name in names)], where)
    if "of_earlier_years" in details:
        coasts = ", ".join(literal(name) for _, name in facts.withheld_years)
        _blank(shared, table, details["of_earlier_years"], f"({details['rows']}) and {coast} in ({coasts})")
    if "empty_reason" in columns:
        shared.execute(f"update {table} set empty_reason = {literal(WITHHELD)} where {where}")
    series = ", ".join(name for name in ("scenario", "species", "coast", "step") if name in columns)
    for base, names in relative.items():
        scaled = ", ".join(f"{name} / avg({base}) over (partition by {series}) as {name}" for name in names)
        shared.execute(f"create or replace table {table} as select * replace ({scaled}) from {table} order by rowid")


def by_vessels(shared: duckdb.DuckDBPyConnection, table: str, facts: Facts, details: Mapping[str, Any]) -> None:
    """Withhold the `figures` of a row whose own count of vessels is too small.

    If they add up to a total `within` some columns, the row with the next fewest vessels goes too.
    """
    where = f"vessels < {MIN_VESSELS}"
    if "within" in details:
        where += f""" or rowid in (
            select arg_min(rowid, (vessels, rowid)) filter (where vessels >= {MIN_VESSELS}) from {table}
            group by {", ".join(details["within"])} having min(vessels) < {MIN_VESSELS}
        )"""
    _blank(shared, table, details["figures"], where)


def by_cell(shared: duckdb.DuckDBPyConnection, table: str, facts: Facts, details: Mapping[str, Any]) -> None:
    """Withhold the `figures` of a withheld year and `stratum`, in the `rows` that count its days."""
    is_withheld = _is_among(f"year, {details['stratum']}", facts.withheld_cells)
    where = f"({details.get('rows', 'true')}) and ({is_withheld} or vessels between 1 and {MIN_VESSELS - 1})"
    if "fleet" in shared.table(table).columns:
        # One fleet holds the other, so their difference must have enough vessels too.
        where += f""" or (fleet != 'listed' and exists (
            select 1 from {table} as listed
            where listed.fleet = 'listed' and listed.days != {table}.days
                and (listed.year, listed.depth_band, listed.area) = ({table}.year, {table}.depth_band, {table}.area)
                and {table}.vessels - listed.vessels < {MIN_VESSELS}
        ))"""
    _blank(shared, table, details["figures"], where)


def by_rule(shared: duckdb.DuckDBPyConnection, table: str, facts: Facts, details: None) -> None:
    """The excluded drags by year and rule, with the thin rules pooled, and the thin years of a rule withheld."""
    shared.register("removals", facts.removals.drop(columns="vessels"))
    shared.execute(f"""
        create or replace table {table} as
        select cast(year as integer) as year, cast(rule as varchar) as reason,
            cast(if(is_withheld, null, drags) as bigint) as drags, if(is_withheld, null, hake_kg) as hake_kg,
            (select any_value(is_demo) from {table}) as is_demo
        from removals order by year, reason
    """)
    shared.unregister("removals")


def left_out(shared: duckdb.DuckDBPyConnection, table: str, facts: Facts, details: None) -> None:
    """The rules for drags are pooled as in the funnel. A stratum's days are a total of the cells of sample_sizes."""
    cells = facts.drags_by_rule
    pool = cells[cells.rule == POOLED]
    if len(pool):
        is_pooled = "kind = 'rows' and table_name = 'drags' and list_contains(?, subject)"
        is_shown = vessels_of(pool) >= MIN_VESSELS and not facts.are_used_drags_pooled
        shared.execute(
            f"""
            insert into {table} by name
            select kind, table_name, 'other_rules' as subject, {literal(POOLED + ".")} as reason, is_demo,
                if({is_shown}, sum(rows), null) as rows, if({is_shown}, sum(catch_share), null) as catch_share
            from {table} where {is_pooled} group by kind, table_name, is_demo
            """,
            [list(pool.reason)],
        )
        shared.execute(f"delete from {table} where {is_pooled}", [list(pool.reason)])
    _blank(shared, table, ["rows"], "table_name = 'landings' and subject = 'excluded_by_decision'")
    _blank(shared, table, ["rows"], "table_name in ('drag_catches', 'landing_catches') and kind = 'rows'")
    strata = facts.con.execute(
        "select depth_band || ', ' || area, list(distinct vessel_code) from vessel_days where is_used group by 1"
    ).fetchall()
    for (level,) in shared.execute(f"select subject from {table} where kind = 'level'").fetchall():
        vessels = {code for stratum, codes in strata if stratum.startswith(level) for code in codes}
        if len(vessels) < MIN_VESSELS:
            _blank(shared, table, ["rows", "catch_share"], f"subject = {literal(level)}")
        elif any(stratum.startswith(level) for _, stratum in facts.withheld_cells):
            _blank(shared, table, ["rows"], f"subject = {literal(level)}")


def funnel(facts: Facts) -> pd.DataFrame:
    """All the drags and their hake by first reason, the used ones last. It is empty if the whole fleet is too small."""
    cells, reasons = facts.drags_by_rule, read_seed("exclusion_reasons").sort_values("position")
    names = dict(zip(reasons.reason, reasons.description, strict=True))
    names[POOLED] = POOLED + (", and the used drags" if facts.are_used_drags_pooled else "")
    names[USED] = "Used in the GLM"
    rows = cells.groupby("rule")[["drags", "hake_kg"]].sum().reindex(list(names)).dropna()
    table = pd.DataFrame(
        {
            "rule": pd.Series([names[rule] for rule in rows.index], dtype="str"),
            "is_used": rows.index == USED,
            "drags": rows.drags.to_numpy(),
            "hake_t": rows.hake_kg.to_numpy() / 1000,
            "share": (100 * rows.drags / rows.drags.sum()).to_numpy(),
        }
    )
    return table if vessels_of(cells) >= MIN_VESSELS else table[:0]


def effort_squares(con: duckdb.DuckDBPyConnection) -> pd.DataFrame:
    """Hours trawled in each square over the last few years, where enough vessels fished."""
    return con.sql(f"""
        select
            floor(latitude / {SQUARE_DEGREES}) as row, floor(longitude / {SQUARE_DEGREES}) as col,
            sum(effort_min) / 60 as hours, min(year) as first_year, max(year) as last_year
        from vessel_days
        where is_used and year > (select max(year) from vessel_days where is_used) - {_MAP_YEARS}
        group by all having count(distinct vessel_code) >= {MIN_VESSELS}
    """).df()
