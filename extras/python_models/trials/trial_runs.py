from typing import Any

from hake_omp.extras.trials.futures import read_futures
from hake_omp.extras.trials.operating_models import OperatingModels
from hake_omp.extras.trials.runs import RUN_SCHEMA, all_runs
from hake_omp.extras.trials.trial import read_trials
from hake_omp.lib.dbt_files.bundle import frame, is_empty, unbundle


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("trial_settings")):
        return RUN_SCHEMA.empty_table()
    tables = [dbt.ref("stock_at_age"), dbt.ref("trial_catches"), dbt.ref("trial_indices")]
    models = OperatingModels.from_refs(tables, dbt.ref("trial_settings"))
    trials, drawn = read_trials(dbt.ref("trials_in_force")), dbt.ref("trial_futures")
    model_sets = {trial.model_set for trial in trials.values()}
    futures = {name: read_futures(models, drawn, name) for name in model_sets}
    candidates = unbundle(dbt.ref("candidate_set"), "candidates")
    return all_runs(futures, candidates, trials, frame(dbt.ref("stg_catch_history")))
