from typing import Any

from hake_omp.extras.trials.candidates import candidate_set
from hake_omp.extras.trials.futures import read_futures
from hake_omp.extras.trials.operating_models import OperatingModels
from hake_omp.extras.trials.trial import REFERENCE_SET, Trial, read_trials
from hake_omp.lib.dbt_files.bundle import bundle, frame, is_empty


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("trial_settings")):
        return bundle({})
    tables = [dbt.ref("stock_at_age"), dbt.ref("trial_catches"), dbt.ref("trial_indices")]
    models = OperatingModels.from_refs(tables, dbt.ref("trial_settings"))
    trial = read_trials(dbt.ref("trials_in_force")).get(REFERENCE_SET, Trial())
    futures = read_futures(models, dbt.ref("trial_futures"), trial.model_set)
    inputs = [dbt.ref("stg_candidates"), dbt.ref("stg_tuning_targets"), dbt.ref("stg_catch_history")]
    return bundle(candidate_set(futures, trial, *map(frame, inputs)))
