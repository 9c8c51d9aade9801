"""The runs, and the steps between two of them, as tables for the terminal."""

import textwrap
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from hake_omp.lib.console import with_output
from hake_omp.lib.wording import tonnes
from hake_omp.runs.history.entries import number_of
from hake_omp.runs.history.faults import DamageError
from hake_omp.runs.history.in_force import are_all_simulated, in_force, in_force_by_year
from hake_omp.runs.history.ledger import ADOPTIONS, HISTORY, WHOLE, Ledger
from hake_omp.runs.history.runs import KeptRun

_RUN_COLUMNS = {
    **{"run_id": "str", "tac_year": "Int64", "procedure": "str", "tac_t": "float", "is_demo": "bool"},
    **{"is_adopted": "boolean", "run": "int", "adopted_tac_t": "float", "adopted_by": "str", "reference": "str"},
    **{"is_sealed": "bool", "is_archived": "boolean", "state": "str", "label": "str"},
}
_ADOPTION_COLUMNS = {
    **{"adoption_id": "str", "state": "str", "tac_year": "Int64", "run_id": "str", "recommended_t": "float"},
    **{"tac_t": "float", "adopted_at_utc": "str", "adopted_by": "str", "reference": "str", "is_in_force": "boolean"},
    "is_demo": "boolean",
}
_DETAIL_WIDTH = 76


def run_table(ledger: Ledger) -> pd.DataFrame:
    """One row for each run, even a lost one. What cannot be trusted, or is in doubt, is blank."""
    is_demo = are_all_simulated(ledger)
    adopted = {one.adoption.run_id: one.adoption for one in in_force_by_year(ledger, is_demo).values() if one.adoption}
    has_doubts = len(ledger.adoptions) < len(ledger.places(ADOPTIONS)) or ADOPTIONS in ledger.unreadable_folders
    runs, rows = {run.place: run for run in ledger.runs}, []
    for place in ledger.places(HISTORY):
        name = Path(place).name
        row = {"run_id": name, "run": number_of(name), "is_demo": name.endswith("_demo"), "state": ledger.state(place)}
        row |= _trusted_parts(runs[place]) if place in runs else {"is_sealed": False}
        year = row.get("tac_year")
        if adoption := adopted.get(name):
            row |= {"is_adopted": True, "tac_year": adoption.tac_year, "adopted_tac_t": adoption.tac_t}
            row |= {"adopted_by": adoption.adopted_by, "reference": adoption.reference}
        elif not (in_force(ledger, year, is_demo).doubt if isinstance(year, int) else has_doubts):
            row["is_adopted"] = False
        rows.append(row)
    return pd.DataFrame(rows, columns=list(_RUN_COLUMNS)).astype(_RUN_COLUMNS)


def _trusted_parts(run: KeptRun) -> dict[str, Any]:
    parts: dict[str, Any] = {"is_sealed": run.is_sealed and not run.damage}
    with suppress(DamageError), run.reading():
        parts |= {"procedure": run.manifest["settings"]["procedure"], "label": run.manifest["settings"]["label"]}
        parts["is_archived"] = run.manifest["is_archived"]
    with suppress(DamageError):
        parts |= {"tac_year": run.tac_year, "tac_t": run.recommendation.get("tac_t")}
    return parts


def adoption_table(ledger: Ledger) -> pd.DataFrame:
    """One row for each adoption, even a lost one. What cannot be trusted is blank."""
    found, trusted = in_force_by_year(ledger, are_all_simulated(ledger)), {one.place: one for one in ledger.adoptions}
    rows = []
    for place in ledger.places(ADOPTIONS):
        row = {"adoption_id": Path(place).name, "state": ledger.state(place), "tac_year": ledger.year_of(place)}
        if one := trusted.get(place):
            of_year = found[one.tac_year]
            row |= vars(one) | {"is_in_force": None if of_year.doubt else of_year.adoption is one}
        rows.append(row)
    return pd.DataFrame(rows, columns=list(_ADOPTION_COLUMNS)).astype(_ADOPTION_COLUMNS)


