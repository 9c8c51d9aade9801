from typing import Any

from hake_omp.lib.dbt_files.bundle import bundle, frame, is_empty, row
from hake_omp.review.checks.scatter import Scatter, refresh_findings


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("quality_rules")):
        return bundle({})
    rules = row(dbt.ref("quality_rules"))
    scatter = Scatter(frame(dbt.ref("quality_checks")), frame(dbt.ref("unit_factors")), rules["false_alarm_chance"])
    return bundle(refresh_findings(scatter, frame(dbt.ref("vessel_measures")), frame(dbt.ref("stratum_measures"))))
