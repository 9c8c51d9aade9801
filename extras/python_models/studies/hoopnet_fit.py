from typing import Any

from hake_omp.extras.studies.replay import fit_hoopnets
from hake_omp.lib import glm
from hake_omp.lib.dbt_files.bundle import bundle, frame, is_empty


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("hoopnet_cpue")):
        return bundle({})
    fit = fit_hoopnets(frame(dbt.ref("hoopnet_terms")), frame(dbt.ref("hoopnet_cpue")))
    return bundle({"index": glm.index(fit).with_intervals().rename(columns={"value": "cpue"})})