def history_cautions(ledger: Ledger) -> list[str]:
    """What a reader of these two tables must be told."""
    faults = ledger.new_faults
    doubts = (one.doubt for one in in_force_by_year(ledger, are_all_simulated(ledger)).values())
    verify = with_output("`hake-omp verify`", ledger.output.root)
    lines = [f"CAUTION: {faults[0].text} {verify} lists every fault."] if faults else []
    return lines + [f"CAUTION: {doubt}" for doubt in doubts if doubt]


def run_lines(ledger: Ledger) -> list[str]:
    """The runs, and then every adoption and repair."""
    table = run_table(ledger).fillna({"procedure": "", "label": "", "is_adopted": False, "is_archived": True})
    if table.empty:
        return [] if ledger.unreadable_folders else ["There are no runs yet."]
    width = max(len("Procedure"), *table.procedure.map(len))
    lines = [f"{'Run':>4}  {'Name':<26}  Year  {'Procedure':<{width}}  {'TAC':>10}"]
    for run in table.itertuples():
        is_trusted = run.state in (WHOLE, "doubled")
        marks = {run.state.upper(): run.state != WHOLE, "SIMULATED": run.is_demo, "ADOPTED": run.is_adopted}
        marks |= {"unsealed": is_trusted and not run.is_sealed, "inputs not kept": not run.is_archived}
        marks[f'"{run.label}"'] = bool(run.label)
        year = "" if pd.isna(run.tac_year) else run.tac_year
        tac = tonnes(run.tac_t) if pd.notna(run.tac_t) else "no TAC" if is_trusted else "not known"
        notes = ", ".join(mark for mark, applies in marks.items() if applies)
        lines.append(
            f"{run.run:>4}  {run.run_id:<26}  {year:>4}  {run.procedure:<{width}}  {tac:>10}  {notes}".rstrip()
        )
    repairs = [f"  {one.repaired_at_utc[:10]}  {one.reason}" for one in ledger.repairs]
    for heading, own in (("Adoptions", _adoption_lines(ledger)), ("Repairs", repairs)):
        lines += ["", heading, *own] if own else []
    return lines


def _adoption_lines(ledger: Ledger) -> list[str]:
    trusted, lines = {one.adoption_id: one for one in ledger.adoptions}, []
    for row in adoption_table(ledger).itertuples():
        if one := trusted.get(row.adoption_id):
            mark = " (IN DOUBT.)" if pd.isna(row.is_in_force) else "" if row.is_in_force else " (No longer in force.)"
            is_ambiguous = len(ledger.twins(f"{HISTORY}/{one.run_id}")) > 1
            lines.append(f"  {one.adopted_at_utc[:10]}  {one.sentence}{f' That is {one.run_id}.' * is_ambiguous}{mark}")
        else:
            lines.append(f"  {ADOPTIONS}/{row.adoption_id} is {row.state}.")
    return lines


def step_lines(steps: pd.DataFrame) -> list[str]:
    """The rows of a comparison, and their sum."""

    def line(cause: str, change: float, unconstrained: float, detail: str) -> str:
        before = "unknown" if pd.isna(unconstrained) else tonnes(unconstrained, signed=True)
        start = f"{cause:<13}{tonnes(change, signed=True):>11}{before:>15}  "
        return start + f"\n{' ' * len(start)}".join(textwrap.wrap(detail, _DETAIL_WIDTH))

    rows = [line(*step) for step in steps[["cause", "change_t", "unconstrained_change_t", "detail"]].to_numpy()]
    total = line("Total", steps.change_t.sum(), steps.unconstrained_change_t.sum(skipna=False), "")
    return [f"{'Cause':<13}{'Change':>11}{'Before limits':>15}  Detail", *rows, total.rstrip()]
