"""Where a planted error lies, and whether a warning points there."""

from collections.abc import Iterable

import duckdb
import pandas as pd

_OF_SURVEY = "select distinct survey_id, year, coast, season from raw.survey_hauls"
_OF_LANDING = "select distinct landing_id, vessel_code, year(drag_date) as year from raw.drags"
# The keys of each table's rows, under the names that findings give them.
_KEYS = {
    "drags": "select source_line, drag_id, landing_id, vessel_code, drag_date, year(drag_date) as year from changed",
    "landings": f"select source_line, drags.* from changed join ({_OF_LANDING}) as drags using (landing_id)",
    "survey_hauls": "select source_line, survey_id, haul_id, year, coast, season from changed",
    "survey_catches": "select source_line, survey_id, haul_id, species, year, coast, season "
    f"from changed left join ({_OF_SURVEY}) using (survey_id)",
    "survey_strata": "select source_line, coast from changed",
    "gear_calibration": "select source_line, species from changed",
    "cpue_indices": "select source_line, species, coast, year from changed",
    "survey_indices": "select source_line, species, coast, season, year from changed",
    "catch_history": "select source_line, year from changed",
}
_NARROWING = ("survey_id", "haul_id", "vessel_code", "drag_date", "drag_id", "landing_id", "species", "coast", "season")


def changed_rows(con: duckdb.DuckDBPyConnection, tables: Iterable[str]) -> pd.DataFrame:
    """The keys of each row that differs between raw.NAME and raw.clean_NAME, before the change and after it."""
    parts = (
        f"""(
            with changed as (
                (from raw.{table} except from raw.clean_{table}) union (from raw.clean_{table} except from raw.{table})
            )
            select distinct '{table}' as table_name, * from ({_KEYS[table]})
        )"""
        for table in tables
    )
    return con.sql(" union all by name ".join(parts)).df()


def pointing_to(warnings: pd.DataFrame, changed: pd.DataFrame) -> str | None:
    """The check of the first warning that points to one of the changed rows, or None if none does."""
    return next((warning.check_name for _, warning in warnings.iterrows() if _points_to(warning, changed)), None)


def _points_to(warning: pd.Series, changed: pd.DataFrame) -> bool:
    """It must name the table of a changed row, and a place in that table. No key that it gives may point elsewhere."""
    rows = changed[changed.table_name.isin([warning.table_name, warning.other_table_name])]
    shared_keys = [key for key in _NARROWING if key in rows and pd.notna(warning[key])]
    for key in shared_keys:
        rows = rows[rows[key].isna() | (rows[key] == warning[key])]

    lines = rows.source_line[rows.table_name == warning.table_name]
    if pd.notna(warning.source_line) and (lines == warning.source_line).any():
        return True
    if pd.api.types.is_list_like(warning.years):
        return "year" in rows and bool(rows.year.isin(warning.years).any())
    # With no year, it must name a vessel, or a series of surveys or of CPUE.
    return pd.isna(warning.source_line) and bool(shared_keys) and not rows.empty
