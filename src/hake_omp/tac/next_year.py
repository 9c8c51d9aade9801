"""Next year's TAC for a range of next year's index values. It is arithmetic, not a forecast."""

import numpy as np
import pandas as pd

from hake_omp.tac.case import Case
from hake_omp.tac.measures import Floats, Observations, measure
from hake_omp.tac.procedure import NoTacError
from hake_omp.tac.rule import Baseline, baseline, calculate

VARIED = {"cpue": ("cpue",), "surveys": ("survey",), "both": ("cpue", "survey")}
RATIOS = np.arange(25, 201, 5) / 100
_HALVINGS = 24
COLUMNS = ["varied", "ratio", "tac_year", "unconstrained_t", "tac_t", "binding_limit", "is_corner"]


def next_year(case: Case) -> pd.DataFrame:
    """Each series' next value is its latest times a ratio, or times 1 if its kind is not varied.

    A corner is a ratio at which a limit starts to bind. A ratio that gives no TAC has no row.
    """
    try:
        return pd.concat(_curve(case, name, sources) for name, sources in VARIED.items()).dropna(subset="tac_t")
    except NoTacError:
        return pd.DataFrame(columns=COLUMNS)


def _curve(case: Case, name: str, sources: tuple[str, ...]) -> pd.DataFrame:
    last_year = _baseline(case)

    def calculated(ratios: Floats) -> dict[str, np.ndarray]:
        measures = measure(case.procedure, case.tac_year + 1, _with_next_values(case, sources, ratios))
        total = calculate(case.procedure, case.tac_year + 1, measures, last_year).total
        return {column: np.broadcast_to(total[column], len(ratios)) for column in COLUMNS[3:6]}

    def totals(ratios: Floats) -> pd.DataFrame:
        return pd.DataFrame({"varied": name, "ratio": ratios, "tac_year": case.tac_year + 1} | calculated(ratios))

    curve = totals(RATIOS).assign(is_corner=False)
    limits = curve.binding_limit.to_numpy()
    has_tac = curve.tac_t.notna().to_numpy()
    before = np.flatnonzero((limits[1:] != limits[:-1]) & has_tac[1:] & has_tac[:-1])
    if not len(before):
        return curve
    # One step can hold two corners, so each is approached from the side on which its limit binds.
    inside, outside = np.concatenate([before, before + 1]), np.concatenate([before + 1, before])
    binds = limits[inside] != "none"
    bound, free, limit = RATIOS[inside[binds]], RATIOS[outside[binds]], limits[inside[binds]]
    for _ in range(_HALVINGS):
        middle = (bound + free) / 2
        holds = calculated(middle)["binding_limit"] == limit
        bound, free = np.where(holds, middle, bound), np.where(holds, free, middle)
    return pd.concat([curve, totals(bound).assign(is_corner=True)]).sort_values("ratio", kind="stable")


def _baseline(case: Case) -> Baseline:
    """This year's TAC, and next year's shares of the catch if they are known already; otherwise this year's."""
    tac = case.calculate().total["tac_t"].item()
    history = pd.concat(
        [case.history[case.history.year != case.tac_year], pd.DataFrame({"year": [case.tac_year], "tac_t": tac})]
    )
    later = baseline(case.procedure, case.tac_year + 1, history)
    return later if later.shares else Baseline(tac, baseline(case.procedure, case.tac_year, case.history).shares)


def _with_next_values(case: Case, sources: tuple[str, ...], ratios: Floats) -> Observations:
    values = {}
    for rule in case.procedure.series:
        last = case.tac_year - rule.lag_years
        known = {year: value for year, value in case.observations.values.get(rule.key, {}).items() if year <= last}
        values[rule.key] = {year: np.repeat(value, len(ratios)) for year, value in known.items()}
        if known:
            values[rule.key][last + 1] = values[rule.key][max(known)] * (ratios if rule.source in sources else 1)
    return Observations(values)
