from typing import Any

from hake_omp.extras.studies.simulations import Simulations
from hake_omp.lib.dbt_files.bundle import bundle, frame, is_empty


def model(dbt: Any, session: Any) -> Any:
    if is_empty(dbt.ref("simulation_designs")):
        return bundle({})
    simulations = Simulations(
        frame(dbt.ref("simulation_designs")),
        frame(dbt.ref("simulation_cases")),
        frame(dbt.ref("simulation_rhos")),
        frame(dbt.ref("study_terms")),
        frame(dbt.ref("iteration_limits")),
    )
    return bundle(simulations.run(frame(dbt.ref("bycatch_frequencies"))))
