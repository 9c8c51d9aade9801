from typing import Any

from hake_omp.calculation.cpue.days import days_to_fit
from hake_omp.calculation.cpue.models import HakeModel
from hake_omp.extras.spatial.indices import SpatialFits
from hake_omp.lib.dbt_files.bundle import bundle, frame, is_empty, row


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("run_settings")):
        return bundle({})
    hake = HakeModel.from_refs(
        dbt.ref("glm_terms"), dbt.ref("index_strata"), dbt.ref("rules_in_force"), dbt.ref("run_settings")
    )
    rules = row(dbt.ref("spatial_rules"))
    tables = [
        dbt.ref("spatial_grid"),
        dbt.ref("spatial_gaps"),
        dbt.ref("spatial_periods"),
        dbt.ref("field_check_limits"),
    ]
    fits = SpatialFits(rules["cutoff_km"], *map(frame, tables))
    return bundle(fits.tables(hake.model, days_to_fit(dbt.ref("spatial_days")), frame(dbt.ref("spatial_hauls"))))
