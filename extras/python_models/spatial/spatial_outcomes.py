from typing import Any

from hake_omp.calculation.tac.case import Case
from hake_omp.lib.dbt_files.bundle import bundle, frame, is_empty
from hake_omp.review.tac.other_data import spatial_outcomes


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("tac_by_species")):
        return bundle({})
    case = Case.from_refs(dbt.ref("procedure_in_force"), dbt.ref("tac_observations"), dbt.ref("stg_catch_history"))
    return bundle({"tacs": spatial_outcomes(case, frame(dbt.ref("spatial_index")))})
