from typing import Any

from hake_omp.dbt_files.bundle import frame, is_empty, unbundle
from hake_omp.trials.futures import REFERENCE_SET, read_futures
from hake_omp.trials.operating_models import OperatingModels
from hake_omp.trials.runs import RUN_SCHEMA, all_runs


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("trial_settings")):
        return RUN_SCHEMA.empty_table()
    tables = [dbt.ref("stock_at_age"), dbt.ref("trial_catches"), dbt.ref("trial_indices")]
    models = OperatingModels.from_refs(tables, dbt.ref("trial_settings"))
    trials, drawn = frame(dbt.ref("stg_robustness_trials")), dbt.ref("trial_futures")
    futures = {name: read_futures(models, drawn, name) for name in set(trials.operating_model.fillna(REFERENCE_SET))}
    return all_runs(
        futures, unbundle(dbt.ref("candidate_set"), "candidates"), trials, frame(dbt.ref("stg_catch_history"))
    )
