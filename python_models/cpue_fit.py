from typing import Any

from hake_omp.cpue.base import standardise_hake
from hake_omp.cpue.days import fleet_days
from hake_omp.cpue.models import BASE, HakeModels
from hake_omp.dbt_files.bundle import bundle, is_empty


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("run_settings")):
        return bundle({})
    seeds = [dbt.ref("glm_terms"), dbt.ref("scenarios_in_force"), dbt.ref("scenario_strata")]
    models = HakeModels.from_refs(seeds, dbt.ref("run_settings"))
    return bundle(standardise_hake(models, fleet_days(dbt.ref("glm_days"), models.scenario(BASE).fleet)))
