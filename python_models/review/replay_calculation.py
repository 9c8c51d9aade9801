from typing import Any

from hake_omp.calculation.tac.procedure import load_procedure
from hake_omp.lib.dbt_files.bundle import frame, is_empty, no_rows
from hake_omp.review.tac.replay import replay


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("replay_cases")):
        return no_rows({"name": "str", "computed_value": "float"})
    seeds = [
        frame(dbt.ref("procedures")),
        frame(dbt.ref("series_weights")),
        frame(dbt.ref("tuning_parameters")),
        frame(dbt.ref("formula_terms")),
    ]
    cases, observed = frame(dbt.ref("replay_cases")), frame(dbt.ref("replay_observations"))
    return replay(cases, observed, lambda name: load_procedure(name, *seeds))
