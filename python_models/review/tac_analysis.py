from typing import Any

from hake_omp.bundle import bundle, frame, row, unbundle
from hake_omp.tac.procedure import load_procedure
from hake_omp.tac.uncertainty import tac_interval
from hake_omp.tac.what_if import Case, contributions, left_out, scenario_outcomes


def model(dbt: Any, session: Any) -> Any:
    recommended = frame(dbt.ref("tac_recommendation"))
    if recommended.empty:
        return bundle({})
    seeds = [dbt.ref("procedures"), dbt.ref("series_weights"), dbt.ref("tuning_parameters")]
    procedure = load_procedure(recommended.procedure.item(), *map(frame, seeds))
    observed, history = frame(dbt.ref("tac_observations")), frame(dbt.ref("stg_catch_history"))
    case, rules = Case(procedure, recommended.tac_year.item(), observed, history), row(dbt.ref("review_rules"))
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
