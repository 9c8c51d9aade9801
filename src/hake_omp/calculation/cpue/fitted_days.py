"""The procedure's own fit, day by day."""

import pandas as pd
import pyarrow as pa

from hake_omp.calculation.cpue.models import HakeModel
from hake_omp.calculation.tac.names import SPECIES

_KEY = {"vessel_code": pa.int32(), "drag_date": pa.date32()}
_SCHEMA = pa.schema(_KEY | {f"{one}_{part}": pa.float64() for one in SPECIES for part in ("fitted", "residual")})
NO_FITTED_DAYS = _SCHEMA.empty_table()


def fitted_days(hake: HakeModel, days: pd.DataFrame) -> pa.Table:
    """A fitted value and its residual add up to ln(CPUE + δ)."""
    columns = {name: days[name] for name in _KEY}
    for species, fit in hake.fit(days).items():
        columns |= {f"{species}_fitted": fit.y - fit.residuals, f"{species}_residual": fit.residuals}
    return pa.table(columns).cast(_SCHEMA)
