from typing import Any

from hake_omp.lib.dbt_files.bundle import bundle, frame, is_empty, rows
from hake_omp.review.built import Built
from hake_omp.review.exclusion_effects import exclusion_effects


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("stg_exclusions")):
        return bundle({})
    built = Built.from_refs(
        session,
        dbt.source("refresh", "this_run"),
        dbt.ref("run_settings"),
        dbt.ref("procedure_in_force"),
        dbt.ref("findings"),
    )
    audit, tacs = frame(dbt.ref("exclusion_audit")), rows(dbt.ref("tac_recommendation"))
    return bundle({"effects": exclusion_effects(built, audit, tacs, frame(dbt.ref("cpue_index")))})
