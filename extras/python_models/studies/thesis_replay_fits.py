from typing import Any

from hake_omp.extras.studies.replay import fit_hoopnets, printed_index, replay
from hake_omp.lib.dbt_files.bundle import frame, is_empty, no_rows, row


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("thesis_printout")):
        return no_rows({"name": "str", "computed_value": "float"})
    coefficients, areas = frame(dbt.ref("thesis_coefficients")), frame(dbt.ref("thesis_areas"))
    index = printed_index(coefficients, areas, row(dbt.ref("thesis_printout")))
    hoopnets = fit_hoopnets(frame(dbt.ref("hoopnet_terms")), frame(dbt.ref("hoopnet_cpue")))
    return replay(index, hoopnets, frame(dbt.ref("historic_cpue")))
