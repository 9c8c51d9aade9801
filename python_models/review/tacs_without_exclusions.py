from pathlib import Path
from typing import Any

from hake_omp.calculation.exclusion_effects import exclusion_effects
from hake_omp.dbt_files.bundle import bundle, frame, is_empty, row, rows


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("stg_exclusions")):
        return bundle({})
    this_run, tacs = row(dbt.ref("stg_this_run")), rows(dbt.ref("tac_recommendation"))
    audit, fit = frame(dbt.ref("exclusion_audit")), dbt.ref("cpue_fit")
    effects = exclusion_effects(session, Path(this_run["project"]), audit, tacs, fit.to_arrow_table())
    return bundle({"effects": effects})
