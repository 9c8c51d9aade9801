from typing import Any

from hake_omp.calculation.tac.case import Case
from hake_omp.lib.dbt_files.bundle import bundle, frame, row, unbundle
from hake_omp.review.cpue.split_effects import split_errors
from hake_omp.review.tac.by_series import effects_by_series
from hake_omp.review.tac.contributions import contributions
from hake_omp.review.tac.next_year import outlook
from hake_omp.review.tac.other_data import hindcast, left_out, reading_outcomes, scenario_outcomes
from hake_omp.review.tac.uncertainty import intervals


def model(dbt: Any, session: Any) -> Any:
    if frame(dbt.ref("tac_by_species")).empty:
        return bundle({})
    case = Case.from_refs(dbt.ref("procedure_in_force"), dbt.ref("tac_observations"), dbt.ref("stg_catch_history"))
    rules, readings, fits = (
        row(dbt.ref("review_rules")),
        frame(dbt.ref("readings_in_force")),
        dbt.ref("sensitivity_fit"),
    )
    unfitted = {one.scenario: one.problem for one in unbundle(fits, "problems").itertuples()}
    of_readings = {name: unfitted.pop(name) for name in readings.reading if name in unfitted}
    split = split_errors(
        unbundle(fits, "split_slopes"), frame(dbt.ref("split_shifts")), frame(dbt.ref("split_years_in_force"))
    )
    return bundle(
        {
            "contributions": contributions(case.calculate()),
            "by_series": effects_by_series(case),
            **outlook(case),
            "hindcast": hindcast(case),
            "left_out": left_out(case),
            "scenarios": scenario_outcomes(case, frame(dbt.ref("sensitivity_index")), unfitted),
            "readings": reading_outcomes(case, readings, unbundle(fits, "reading_index"), of_readings),
            **intervals(case, unbundle(dbt.ref("cpue_fit"), "errors"), split, rules["draws"], rules["random_seed"]),
        }
    )
