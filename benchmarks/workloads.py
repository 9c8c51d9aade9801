"""The work that is timed in a process of its own, so that its memory is its own. It prints its seconds."""

import json
import sys
import time
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from hake_omp.calculation.tac.procedure import procedure_from_row
from hake_omp.extras.trials.closed_loop import project
from hake_omp.extras.trials.drawing import draw_futures
from hake_omp.extras.trials.futures import read_futures
from hake_omp.extras.trials.operating_models import OperatingModels
from hake_omp.extras.trials.trial import REFERENCE_SET, Trial
from hake_omp.lib import glm
from hake_omp.lib.dbt_files.bundle import frame, unbundle
from hake_omp.lib.glm.families import fit_family

POWER, YEARS, VESSELS, AREAS = 1.5, 30, 400, 72
"""The Tweedie's power, and the levels that give its model 500 columns."""


def _shots(rows: int) -> pd.DataFrame:
    """Compound Poisson-gamma catches, which are Tweedie of power 1.5."""
    rng = np.random.default_rng(0)
    sizes = {"year": YEARS, "vessel": VESSELS, "area": AREAS}
    data = pd.DataFrame({name: rng.integers(0, size, rows) for name, size in sizes.items()})
    means = np.exp(sum(rng.normal(0, 0.3, size)[data[name]] for name, size in sizes.items()))
    return data.assign(effort=1.0, rate=rng.gamma(rng.poisson(np.sqrt(means)), np.sqrt(means)))


def tweedie(rows: str, power: str = "") -> float:
    """The fit and its index. The power is estimated unless it is given."""
    data, start = _shots(int(rows)), time.perf_counter()
    model = glm.Model(("rate",), "year", ("year", "vessel", "area"), standard={"vessel": "median", "area": "median"})
    fit_family(model, data, "tweedie", "rate", "effort", tweedie_power=float(power) if power else None)
    return time.perf_counter() - start


def statsmodels_tweedie(rows: str) -> float:
    """The same model, at the true power."""
    import statsmodels.api as sm

    data, start = _shots(int(rows)), time.perf_counter()
    family = sm.families.Tweedie(var_power=POWER)
    sm.GLM.from_formula("rate ~ C(year) + C(vessel) + C(area)", data, family=family).fit()
    return time.perf_counter() - start


def closed_loop(work_database: str, runs: str) -> float:
    """Draw the runs from a build's fits, and project them under its first candidate."""
    with duckdb.connect(Path(work_database), read_only=True) as con:
        start = time.perf_counter()
        tables = [con.table(name) for name in ("stock_at_age", "trial_catches", "trial_indices")]
        settings = con.sql(f"select * replace ({int(runs)} as trial_runs) from trial_settings")
        models = OperatingModels.from_refs(tables, settings)
        # Under its own name, the reference set would be drawn a second time, for the joint indicator's threshold.
        members = frame(con.sql(f"from trials.trial_models where trial = '{REFERENCE_SET}'")).assign(trial="timed")
        drawn = draw_futures(models, con.table("assessment_fit"), members)
        futures = read_futures(models, con.from_arrow(drawn), REFERENCE_SET)
        if futures is None:
            raise SystemExit("No operating model was fitted.")
        described = unbundle(con.table("candidate_set"), "candidates").described.iloc[0]
        project(futures, procedure_from_row(json.loads(described)), frame(con.table("stg_catch_history")), Trial())
        return time.perf_counter() - start


if __name__ == "__main__":
    print(globals()[sys.argv[1]](*sys.argv[2:]))
