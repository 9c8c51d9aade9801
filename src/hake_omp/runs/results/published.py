"""Reading a published database: any query, the ready queries, and explanations in words."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import duckdb

from hake_omp.lib.dbt_files.bundle import rows
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.lib.errors import UserError
from hake_omp.lib.sql import identifier, literal
from hake_omp.runs.formats.databases import add_product_tables, add_terms, complete_tables
from hake_omp.runs.results.output_folder import Output

SIMULATED = "SIMULATED DEMONSTRATION, not the real fishery"


def ready_queries() -> dict[str, Path]:
    """The files of analyses/, by name."""
    return {path.stem: path for path in sorted((project_dir() / "analyses").glob("*.sql"))}


@contextmanager
def open_published(output: Output) -> Iterator[duckdb.DuckDBPyConnection]:
    """A read-only connection. A mistake in a query becomes a UserError."""
    if not output.database.is_file():
        raise UserError(f"There is no {output.database}. Run a build first, or name its folder with --output.")
    try:
        with duckdb.connect(output.database, read_only=True, config={"autoinstall_known_extensions": False}) as con:
            yield con
    except duckdb.Error as error:
        raise UserError(str(error)) from None


def cautions(con: duckdb.DuckDBPyConnection, output: Output, is_half_published: bool = False) -> list[str]:
    """What a reader must be told before any number: that it is simulated, or out of date."""
    lines = [f"{SIMULATED}."] if con.execute("select is_demo from run_info").fetchall()[0][0] else []
    if not is_half_published and output.status.is_file() and not output.status.read_bytes().startswith(b"PUBLISHED"):
        lines.append(f"These are OLD results: the last build failed or has not finished. See {output.status}.")
    return lines


def run_query(con: duckdb.DuckDBPyConnection, sql: str, variables: Mapping[str, object]) -> duckdb.DuckDBPyRelation:
    """Run SQL, or the ready query of that name, with DuckDB variables set."""
    for name, value in variables.items():
        con.execute(f"set variable {identifier(name)} = {literal(value)}")
    ready = ready_queries().get(sql.strip().removesuffix(".sql"))
    if ready:
        sql = ready.read_text(encoding="utf-8")
        _check_variables(ready.stem, sql, variables)
        if "tac_terms" in sql:
            add_terms(con)
    relation = con.sql(sql)
    if relation is None:
        raise UserError("That statement gives no rows.")
    return relation


def _check_variables(name: str, sql: str, variables: Mapping[str, object]) -> None:
    """A ready query needs a value for each of its variables, and takes no others."""
    wanted = dict.fromkeys(re.findall(r"getvariable\('(\w+)'\)", sql))
    given = {variable.lower() for variable, value in variables.items() if value != ""}
    if missing := [variable for variable in wanted if variable not in given]:
        raise UserError(f"{name} needs a {missing[0]}. Give it with --set {missing[0]}=VALUE.")
    if others := sorted(given - wanted.keys()):
        raise UserError(f"{name} has no variable {others[0]}. To choose other rows, write your own query.")


def explain_tac(con: duckdb.DuckDBPyConnection) -> list[str]:
    """The TAC from the slopes onwards."""
    complete_tables(con)
    recommended = con.execute(
        "select tac_year, procedure, binding_limit, review_reasons, schedules_read_in::integer from tac_recommendation"
    ).fetchall()
    if not recommended:
        raise UserError("This build has no TAC, because its inputs had no catch_history table.")
    year, procedure, limit, review, read_in = recommended[0]
    series = con.sql("from tac_series order by series").df()
    lines, current = [f"The TAC for {year}, under {procedure}"], None
    for _, species, quantity, value, working in run_query(con, "tac_step_by_step", {}).fetchall():
        if species != current:
            current = species
            lines += ["", "Both species" if species == "both" else f"M. {species}"]
            lines += [
                f"  {one.series + ' slope':<22}{one.slope:>12.6f}"
                f"   from {one.years_used} of the years {one.first_year} to {one.last_year}"
                for one in series[(series.species == species) & series.slope.notna()].itertuples()
            ]
        lines.append(f"  {quantity:<22}{value:>12.{1 if quantity.endswith(', t') else 6}f} = {working}")
    if read_in:
        lines += ["", f"A parameter that changes from year to year has its value for {read_in}."]
    return [*lines, "", f"Binding limit: {limit}. Review required: {review or 'no'}."]


def explain_drag(con: duckdb.DuckDBPyConnection, drag_id: str) -> list[str]:
    """One drag, from its line in the input to its day in the GLM."""

    def fetch(sql: str, *parameters: object) -> list[dict[str, object]]:
        return con.sql(sql, params=list(parameters)).to_arrow_table().to_pylist()

    def show(row: Mapping[str, object], names: str) -> list[str]:
        values = ((name, row[name]) for name in names.split() if row[name] not in (None, []))
        return [f"  {name:<20}{round(value, 3) if isinstance(value, float) else value}" for name, value in values]

    drags = fetch("from drag_audit where drag_id = ? order by exclusion_reasons = ['rejected_row']", drag_id)
    if not drags:
        raise UserError(f"There is no drag {drag_id!r} in drag_audit.")
    drag = drags[0]
    verdict = "used" if drag["is_used"] else "excluded"
    lines = [f"Drag {drag_id} ({drag['source_file']}, line {drag['source_line']}) was {verdict}."]
    reasons = run_query(con, "why_was_this_drag_excluded", {"drag_id": drag_id}).df().dropna(subset="reason")
    lines += [f"  {row.description} ({row.reason})." for row in reasons.itertuples()]
    for fault in fetch(
        "from rejected_rows where source_file = ? and source_line = ?", drag["source_file"], drag["source_line"]
    ):
        lines.append(f"  {fault['column_name'] or ''} {fault['value']!r} {fault['reason']}.")
    lines += ["", "The drag", *show(drag, "vessel_code drag_date coast depth_m is_depth_filled effort_min hake_kg")]
    lines += show(drag, "size_mix_from small_kg medium_kg large_kg capensis_kg paradoxus_kg")
    lines += _estimate_lines(con, drag_id, drag["landing_id"])
    for landing in fetch("from landing_audit where landing_id = ?", drag["landing_id"]):
        lines += [
            "",
            "Its landing",
            *show(landing, "landing_id source_file source_line drags treatment unmapped_reasons"),
        ]
        lines += show(landing, "logged_kg landed_kg dne_pq_kg dne_unsized_kg")
    for day in fetch(
        "from vessel_days where vessel_code = ? and drag_date = ?", drag["vessel_code"], drag["drag_date"]
    ):
        lines += ["", "Its day", *show(day, "is_used logged_drags surviving_drags year season depth_band area")]
        lines += show(day, "effort_min capensis_kg paradoxus_kg hake_kg_per_min bycatch_kg_per_min")
    return lines


def _estimate_lines(con: duckdb.DuckDBPyConnection, drag_id: str, landing_id: object) -> list[str]:
    """If the catches were given by product: each estimate of the drag, and each product that followed its hake."""
    add_product_tables(con)
    products = """
        select products.*, own.estimated_kg as own_kg, own.source_file as own_file, own.source_line as own_line
        from product_audit as products left join (from estimate_audit where drag_id = ?) as own using (product_code)
        where landing_id = ? and (own_kg > 0 or went_to = 'drags_by_hake') order by product_code
    """
    lines = []
    for one in rows(con.sql(products, params=[drag_id, landing_id])):
        own = "no estimate"
        if one["own_kg"]:
            own = f"{one['own_kg']:.10g} kg ({one['own_file']}, line {one['own_line']})"
        weighed = "none was weighed"
        if one["weighed_kg"]:
            weighed = f"{one['weighed_kg']:.10g} kg were weighed ({one['source_file']}, line {one['source_line']})"
        factor = "" if one["raising_factor"] is None else f"Raising factor: {one['raising_factor']:g}. "
        lines += [
            f"  {one['product_code']} ({one['category']}): {own}",
            f"    In its landing, {one['estimated_kg']:.10g} kg were estimated, and {weighed}.",
            f"    {factor}It went to: {one['went_to']}.",
        ]
    return ["", "The skipper's estimates, as processed", *lines] if lines else []
