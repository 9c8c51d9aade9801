"""How many drags and vessel-days are left after each step. No two counts differ by the rows of too few vessels."""

from collections.abc import Mapping

import pandas as pd

from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.wording import spaced
from hake_omp.report.disclosure import MIN_VESSELS
from hake_omp.report.disclosure.facts import POOLED, USED, Facts, vessels_of

WITHHELD = "withheld"
# In order, the rows that come to each step, and the reasons (or kinds of reason) for which that step excludes them.
_DRAGS = {
    "drags": ["rejected_row", "excluded_by_decision"],
    "drags_in_force": ["landing"],
    "drags_of_landings": ["drag"],
    "sized_drags": ["no_size_donors"],
    "surviving_drags": ["day", USED],
}
_DAYS = {
    "days": ["day"],
    "screened_days": ["hake_cpue_outlier", "bycatch_cpue_outlier"],
    "ordinary_days": ["sparse_cell"],
    "used_days": [USED],
}


def logbook_counts(facts: Facts) -> dict[str, str]:
    """Each count as text: a number, a range, or WITHHELD."""
    return _drags_left(facts) | _days_left(facts)


def _drags_left(facts: Facts) -> dict[str, str]:
    """They add nothing to the funnel. Where its pooled rules lie on both sides of a count, that count is a range."""
    cells = facts.drags_by_rule
    if len(cells) and vessels_of(cells) < MIN_VESSELS:
        return dict.fromkeys(_DRAGS, WITHHELD)
    steps, is_pooled, counts = _steps_of(cells, _DRAGS), cells.rule == POOLED, {}
    for step, name in enumerate(_DRAGS):
        is_left = steps >= step
        ends = [is_left & ~is_pooled, is_left | is_pooled] if is_left[is_pooled].nunique() > 1 else [is_left]
        counts[name] = " to ".join(spaced(cells.drags[end].sum()) for end in ends)
    return counts


def _days_left(facts: Facts) -> dict[str, str]:
    """A count is shown if, on each side of it, the nearest step that excludes any days does so for enough vessels.

    Days that other tables give do not help to hide the rest: the used days, and a sparse cell of enough vessels.
    """
    if facts.withheld_years:
        return dict.fromkeys(_DAYS, WITHHELD)
    cells = facts.con.sql(f"""
        select coalesce(exclusion_reasons[1], '{USED}') as reason, count(*) as days,
            list(distinct vessel_code) as vessels,
            is_used or (reason = 'sparse_cell' and count(distinct vessel_code) >= {MIN_VESSELS}) as is_given
        from vessel_days group by reason, is_used, year, depth_band, area
    """).df()
    steps, counts = _steps_of(cells, _DAYS), {}
    vessels = {step: vessels_of(own) for step, own in cells[~cells.is_given].groupby(steps)}
    for step, name in enumerate(_DAYS):
        before = [count for other, count in vessels.items() if other < step][-1:]
        after = [count for other, count in vessels.items() if other >= step][:1]
        is_shown = not after or min(before + after) >= MIN_VESSELS
        counts[name] = spaced(cells.days[steps >= step].sum()) if is_shown else WITHHELD
    return counts


def _steps_of(cells: pd.DataFrame, steps: Mapping[str, list[str]]) -> pd.Series:
    """The number of the step that excludes each row."""
    kinds = read_seed("exclusion_reasons").set_index("reason").applies_to
    numbers = {reason: number for number, reasons in enumerate(steps.values()) for reason in reasons}
    return cells.reason.map(lambda reason: numbers[reason if reason in numbers else kinds[reason]]).astype(int)
