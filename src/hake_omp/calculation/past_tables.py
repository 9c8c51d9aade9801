"""The tables of `raw` in which the checks meet the earlier runs. They are empty until the history fills them."""

import duckdb

OF_LOGBOOKS = ["company_code", "vessel_code", "landing_id", "drag_id"]
KEYS = [*OF_LOGBOOKS, "survey_id", "haul_id", "series", "species", "year"]
"""The cells of a row of exclusions that say what it matches."""

_TABLES = {
    "this_run": "setup varchar, fixed_previous_tac_t double, project varchar, output varchar, "
    "is_default_procedure boolean, adopted_procedure varchar, adopted_for_year integer",
    "earlier_exclusions": f"position integer, reason varchar, is_withheld boolean, {' varchar, '.join(KEYS)} varchar",
    "earlier_runs": "run_id varchar, tac_year integer, tac_t double, metarule_tac_t double, adopted_tac_t double, "
    "is_previous_run boolean, is_last_year boolean, is_in_doubt boolean, basis varchar",
    "changes_from_last_year": "cause varchar, position integer, sentence varchar, facts varchar[]",
    "earlier_acceptances": "name varchar, run_number integer, finding_key varchar, years integer[], observed double, "
    "message varchar",
    "previous_input_years": "table_name varchar, year integer, row_count bigint, fingerprint varchar, method varchar",
    "previous_indices": "table_name varchar, series varchar, year integer, value double",
}


def create_past_tables(con: duckdb.DuckDBPyConnection) -> None:
    """With no rows."""
    for name, columns in _TABLES.items():
        con.execute(f"create or replace table raw.{name} ({columns})")
