"""The procedures to try: which of them can start, and those that are tuned to a target."""

import json

import pandas as pd

from hake_omp.calculation.tac.procedure import NoTacError, Procedure, procedure_from_row
from hake_omp.extras.trials import tuning
from hake_omp.extras.trials.closed_loop import Record, project
from hake_omp.extras.trials.futures import Futures
from hake_omp.extras.trials.rule_words import rule_in_words
from hake_omp.extras.trials.trial import Trial
from hake_omp.lib.dbt_files.bundle import Tables, records
from hake_omp.lib.errors import UserError, did_you_mean


def candidate_set(
    futures: Futures | None, trial: Trial, given: pd.DataFrame, targets: pd.DataFrame, history: pd.DataFrame
) -> Tables:
    """`candidates` has the given ones and a tuned one for each target.

    A target that is out of reach is in `missed`, and one that makes no sense is in `problems`.
    """
    if futures is None:
        return {}

    def run(procedure: Procedure) -> dict[str, Record]:
        return project(futures, procedure, history, trial)

    rows, problems, missed = {}, [], []
    for one in given.to_dict("records"):
        described = json.loads(one["described"]) | {"schedule_year": futures.rules["schedule_year"]}
        rows[one["candidate"]] = (
            one | dict.fromkeys([*tuning.COLUMNS, "failure"]) | {"described": json.dumps(described)}
        )
        try:
            run(procedure_from_row(described))
        except NoTacError as error:
            rows[one["candidate"]]["failure"] = f"It gives no first TAC. {error}"
        except UserError as error:
            rows[one["candidate"]]["failure"] = str(error)
    for target in records(targets):
        name = target["candidate"]
        try:
            if name not in set(given.candidate):
                raise UserError(f"there is no candidate {name}.{did_you_mean(name, given.candidate)}")
            if f"{name}_tuned" in rows:
                raise UserError(f"there is already a candidate {name}_tuned.")
            rows[f"{name}_tuned"] = tuning.tune(rows[name], target, run, futures.rules)
        except tuning.OutOfReachError as error:
            missed.append(
                {"candidate": name, "message": f"{target['source_file']}, line {target['source_line']}: {error}"}
            )
        except UserError as error:
            problems.append(f"{target['source_file']}, line {target['source_line']}: {error}")
    first = futures.rules["tac_year"]
    years = range(first, first + futures.rules["projection_years"])
    for row in rows.values():
        row["rule_in_words"] = rule_in_words(procedure_from_row(json.loads(row["described"])), years)
    return {
        "candidates": pd.DataFrame(rows.values()),
        "problems": pd.DataFrame({"problem": problems}),
        "missed": pd.DataFrame(missed),
    }
