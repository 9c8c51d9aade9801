from typing import Any

from hake_omp.extras.trials.futures import read_futures
from hake_omp.extras.trials.operating_models import OperatingModels
from hake_omp.extras.trials.runs import RUN_SCHEMA, all_runs
from hake_omp.extras.trials.trial import REFERENCE_SET, Trial, read_trials
from hake_omp.lib.dbt_files.bundle import frame, is_empty, unbundle


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("trial_settings")):
        return RUN_SCHEMA.empty_table()
    tables = [dbt.ref("stock_at_age"), dbt.ref("trial_catches"), dbt.ref("trial_indices")]
    models = OperatingModels.from_refs(tables, dbt.ref("trial_settings"))
    trial = read_trials(dbt.ref("trials_in_force")).get(REFERENCE_SET, Trial())
    futures = {trial.model_set: read_futures(models, dbt.ref("trial_futures"), trial.model_set, sets_threshold=True)}
    candidates = unbundle(dbt.ref("candidate_set"), "candidates")
    in_force = candidates if candidates.empty else candidates[candidates.is_in_force]
    return all_runs(futures, in_force, {REFERENCE_SET: trial}, frame(dbt.ref("stg_catch_history")))
