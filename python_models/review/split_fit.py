from typing import Any

from hake_omp.lib.dbt_files.bundle import bundle, frame, is_empty, row
from hake_omp.review.cpue.survey_split import measure_split


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("split_hauls")):
        return bundle({})
    recent_years = row(dbt.ref("review_rules"))["split_recent_years"]
    return bundle(measure_split(frame(dbt.ref("split_hauls")), frame(dbt.ref("split_years_in_force")), recent_years))
