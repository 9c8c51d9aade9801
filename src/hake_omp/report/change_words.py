"""The change from an earlier run's TAC, in words."""

import duckdb
import pandas as pd

from hake_omp.wording import and_list, tonnes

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


def run_name(run_id: str) -> str:
    """Such as `run 3`."""
    return f"run {int(run_id.partition('_')[0])}"


def main_cause(steps: pd.DataFrame) -> str:
    """From one comparison's rows of tac_change. A binding limit can hide a cause, so they are judged before it."""
    unseparated = "" if steps.is_separated.all() else and_list(steps.cause[~steps.is_separated].map(CAUSES))
    names = steps.cause.map(CAUSES).where(steps.is_separated, unseparated)
    by_cause = steps.groupby(names)[["change_t", "unconstrained_change_t"]].sum().round()
    is_known = steps.unconstrained_change_t.notna().all() and by_cause.unconstrained_change_t.any()
    effects = by_cause.unconstrained_change_t if is_known else by_cause.change_t
    caveat = f"The effects of {unseparated} cannot be separated." if unseparated else ""
    if not effects.any():
        return caveat
    name = str(effects.abs().idxmax())
    effect = tonnes(by_cause.change_t[name], signed=True)
    if abs(effects[name] - by_cause.change_t[name]) > _ROUNDING_T:
        effect = f"{tonnes(effects[name], signed=True)} before the limits, and {effect} after them"
    if name == unseparated:
        return f"{caveat} Together they are the main cause: {effect}."
    return f"{caveat} {'Counting them as one, the' if caveat else 'The'} main cause is {name}: {effect}.".strip()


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
    before = steps.unconstrained_change_t.fillna(steps.change_t)
    main = steps.loc[before.abs().idxmax()]
    if not before.any() or main.cause == "new_data":
        return None
    role = _role(main)
    since = f"since {role[0].lower()}{role[1:]}"
    if not main.is_separated:
        return f"More than the data has changed {since}. {main_cause(steps)}"
    cause = "A revision of the data" if main.cause == "revised_data" else f"A change in {CAUSES[main.cause]}"
    if abs(main.change_t) <= _ROUNDING_T < abs(before[main.name]):
        return f"{cause} {since} counts only before the limits: {tonnes(before[main.name], signed=True)}."
    direction = "higher" if main.change_t > 0 else "lower"
    return f"{cause} {since} makes this TAC {tonnes(abs(main.change_t))} {direction} than it would have been."


def _role(step: pd.Series) -> str:
    name, year = run_name(str(step["against_run_id"])), step["against_tac_year"]
    if step["is_last_year"]:
        return f"The {'adopted' if step['is_adopted'] else 'last'} run for {year} ({name})"
    return f"The previous run ({name}, for {year})"
