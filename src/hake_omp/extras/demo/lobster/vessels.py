"""Characteristics of the simulated hake trawlers. They are drawn at random, and have no effect on the catches."""

from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from hake_omp.lib.sql import file_literal


def vessel_characteristics(rng: np.random.Generator, drags: Path) -> pd.DataFrame:
    """As in the thesis, about one vessel in eight has no length on record, and a few have nozzles fitted."""
    with duckdb.connect() as con:
        query = (
            "select vessel_code, min(drag_date) as first, "
            f"max(drag_date) as last from {file_literal(drags)} group by 1 order by 1"
        )
        fleet = con.sql(query).df()
    count = len(fleet)
    fitted = fleet["first"] + (fleet["last"] - fleet["first"]) * rng.random(count)
    return fleet[["vessel_code"]].assign(
        length_m=np.where(rng.random(count) < 0.12, np.nan, rng.uniform(25, 90, count).round(1)),
        propeller=rng.choice(["fixed", "variable"], count),
        nozzle_date=fitted.dt.date.where(rng.random(count) < 0.25),
    )
