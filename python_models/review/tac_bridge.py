import json
from typing import Any

from hake_omp.dbt_files.bundle import bundle, frame, is_empty, row, stack
from hake_omp.history.bridge import bridge
from hake_omp.history.decision import Decision
from hake_omp.history.setup import Setup


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("tac_recommendation")):
        return bundle({})
    this_run, total = row(dbt.ref("stg_this_run")), row(dbt.ref("tac_recommendation"))
    setup = Setup(**json.loads(this_run["setup"]))
    tables = [dbt.ref("tac_observations"), dbt.ref("stg_catch_history"), dbt.ref("stg_input_years")]
    this = Decision.from_tables("this run", setup, total, *map(frame, tables))
    runs = frame(dbt.ref("stg_earlier_runs"))
    earlier = map(Decision.from_json, runs.decision.dropna())
    return bundle(stack({one.run_id: {"steps": bridge(one, this)} for one in earlier}, "against_run_id"))
