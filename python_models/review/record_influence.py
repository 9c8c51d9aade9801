from typing import Any

from hake_omp.calculation.cpue.days import days_to_fit
from hake_omp.calculation.cpue.models import HakeModel
from hake_omp.calculation.tac.case import Case
from hake_omp.lib.dbt_files.bundle import bundle, frame
from hake_omp.review.cpue.deletions import logbook_deletions, suspect_parts
from hake_omp.review.tac.influence import influence_tables


def model(dbt: Any, session: Any) -> Any:
    if frame(dbt.ref("tac_by_species")).empty:
        return bundle({})
    case = Case.from_refs(dbt.ref("procedure_in_force"), dbt.ref("tac_observations"), dbt.ref("stg_catch_history"))
    hake = HakeModel.from_refs(
        dbt.ref("glm_terms"), dbt.ref("index_strata"), dbt.ref("rules_in_force"), dbt.ref("run_settings")
    )
    parts = suspect_parts(dbt.ref("raised_by_inputs"))
    logbooks = logbook_deletions(hake, days_to_fit(dbt.ref("glm_days")), case, parts)
    return bundle(
        influence_tables(case, frame(dbt.ref("haul_deletions")), logbooks, frame(dbt.ref("hake_series")), parts)
    )
