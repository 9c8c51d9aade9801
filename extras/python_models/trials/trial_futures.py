from typing import Any

from hake_omp.extras.trials.drawing import draw_futures
from hake_omp.extras.trials.futures import SCHEMA
from hake_omp.extras.trials.operating_models import OperatingModels
from hake_omp.lib.dbt_files.bundle import frame, is_empty


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("trial_settings")):
        return SCHEMA.empty_table()
    tables = [dbt.ref("stock_at_age"), dbt.ref("trial_catches"), dbt.ref("trial_indices")]
    models = OperatingModels.from_refs(tables, dbt.ref("trial_settings"))
    return draw_futures(models, dbt.ref("assessment_fit"), frame(dbt.ref("trial_models")))
