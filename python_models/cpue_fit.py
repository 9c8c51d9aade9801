from typing import Any

from hake_omp.bundle import bundle, frame, row
from hake_omp.cpue.base import standardise_hake
from hake_omp.cpue.days import fleet_days
from hake_omp.cpue.models import BASE, HakeModels


def model(dbt: Any, session: Any) -> Any:
    models = HakeModels(
        frame(dbt.ref("glm_terms")),
        frame(dbt.ref("scenarios")),
        frame(dbt.ref("scenario_strata")),
        row(dbt.ref("run_settings")),
    )
    return bundle(standardise_hake(models, fleet_days(dbt.ref("glm_days"), models.scenario(BASE).fleet)))
