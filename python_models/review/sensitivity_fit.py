from typing import Any

from hake_omp.calculation.cpue.models import HakeModel
from hake_omp.lib.dbt_files.bundle import bundle, frame, is_empty
from hake_omp.review.cpue.sensitivity import run_scenarios


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("run_settings")):
        return bundle({})
    hake = HakeModel.from_refs(
        dbt.ref("glm_terms"), dbt.ref("index_strata"), dbt.ref("rules_in_force"), dbt.ref("run_settings")
    )
    scenarios, strata = frame(dbt.ref("scenarios_in_force")), frame(dbt.ref("scenario_strata"))
    days = dbt.ref("glm_days"), dbt.ref("fleet_glm_days"), dbt.ref("split_days")
    return bundle(run_scenarios(hake, scenarios, strata, *days))
