from pathlib import Path
from typing import Any

from hake_omp.calculation.exclusion_effects import exclusion_effects
from hake_omp.dbt_files.bundle import bundle, frame, is_empty, row


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("tac_recommendation")) or is_empty(dbt.ref("stg_exclusions")):
        return bundle({})
    this_run, tac = row(dbt.ref("stg_this_run")), row(dbt.ref("tac_recommendation"))
    audit, fit = frame(dbt.ref("exclusion_audit")), dbt.ref("cpue_fit")
    effects = exclusion_effects(session, Path(this_run["project"]), audit, tac, fit.to_arrow_table())
    return bundle({"effects": effects})
