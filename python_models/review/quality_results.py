from typing import Any

from hake_omp.lib.dbt_files.bundle import frame
from hake_omp.review.checks.expectations import judge


def model(dbt: Any, session: Any) -> Any:
    return judge(frame(dbt.ref("yearly_limits")))
