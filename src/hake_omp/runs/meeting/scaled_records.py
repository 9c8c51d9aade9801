"""Multiplying the hake of the drags and hauls that a question names."""

import pandas as pd

from hake_omp.calculation.in_memory import InMemory
from hake_omp.calculation.tac.names import SPECIES
from hake_omp.lib.dbt_files.models import RAW
from hake_omp.lib.errors import UserError
from hake_omp.runs.history.kept_exclusions import EXCLUSIONS

_ASKED = "the rows to scale"


def scale_records(models: InMemory, rows: pd.DataFrame) -> None:
    """`rows` are from `rows_to_scale`. The landings stay as they are."""
    if rows.empty:
        return
    drags, hauls = _matches(models, rows)
    for asked in rows.asked[~rows.asked.isin([*drags.asked, *hauls.asked])]:
        raise UserError(f"{asked} matches no drag or haul.")
    if len(drags):
        _scale_drags(models, drags)
    if len(hauls):
        _scale_hauls(models, hauls)


def _matches(models: InMemory, rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The drags and the hauls, each with its row's factor. The rows are matched as if they were exclusions."""
    filters = rows.drop(columns=["asked", "by"]).assign(species=rows.species.where(rows.haul_id.isna()))
    models.add_rows(EXCLUSIONS, filters, _ASKED)
    factors = rows[["asked", "by", "species"]].assign(exclusion_line=range(2, len(rows) + 2))
    drags, hauls = (
        models.table(name, f"exclusion_file = '{_ASKED}'").merge(factors)
        for name in ("excluded_drags", "excluded_hauls")
    )
    models.con.execute("delete from raw.exclusions where source_file = ?", [_ASKED])
    models.forget(RAW + EXCLUSIONS)
    return drags, hauls


def _scale_drags(models: InMemory, drags: pd.DataFrame) -> None:
    """Catches by product are scaled after their conversion, which would undo any factor on the estimates."""
    table = "converted_drags" if len(models.relation("converted_drags")) else RAW + "drags"
    hake = [name for name in models.con.table(table).columns if name.startswith("hake_")]
    factors = drags.groupby("drag_id", as_index=False).by.prod()
    _multiply(models, table, hake, factors)


def _scale_hauls(models: InMemory, hauls: pd.DataFrame) -> None:
    """A row with no species is about both hakes."""
    catches = hauls.assign(species=[SPECIES if pd.isna(one) else [one] for one in hauls.species]).explode("species")
    factors = catches.groupby(["survey_id", "haul_id", "species"], as_index=False).by.prod()
    _multiply(models, RAW + "survey_catches", ["catch_kg", "sample_kg"], factors)


def _multiply(models: InMemory, table: str, columns: list[str], factors: pd.DataFrame) -> None:
    """`factors` has the column `by`, and the keys of the rows."""
    is_named = " and ".join(f"own.{key} = factors.{key}" for key in factors.columns.drop("by"))
    scaled = ", ".join(f'{name} = {name} * factors."by"' for name in columns)
    models.con.register("factors", factors)
    models.con.execute(f"update {table} as own set {scaled} from factors where {is_named}")
    models.con.unregister("factors")
    models.forget(table)
