"""The way from one run's TAC back to one drag, with that run's own figures, for the lineage docs."""

from collections.abc import Iterator
from typing import Any

import duckdb

from hake_omp.lib.dbt_files.bundle import row, rows
from hake_omp.lib.sql import literal
from hake_omp.lib.wording import tonnes
from hake_omp.report.disclosure.door import shareable
from hake_omp.runs.formats.databases import complete_tables
from hake_omp.runs.results.published import SIMULATED

_TABLES = ("tac_recommendation", "tac_by_species", "tac_series", "cpue_index")


def walk_through(con: duckdb.DuckDBPyConnection) -> str:
    """Markdown. Its figures are from the shareable tables. It names a drag only by its line and its file's hash."""
    complete_tables(con)
    run = row(con.sql("from run_info"))
    with shareable(con, only=_TABLES) as shared:
        steps = [f"{number}. {step}" for number, step in enumerate(_steps(shared, con), start=1)]
    label = f"**{SIMULATED}.** " if run["is_demo"] else ""
    opening = f"{label}These figures are from run {run['run_id']}. Each query gives the figure above it."
    return "\n\n".join(["## This run", opening, *steps]) + "\n\n" if steps else ""


def _with_query(text: str, query: str) -> str:
    return f"{text}\n\n        {query}"


def _steps(con: duckdb.DuckDBPyConnection, database: duckdb.DuckDBPyConnection) -> Iterator[str]:
    for tac in rows(con.sql("from tac_recommendation")):
        yield _with_query(
            f"The TAC for {tac['tac_year']} is **{tonnes(tac['tac_t'])}**.", "select tac_t from tac_recommendation"
        )
    largest = "from tac_by_species where unconstrained_t is not null order by unconstrained_t desc limit 1"
    for one in rows(con.sql(largest)):
        species = f"species = {literal(one['species'])}"
        yield _with_query(
            f"Before the limits, the catch of {one['species']} is **{tonnes(one['unconstrained_t'])}**.",
            f"select unconstrained_t from tac_by_species where {species}",
        )
        heaviest = f"from tac_series where {species} and ends_with(series, 'cpue') order by printed_weight desc, series"
        for series in rows(con.sql(heaviest).limit(1)):
            yield from _from_series(con, database, series)


def _from_series(
    con: duckdb.DuckDBPyConnection, database: duckdb.DuckDBPyConnection, series: dict[str, Any]
) -> Iterator[str]:
    coast, year = series["series"].partition("_")[0], series["last_year"]
    species = f"species = {literal(series['species'])}"
    index = f"from cpue_index where {species} and coast = {literal(coast)}"
    if series["slope"] is not None:
        excluded = "".join(f" and year != {one}" for one in series["missing_years"])
        yield _with_query(
            f"Its {coast} CPUE has a slope of **{series['slope']:.5f}** a year.",
            f"select regr_slope(ln(cpue_kg_per_min), year) {index} "
            f"and year between {series['first_year']} and {year}{excluded}",
        )
    for one in rows(con.sql(f"{index} and year = {year} and cpue_kg_per_min is not null")):
        on_coast = "" if coast == "combined" else f" and coast = {literal(coast)}"
        is_fitted = one["origin"] == "glm"
        yield _with_query(
            f"In {year}, that CPUE is **{one['cpue_kg_per_min']:.4f}** kg per minute. "
            + ("It is the weighted sum of the strata." if is_fitted else "It was supplied in cpue_indices."),
            f"select sum(weight * cpue_kg_per_min) from cpue_strata where {species} and year = {year}{on_coast}"
            if is_fitted
            else f"select cpue_kg_per_min {index} and year = {year}",
        )
        if is_fitted:
            yield from _from_days(database, f"from vessel_days where is_used and year = {year}{on_coast}")


def _from_days(con: duckdb.DuckDBPyConnection, days: str) -> Iterator[str]:
    ((count,),) = con.execute(f"select count(*) {days}").fetchall()
    yield _with_query(f"That year's fit uses **{count}** vessel-days.", f"select count(*) {days}")
    first = f"from drag_audit semi join ({days}) using (vessel_code, drag_date) where is_used"
    placed = (
        f"select source_line, sha256 from ({first}) join input_files using (source_file) where table_name = 'drags'"
    )
    for drag in rows(con.sql(f"{placed} order by sha256, source_line limit 1")):
        file = f"from input_files where table_name = 'drags' and sha256 = {literal(drag['sha256'])}"
        yield _with_query(
            f"One of their drags is on line **{drag['source_line']}** of a file of drags.",
            f"select source_line, * from drag_audit where source_line = {drag['source_line']} "
            f"and source_file in (select source_file {file})",
        )
        yield _with_query(
            f"That file has the SHA-256 **{drag['sha256']}**.", f"select sha256, source_file {file} limit 1"
        )
