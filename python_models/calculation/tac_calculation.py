from typing import Any

from hake_omp.calculation.tac.procedure import procedure_from_row
from hake_omp.calculation.tac.tables import recommend
from hake_omp.lib.dbt_files.bundle import bundle, frame, is_empty, row


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("procedure_in_force")):
        return bundle({})
    in_force = row(dbt.ref("procedure_in_force"))
    observed, history = frame(dbt.ref("tac_observations")), frame(dbt.ref("stg_catch_history"))
    return bundle(recommend(procedure_from_row(in_force), in_force, observed, history))
