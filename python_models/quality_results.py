from typing import Any

from hake_omp.bundle import bundle, frame, row
from hake_omp.quality.expectations import last_used_years, run_suites
from hake_omp.quality.subjects import INPUT_SUITES, RESULT_SUITES


def model(dbt: Any, session: Any) -> Any:
    relations = {
        "drags": dbt.ref("stg_drags"),
        "landings": dbt.ref("stg_landings"),
        "survey_hauls": dbt.ref("stg_survey_hauls"),
        "survey_catches": dbt.ref("stg_survey_catches"),
        "catch_history": dbt.ref("stg_catch_history"),
        "vessel_days": dbt.ref("vessel_days"),
        "cpue_index": dbt.ref("cpue_index"),
        "survey_index": dbt.ref("survey_index"),
    }
    tables = {name: f"({relation.sql_query()})" for name, relation in relations.items()}
    sizes = ", ".join(f"{size}_kg as hake_{size}_kg" for size in ("small", "medium", "large"))
    tables["drags"] = f"(select *, {sizes}, false as is_rejected from {tables['drags']})"
    for name in ("survey_hauls", "catch_history"):
        tables[name] = f"(select *, false as is_rejected from {tables[name]})"
    settings, checks = row(dbt.ref("run_settings")), frame(dbt.ref("quality_checks"))
    last_used = last_used_years(frame(dbt.ref("series_weights")), settings["procedure"], settings["tac_year"])
    results = run_suites(session, INPUT_SUITES | RESULT_SUITES, tables, checks, last_used, settings["accepted_checks"])
    return bundle({"results": results})
