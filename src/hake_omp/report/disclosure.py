"""The report is for circulation: nothing in it may rest on the logbooks of fewer than three vessels."""

import re
from collections.abc import Collection, Iterable
from functools import partial

import duckdb
import pandas as pd

MIN_VESSELS = 3
_A_VESSEL = "a vessel"
_VESSEL_KEYS = ["vessel_code", "drag_date", "drag_id", "landing_id", "vessel_codes", "what_if", "remedies"]
CELL_DEGREES = 1 / 3
POOLED = "Other rules (combined for confidentiality)"
REASON_WITHHELD = "The reason is withheld here, because it is about one vessel."
_WITHHELD = "[code withheld]"
_NAMED_VESSELS = re.compile(
    r"\b((?:vessel|boat|ship|trawler)s?|compan(?:y|ies))[\s_:#-]*(?:(?:codes?|numbers?|nos?\.?|id)[\s_:#]*)?"
    r"\d+(?:(?:,\s*|,? (?:and|or|&) )\d+)*",
    re.IGNORECASE,
)
_DIGITS_OF_A_PLAIN_CODE = 3
_YEARS = range(1950, 2101)


def shareable(con: duckdb.DuckDBPyConnection, table: str) -> pd.DataFrame:
    """A table by year, and perhaps by coast, without the years and coasts that too few vessels fished."""
    coast = "rows.coast" if "coast" in con.table(table).columns else "'combined'"
    return con.sql(f"""
        select rows.* from {table} as rows
        where not exists (select 1 from nominal_cpue) or exists (
            select 1 from nominal_cpue as cells
            where cells.year = rows.year and cells.coast = {coast} and cells.vessels >= {MIN_VESSELS}
        )
    """).df()


def thin_years(con: duckdb.DuckDBPyConnection) -> set[int]:
    """The years whose logbook statistics must be withheld."""
    years = con.execute(f"""
        select year from vessel_days group by year
        having count(distinct vessel_code) filter (where is_used) < {MIN_VESSELS}
    """)
    return {year for (year,) in years.fetchall()}


def funnel(con: duckdb.DuckDBPyConnection) -> pd.DataFrame:
    """Drags and hake by first reason, the used ones last.

    Thin rows are pooled, with the next smallest if need be, so that none can be had by subtraction.
    """
    rows = con.sql("""
        with by_reason as (
            select exclusion_reasons[1] as reason, count(*) as drags, coalesce(sum(hake_kg), 0) / 1000 as hake_t,
                coalesce(list(distinct vessel_code) filter (where vessel_code is not null), []) as vessels
            from drag_audit group by 1
        )
        select coalesce(description, 'Used in the GLM') as rule, reason is null as is_used, drags, hake_t, vessels
        from by_reason left join parameters.exclusion_reasons using (reason)
        order by position nulls last
    """).df()
    pooled = rows.vessels.map(len) < MIN_VESSELS
    while pooled.any() and len(set().union(*rows.vessels[pooled])) < MIN_VESSELS:
        if pooled.all():
            return rows.drop(columns="vessels").iloc[:0]
        pooled[rows.drags[~pooled].idxmin()] = True
    shown = rows[~pooled].drop(columns="vessels")
    if pooled.any():
        label = POOLED + (", and the used drags" if rows.is_used[pooled].any() else "")
        pool = {"rule": label, "is_used": False, **rows.loc[pooled, ["drags", "hake_t"]].sum()}
        shown = pd.concat([shown, pd.DataFrame([pool])]).sort_values("is_used", kind="stable")
    return shown.assign(share=100 * shown.drags / rows.drags.sum())


def effort_cells(con: duckdb.DuckDBPyConnection, years: int) -> pd.DataFrame:
    """Hours trawled in each grid square over the last few years, where enough vessels fished."""
    return con.sql(f"""
        select
            floor(latitude / {CELL_DEGREES}) as row, floor(longitude / {CELL_DEGREES}) as col,
            sum(effort_min) / 60 as hours, min(year) as first_year, max(year) as last_year
        from vessel_days
        where is_used and year > (select max(year) from vessel_days where is_used) - {years}
        group by all having count(distinct vessel_code) >= {MIN_VESSELS}
    """).df()


def vessel_codes(con: duckdb.DuckDBPyConnection, schema: str | None = None) -> set[str]:
    """The codes of the vessels in the logbooks."""
    prefix = f"{schema}." if schema else ""
    return {str(code) for (code,) in con.execute(f"select distinct vessel_code from {prefix}drag_audit").fetchall()}


def without_codes_in(text: str, codes: Collection[str]) -> str:
    """A user's own words, without any number that follows a word for a vessel, or that can only be a vessel's code."""

    def masked(number: re.Match[str]) -> str:
        could_be_anything = len(number[0]) < _DIGITS_OF_A_PLAIN_CODE or int(number[0]) in _YEARS
        return _WITHHELD if number[0].lstrip("0") in codes and not could_be_anything else number[0]

    return re.sub(r"\d+", masked, _NAMED_VESSELS.sub(rf"\1 {_WITHHELD}", text))


def without_vessel_codes(table: pd.DataFrame, codes: Collection[str] = ()) -> pd.DataFrame:
    """A table of findings, settings or decisions, with no vessel named. Any other table is unchanged."""
    if "names_vessel" in table:
        table = _findings_without_vessels(table)
    own_words = ["acceptance_reason", "metarule_reason", "exclusion_reason"]
    if "accepted_checks" in table:
        table = table.assign(accepted_checks=table.accepted_checks.map(_acceptances_without_vessels))
        own_words.append("label")
    mask = partial(without_codes_in, codes=codes)
    return table.assign(**{name: table[name].map(mask, na_action="ignore") for name in own_words if name in table})


def _findings_without_vessels(findings: pd.DataFrame) -> pd.DataFrame:
    masked = findings.drop(columns=_VESSEL_KEYS, errors="ignore").astype({"acceptance_reason": object})
    masked.loc[findings.names_vessel, ["finding_key", "full_name", "follows_from", "acceptance_names"]] = None
    masked.loc[findings.names_vessel & findings.acceptance_reason.notna(), "acceptance_reason"] = REASON_WITHHELD
    # A finding with no subject is named after its file and line, and its words give no vessel.
    is_named = findings.names_vessel & findings.subject.notna()
    if is_named.any():
        named = findings[is_named]
        whose = named.subject.str.startswith("vessels").map({True: "some vessels", False: _A_VESSEL})
        masked.loc[is_named, "subject"] = masked.loc[is_named, "place"] = whose
        masked.loc[is_named, "finding"] = named.check_name + f":{_A_VESSEL}"
        masked.loc[is_named, "message"] = whose + ": " + named.description + " " + named.detail
    return masked


def _acceptances_without_vessels(names: Iterable[str]) -> list[str]:
    """The user types each as a check and its keys, with colons between them."""
    masked = []
    for name in names:
        check, *keys = name.split(":")
        is_named = any(key.startswith(("vessel_", "vessels_", "drag_", "landing_")) for key in keys)
        masked.append(f"{check}:{_A_VESSEL}" if is_named else name)
    return masked
