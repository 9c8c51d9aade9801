from typing import Any

from hake_omp.extras.trials.operating_models import OperatingModels
from hake_omp.lib.dbt_files.bundle import bundle, frame, is_empty


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("trial_settings")):
        return bundle({})
    tables = [dbt.ref("stock_at_age"), dbt.ref("trial_catches"), dbt.ref("trial_indices")]
    models = OperatingModels.from_refs(tables, dbt.ref("trial_settings"))
    faults = frame(dbt.ref("trial_faults"))
    return bundle(models.assess() if faults.empty else {})
