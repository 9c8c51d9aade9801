import json
from pathlib import Path
from typing import Any

from hake_omp.lib.dbt_files.bundle import bundle, frame, is_empty, row, stack
from hake_omp.review.built import Built
from hake_omp.runs.history.bridge import bridge_to_build
from hake_omp.runs.history.kept_exclusions import public_exclusions
from hake_omp.runs.history.setup import Setup
from hake_omp.runs.history.tac_basis import TacBasis


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("tac_recommendation")):
        return bundle({})
    this_run, total = row(dbt.source("refresh", "this_run")), row(dbt.ref("tac_recommendation"))
    setup = Setup(**json.loads(this_run["setup"]))
    tables = [dbt.ref("tac_observations"), dbt.ref("stg_catch_history"), dbt.source("refresh", "input_years")]
    audit, runs = dbt.ref("exclusion_audit"), frame(dbt.source("refresh", "earlier_runs"))
    this = TacBasis.from_tables("this run", setup, total, *map(frame, tables), public_exclusions(audit.df()))
    built = Built.from_refs(
        session,
        dbt.source("refresh", "this_run"),
        dbt.ref("run_settings"),
        dbt.ref("procedure_in_force"),
        dbt.ref("findings"),
    )
    earlier, output = map(TacBasis.from_json, runs.basis.dropna()), Path(this_run["output"])
    steps = {one.run_id: {"steps": bridge_to_build(one, output, this, built)} for one in earlier}
    return bundle(stack(steps, "against_run_id"))
