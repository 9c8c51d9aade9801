"""The change from an earlier run's TAC, in words."""

from dataclasses import dataclass

import duckdb
import pandas as pd

from hake_omp.lib.wording import and_list, tonnes

# Each step's TAC is rounded to a tonne.
_ROUNDING_T = 2
CAUSES = {
    "software": "the software",
    "revised_data": "revised data",
    "new_data": "new data",
    "exclusions": "the exclusions",
    "settings": "the settings",
    "procedure": "the procedure",
}
_DECISIONS = frozenset({"exclusions", "settings", "procedure"})


def run_name(run_id: str) -> str:
    """Such as `run 3`."""
    return f"run {int(run_id.partition('_')[0])}"


@dataclass(frozen=True)
class _Effect:
    """Of one cause, or of several that cannot be separated. `before_t` is before the limits, if that is known."""

    causes: list[str]
    change_t: float
    before_t: float
    is_separated: bool


def _largest_effect(steps: pd.DataFrame) -> _Effect | None:
    """Each is judged before or after the limits, whichever is larger: a limit can hide a cause, or be the cause."""
    groups = steps.groupby(steps.cause.where(steps.is_separated, "unseparated"), sort=False)
    after = groups.change_t.sum().round()
    before = groups.unconstrained_change_t.sum().round() if steps.unconstrained_change_t.notna().all() else after
    before = before.where((before - after).abs() > _ROUNDING_T, after)
    sizes = pd.concat([before, after], axis=1).abs().max(axis=1)
    if not sizes.any():
        return None
    name = str(sizes.idxmax())
    own = groups.get_group(name)
    return _Effect(list(own.cause), after[name], before[name], bool(own.is_separated.all()))


def main_cause(steps: pd.DataFrame) -> str:
    """From one comparison's rows of tac_change."""
    unseparated = steps.cause[~steps.is_separated].map(CAUSES)
    caveat = f"The effects of {and_list(unseparated)} cannot be separated." if len(unseparated) else ""
    if not (main := _largest_effect(steps)):
        return caveat
    effect = tonnes(main.change_t, signed=True)
    if main.before_t not in (0, main.change_t):
        effect = f"{tonnes(main.before_t, signed=True)} before the limits, and {effect} after them"
    if not main.is_separated:
        return f"{caveat} Together they are the main cause: {effect}."
    opening = f"{caveat} Counting them as one, the" if caveat else "The"
    return f"{opening} main cause is {CAUSES[main.causes[0]]}: {effect}."


def change_sentence(old_name: str, old_t: float, new_name: str, steps: pd.DataFrame) -> str:
    """The old TAC, the new one and the main cause."""
    change = steps.change_t.sum()
    if change:
        text = f"{old_name} gave {tonnes(old_t)}. {new_name} gives {tonnes(old_t + change)}, a change of "
        text += f"{tonnes(change, signed=True)}."
    else:
        text = f"{old_name} gave the same TAC, {tonnes(old_t)}."
    return f"{text[0].upper()}{text[1:]} {main_cause(steps)}".strip()


def comparisons(con: duckdb.DuckDBPyConnection) -> list[tuple[str, pd.DataFrame]]:
    """For each run that the build compared itself with, a summary and its rows. Last year's run comes first."""
    table = con.sql("from tac_change order by not is_last_year, against_run_id, position").df()
    return [
        (change_sentence(_role(steps.iloc[0]), steps.against_tac_t.iloc[0], "This run", steps), steps)
        for _, steps in table.groupby("against_run_id", sort=False)
    ]


def effect_of_decision(steps: pd.DataFrame) -> str | None:
    """What the main cause does to this TAC, unless that cause is new data. From one comparison's rows of tac_change."""
    main = _largest_effect(steps)
    if not main or ("new_data" in main.causes and _DECISIONS.isdisjoint(main.causes)):
        return None
    role = _role(steps.iloc[0])
    since = f"since {role[0].lower()}{role[1:]}"
    if not main.is_separated:
        return f"More than the data has changed {since}. {main_cause(steps)}"
    cause = "A revision of the data" if main.causes == ["revised_data"] else f"A change in {CAUSES[main.causes[0]]}"
    if abs(main.change_t) <= _ROUNDING_T < abs(main.before_t):
        return f"{cause} {since} counts only before the limits: {tonnes(main.before_t, signed=True)}."
    direction = "higher" if main.change_t > 0 else "lower"
    return f"{cause} {since} makes this TAC {tonnes(abs(main.change_t))} {direction} than it would have been."


def _role(step: pd.Series) -> str:
    name, year = run_name(str(step["against_run_id"])), step["against_tac_year"]
    if step["is_last_year"]:
        return f"The {'adopted' if step['is_adopted'] else 'last'} run for {year} ({name})"
    return f"The previous run ({name}, for {year})"
