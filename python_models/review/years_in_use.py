from typing import Any

import pyarrow as pa

from hake_omp.calculation.tac.procedure import YEAR_COLUMNS, years_in_use
from hake_omp.lib.dbt_files.bundle import is_empty, no_rows, row


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("procedure_in_force")):
        return no_rows(YEAR_COLUMNS)
    return pa.Table.from_pandas(years_in_use(row(dbt.ref("procedure_in_force"))), preserve_index=False)
