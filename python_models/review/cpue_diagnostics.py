from typing import Any

from hake_omp.cpue.days import fleet_days
from hake_omp.cpue.diagnostics import diagnose_hake
from hake_omp.cpue.models import BASE, HakeModels
from hake_omp.dbt_files.bundle import bundle, frame, is_empty, row


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("run_settings")):
        return bundle({})
    seeds = [dbt.ref("glm_terms"), dbt.ref("scenarios_in_force"), dbt.ref("scenario_strata")]
    models = HakeModels.from_refs(seeds, dbt.ref("run_settings"))
    days = fleet_days(dbt.ref("glm_days"), models.scenario(BASE).fleet)
    peels = row(dbt.ref("review_rules"))["retrospective_years"]
    return bundle(diagnose_hake(models, days, frame(dbt.ref("fit_check_limits")), peels))
