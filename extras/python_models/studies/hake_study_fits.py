from typing import Any

from hake_omp.extras.studies.study_batch import run_studies
from hake_omp.extras.studies.study_seeds import StudySeeds
from hake_omp.lib.dbt_files.bundle import bundle, frame, is_empty, row


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("run_settings")):
        return bundle({})
    seeds = StudySeeds(
        frame(dbt.ref("study_catalogue")),
        frame(dbt.ref("study_terms")),
        frame(dbt.ref("borrowed_cells")),
        frame(dbt.ref("bycatch_runs")),
        frame(dbt.ref("delta_fractions")),
        frame(dbt.ref("error_models")),
        frame(dbt.ref("iteration_limits")),
        frame(dbt.ref("study_variants")),
        frame(dbt.ref("forced_runs")),
    )
    rows, strata, settings = dbt.ref("hake_study_rows"), dbt.ref("hake_strata"), row(dbt.ref("run_settings"))
    return bundle(run_studies(seeds, rows, strata, settings, dbt.ref("variant_strata")))
