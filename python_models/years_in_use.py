from typing import Any

import pyarrow as pa

from hake_omp.dbt_files.bundle import row
from hake_omp.tac.procedure import years_in_use


def model(dbt: Any, session: Any) -> Any:
    return pa.Table.from_pandas(years_in_use(row(dbt.ref("procedure_in_force"))), preserve_index=False)
