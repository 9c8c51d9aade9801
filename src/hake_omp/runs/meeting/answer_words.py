"""A what-if's answer, for the terminal."""

import io

import pandas as pd

from hake_omp.calculation.tac.limits import LIMITS
from hake_omp.lib.wording import tonnes
from hake_omp.runs.history.entries import number_of
from hake_omp.runs.meeting.what_if import WhatIf
from hake_omp.runs.results.exports import write_csv

_SERIES_SHOWN = 4
# A smaller change in a slope or a level does not show in what is printed.
_LEAST_MOVE = 5e-5


def answer_lines(answer: WhatIf) -> list[str]:
    """Both TACs, the series that moved most, and the rows for exclusions."""
    name, (old, new) = f"Run {number_of(answer.run_id)}", (one.total.iloc[0] for one in (answer.run, answer.what_if))
    lines = [f"{name} gave the TAC for {old.tac_year}, under {old.procedure}. What if:"]
    lines += [
        f"  {change}{' (NOT APPLIED)' * (change in answer.not_applied)}"
        for change in answer.changes or ["nothing changed"]
    ]
    lines += ["", f"{'':<10}{'Before limits':>15}{'TAC':>12}"]
    for label, total in ((name, old), ("What if", new)):
        lines.append(_line(label, total.unconstrained_t, total.tac_t) + f"   {LIMITS[total.binding_limit]}")
    before_limits = pd.Series([old.unconstrained_t, new.unconstrained_t], dtype=float).diff()[1]
    lines += [_line("Change", before_limits, new.tac_t - old.tac_t, signed=True), "", *_moved(answer)]
    if new.review_required:
        lines += ["", f"It calls for a review: {new.review_reasons}."]
    lines += ["", "This is not a run, and nothing was kept."]
    if len(answer.exclusions):
        write_csv(answer.exclusions, rows := io.StringIO())
        lines += [
            "To make it a decision, put these rows in exclusions.csv, and build:",
            "",
            *rows.getvalue().splitlines(),
        ]
    return lines


def _line(label: str, unconstrained_t: float | None, tac_t: float, signed: bool = False) -> str:
    before = "unknown" if unconstrained_t is None or pd.isna(unconstrained_t) else tonnes(unconstrained_t, signed)
    return f"{label:<10}{before:>15}{tonnes(tac_t, signed):>12}"


def _moved(answer: WhatIf) -> list[str]:
    """Only the series that both procedures use can be compared."""
    old, new = (
        one.series.reindex(columns=["species", "series", "slope", "level"])
        .set_index(["species", "series"])
        .astype(float)
        for one in (answer.run, answer.what_if)
    )
    old, new = old.align(new, join="inner")
    moves = (new - old).abs().mask(old.isna() != new.isna(), float("inf")).fillna(0)
    lines = []
    for key in (
        moves[moves.max(axis=1) > _LEAST_MOVE].sort_values(["slope", "level"], ascending=False).index[:_SERIES_SHOWN]
    ):
        parts = [
            f"{name} {_shown(old[name][key], form)} to {_shown(new[name][key], form)}"
            for name, form in (("slope", "+.2%"), ("level", ".4f"))
            if moves[name][key] > _LEAST_MOVE
        ]
        lines.append(f"  {' '.join(key):<26}{', '.join(parts)}")
    return ["The series that moved most:", *lines] if lines else ["No series that both calculations use has moved."]


def _shown(value: float, form: str) -> str:
    return "none" if pd.isna(value) else format(value, form)
