from typing import Any

from hake_omp.bundle import bundle, frame, row, unbundle
from hake_omp.tac.case import Case
from hake_omp.tac.uncertainty import tac_interval
from hake_omp.tac.what_if import contributions, left_out, scenario_outcomes


def model(dbt: Any, session: Any) -> Any:
    if frame(dbt.ref("tac_recommendation")).empty:
        return bundle({})
    case = Case.from_refs(dbt.ref("procedure_in_force"), dbt.ref("tac_observations"), dbt.ref("stg_catch_history"))
    rules = row(dbt.ref("review_rules"))
    unfitted = unbundle(dbt.ref("sensitivity_fit"), "problems")
    return bundle(
        {
            "contributions": contributions(case.calculate()),
            "left_out": left_out(case),
            "scenarios": scenario_outcomes(case, frame(dbt.ref("sensitivity_index")), unfitted),
            "interval": tac_interval(
                case, unbundle(dbt.ref("cpue_fit"), "errors"), rules["draws"], rules["random_seed"]
            ),
        }
    )
