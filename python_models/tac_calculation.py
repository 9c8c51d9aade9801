from typing import Any

from hake_omp.bundle import bundle, frame, row
from hake_omp.tac.procedure import load_procedure
from hake_omp.tac.tables import recommend


def model(dbt: Any, session: Any) -> Any:
    settings = row(dbt.ref("run_settings"))
    seeds = [dbt.ref("procedures"), dbt.ref("series_weights"), dbt.ref("tuning_parameters")]
    procedure = load_procedure(settings["procedure"], *map(frame, seeds))
    observed, history = frame(dbt.ref("tac_observations")), frame(dbt.ref("stg_catch_history"))
    return bundle(recommend(procedure, settings, observed, history))
