from typing import Any

from hake_omp.dbt_files.bundle import frame
from hake_omp.quality.expectations import judge


def model(dbt: Any, session: Any) -> Any:
    return judge(frame(dbt.ref("yearly_limits")))
