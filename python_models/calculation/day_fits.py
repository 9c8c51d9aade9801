from typing import Any

from hake_omp.calculation.cpue.days import days_to_fit
from hake_omp.calculation.cpue.fitted_days import NO_FITTED_DAYS, fitted_days
from hake_omp.calculation.cpue.models import HakeModel
from hake_omp.lib.dbt_files.bundle import is_empty


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("glm_statistics")):
        return NO_FITTED_DAYS
    hake = HakeModel.from_refs(
        dbt.ref("glm_terms"), dbt.ref("index_strata"), dbt.ref("rules_in_force"), dbt.ref("run_settings")
    )
    return fitted_days(hake, days_to_fit(dbt.ref("glm_days")))
