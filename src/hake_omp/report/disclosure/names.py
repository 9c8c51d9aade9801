"""The rules that withhold what could name a vessel or a company. They go by what a row is about, never by its text."""

from collections.abc import Iterable

import duckdb

from hake_omp.calculation.in_memory import LOGBOOKS
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.sql import literal
from hake_omp.lib.wording import year_spans
from hake_omp.report.disclosure import MIN_VESSELS
from hake_omp.report.disclosure.facts import Facts

REASON_WITHHELD = "The reason is withheld, because it is about vessels or companies."
_VESSEL_KEYS = ("vessel_code", "company_code", "drag_date", "drag_id", "landing_id", "vessel_codes", "remedies")


def _drop_vessel_keys(shared: duckdb.DuckDBPyConnection, table: str) -> None:
    for column in (name for name in _VESSEL_KEYS if name in shared.table(table).columns):
        shared.execute(f"alter table {table} drop column {column}")


def _as_map(pairs: Iterable[tuple[str, str]]) -> str:
    entries = ", ".join(f"{literal(key)}: {literal(value)}" for key, value in pairs)
    return f"cast(map {{{entries}}} as map(varchar, varchar))"


def files(shared: duckdb.DuckDBPyConnection, table: str, facts: Facts, column: str) -> None:
    """Number the logbook files in this column. In it, a file's name can be followed by a place in the file."""
    if table == "input_files" and facts.has_thin_file:
        counts = "rows_read = null, rows_rejected = null, size_bytes = null"
        shared.execute(f"update {table} set {counts} where table_name in {LOGBOOKS} and rows_read > 0")
    for name, alias in facts.file_names.items():
        is_of_file = f"{column} = $name or starts_with({column}, $name || ', ')"
        renamed = f"update {table} set {column} = $alias || {column}[len($name) + 1:] where {is_of_file}"
        shared.execute(renamed, {"name": name, "alias": alias})


def vessels(shared: duckdb.DuckDBPyConnection, table: str, facts: Facts, details: None) -> None:
    """Leave out the codes, and the subject of a row that has one."""
    columns = shared.table(table).columns
    if "subject" in columns:
        shared.execute(f"update {table} set subject = 'a vessel' where vessel_code is not null")
    _drop_vessel_keys(shared, table)


def findings(shared: duckdb.DuckDBPyConnection, table: str, facts: Facts, details: None) -> None:
    """A finding about a vessel, a logbook file or too few vessels keeps only its kind, its years and its effect.

    `names_vessel` then marks every such finding.
    """
    register = read_seed("quality_checks").fillna({"title": "A finding"})
    titles, aliases = _as_map(zip(register.check_name, register.title, strict=True)), _as_map(facts.file_names.items())
    thin_years = {year for year, _ in facts.withheld_years}
    thin_removals = set(facts.removals.year[facts.removals.is_withheld].dropna()) if facts.has("drag_audit") else set()
    shared.create_function("year_spans", year_spans, ["integer[]"], "varchar")
    shared.execute(f"""
        create temporary table withheld as
        select
            finding_key,
            'withheld:' || row_number() over (order by finding_key) as number,
            coalesce(len(vessel_codes), 1) as vessels,
            case
                when suite = 'notices' then concat_ws(': ', {aliases}[source_file], {titles}[check_name])
                when not names_vessel then 'The logbooks'
                when vessels >= {MIN_VESSELS} and records is not null
                    then replace(format('{{:,}}', records), ',', ' ') || ' records of ' || vessels || ' vessels'
                else 'The records of ' || if(vessels = 1, 'one vessel', vessels || ' vessels')
            end || coalesce(', in ' || nullif(year_spans(years), ''), '') || '.' as words
        from {table}
        where names_vessel or map_contains({aliases}, source_file)
            or check_name in ('unused_acceptance', 'forgotten_acceptance')
            or (table_name in {LOGBOOKS} and list_has_any(years, {list(map(int, thin_years))}::integer[]))
            or (
                check_name = 'uneven_removal' and table_name = 'drags'
                and list_has_any(years, {list(map(int, thin_removals))}::integer[])
            );

        update {table} set follows_from = withheld.number from withheld where follows_from = withheld.finding_key;
        update {table} set
            finding_key = number, names_vessel = true,
            finding = check_name || ':withheld', full_name = check_name || ':withheld', acceptance_names = null,
            acceptance_reason = if(acceptance_reason is null, null, {literal(REASON_WITHHELD)}), accepted_by = null,
            subject = null, place = null, code = null, what_if = null, undoing_what_if = null,
            observed = null, usual_value = null, lower_limit = null, upper_limit = null,
            records = if(vessels >= {MIN_VESSELS}, records, null),
            source_file = coalesce({aliases}[source_file], source_file),
            description = if(message is null or suite = 'notices', null, words),
            detail = if(suite = 'notices', words, detail),
            message = case
                when suite = 'notices' then words
                when message is not null then concat_ws(' ', title || '.', words, detail)
            end
        from withheld where {table}.finding_key = withheld.finding_key;
        drop table withheld
    """)
    shared.remove_function("year_spans")
    _drop_vessel_keys(shared, table)


def acceptances(shared: duckdb.DuckDBPyConnection, table: str, facts: Facts, details: None) -> None:
    """A name in the setting accepted_checks has the keys of its finding. So only the name of its check is kept."""
    shared.execute(f"""
        update {table} set accepted_checks =
            [if(contains(name, ':'), split_part(name, ':', 1) || ':withheld', name) for name in accepted_checks]
    """)
