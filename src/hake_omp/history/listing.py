"""The runs, and the steps between two of them, as tables for the terminal."""

import textwrap

import pandas as pd

from hake_omp.history.adoptions import adoptions, are_all_simulated, in_force
from hake_omp.history.runs import kept_runs
from hake_omp.results.output_folder import Output
from hake_omp.wording import tonnes

_COLUMNS = [
    *("run_id", "tac_year", "procedure", "tac_t", "is_demo", "is_adopted"),
    *("run", "adopted_tac_t", "adopted_by", "reference", "is_sealed", "is_archived"),
]
_DETAIL_WIDTH = 76


def run_table(output: Output) -> pd.DataFrame:
    """One row for each run. The columns on adoption are filled only for an adoption that is in force."""
    runs = kept_runs(output)
    adopted = {one.run_id: one for one in in_force(output, are_all_simulated(runs)).values()}
    rows = []
    for run in runs:
        with run.reading():
            row = {"run_id": run.run_id, "run": run.number, "procedure": run.manifest["settings"]["procedure"]}
        row |= {"tac_year": run.tac_year, "tac_t": run.recommendation.get("tac_t"), "is_demo": run.is_demo}
        row |= {"is_sealed": run.is_sealed, "is_archived": run.manifest.get("is_archived", False)}
        if adoption := adopted.get(run.run_id):
            row |= {"adopted_tac_t": adoption.tac_t, "adopted_by": adoption.adopted_by, "reference": adoption.reference}
        rows.append(row | {"is_adopted": adoption is not None})
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"tac_year": "Int64"})


def run_lines(output: Output) -> list[str]:
    """The runs, and then every adoption."""
    table = run_table(output)
    if table.empty:
        return ["There are no runs yet."]
    width = max(len("Procedure"), *table.procedure.map(len))
    lines = [f"{'Run':>4}  {'Name':<26}  Year  {'Procedure':<{width}}  {'TAC':>10}"]
    for run in table.itertuples():
        marks = {"SIMULATED": run.is_demo, "ADOPTED": run.is_adopted, "unsealed": not run.is_sealed}
        marks["inputs not kept"] = not run.is_archived
        year, tac = ("", "no TAC") if pd.isna(run.tac_t) else (run.tac_year, tonnes(run.tac_t))
        notes = ", ".join(mark for mark, applies in marks.items() if applies)
        lines.append(
            f"{run.run:>4}  {run.run_id:<26}  {year:>4}  {run.procedure:<{width}}  {tac:>10}  {notes}".rstrip()
        )
    if decisions := adoptions(output):
        current = in_force(output, are_all_simulated(kept_runs(output))).values()
        lines += ["", "Adoptions"]
        lines += [
            f"  {one.adopted_at_utc[:10]}  {one.sentence}{'' if one in current else ' (No longer in force.)'}"
            for one in decisions
        ]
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
