"""The published calculations, repeated with the code that sets the TAC."""

from collections.abc import Callable

import pandas as pd

from hake_omp.calculation.tac.measures import Observations, measure
from hake_omp.calculation.tac.procedure import NoTacError, Procedure
from hake_omp.calculation.tac.rule import Baseline, calculate


def replay(cases: pd.DataFrame, observed: pd.DataFrame, procedure_named: Callable[[str], Procedure]) -> pd.DataFrame:
    """Each case's trends, levels and TAC, as rows of name and computed_value."""
    results: dict[str, float] = {}
    for case in cases.itertuples():
        procedure = procedure_named(case.procedure)
        observations = Observations.from_table(observed[observed.case_name == case.case_name])
        try:
            measures = measure(procedure, case.tac_year, observations)
            found = {f"{species}_trend": trend for species, trend in measures.trend.items()}
            found |= {f"{species}_level": level for species, level in measures.level.items()}
            if pd.notna(case.previous_tac_t):
                shares = {"paradoxus": case.paradoxus_share, "capensis": 1 - case.paradoxus_share}
                total = calculate(procedure, case.tac_year, measures, Baseline(case.previous_tac_t, shares)).total
                found |= {name: total[name] for name in ("unconstrained_t", "tac_t")}
        except NoTacError:
            # The case's results are then null in published_replay, which fails its test.
            continue
        results |= {f"{case.case_name}_{name}": value.item() for name, value in found.items()}
    return pd.DataFrame({"name": list(results), "computed_value": list(results.values())})
