from typing import Any

from hake_omp.calculation.cpue.days import days_to_fit
from hake_omp.calculation.cpue.models import HakeModel
from hake_omp.lib.dbt_files.bundle import bundle, frame, is_empty, row
from hake_omp.review.cpue.diagnostics import diagnose_hake


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("run_settings")):
        return bundle({})
    hake = HakeModel.from_refs(
        dbt.ref("glm_terms"), dbt.ref("index_strata"), dbt.ref("rules_in_force"), dbt.ref("run_settings")
    )
    days = days_to_fit(dbt.ref("glm_days"))
    peels = row(dbt.ref("review_rules"))["retrospective_years"]
    return bundle(diagnose_hake(hake, days, frame(dbt.ref("fit_check_limits")), peels))
