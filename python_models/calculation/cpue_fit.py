from typing import Any

from hake_omp.calculation.cpue.base import standardise_hake
from hake_omp.calculation.cpue.days import days_to_fit
from hake_omp.calculation.cpue.models import HakeModel
from hake_omp.lib.dbt_files.bundle import bundle, is_empty, row


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("run_settings")):
        return bundle({})
    hake = HakeModel.from_refs(
        dbt.ref("glm_terms"), dbt.ref("index_strata"), dbt.ref("rules_in_force"), dbt.ref("run_settings")
    )
    return bundle(standardise_hake(hake, days_to_fit(dbt.ref("glm_days")), row(dbt.ref("run_settings"))["glm_engine"]))
