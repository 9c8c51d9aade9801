"""Input tables for a user to start from."""

from pathlib import Path

import pandas as pd

from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.reader.schema import input_tables


def write_templates(folder: Path, project: Path) -> None:
    """A header-only CSV file for each table that a user can supply."""
    for table in input_tables(project):
        if table.name != "simulated_truth":
            header = ",".join(column.name for column in table.columns)
            (folder / f"{table.name}.csv").write_text(header + "\n", encoding="utf-8")


def write_published(folder: Path, project: Path) -> str:
    """The inputs of the published case that goes through to a TAC. Returns its procedure."""
    case = read_seed("replay_cases", project).dropna(subset="previous_tac_t").iloc[0]
    for table, seed, paper in (
        ("cpue_indices", "published_cpue", case.cpue_paper),
        ("survey_indices", "published_surveys", case.survey_paper),
    ):
        rows = read_seed(seed, project)
        rows[rows.paper == paper].drop(columns="paper").to_csv(folder / f"{table}.csv", index=False)
    # Only the ratio of the catches is used, and only that is known: they are given as shares of 1,000.
    paradoxus = round(1000 * case.paradoxus_share)
    history = {
        "year": [case.tac_year - 2, case.tac_year - 1],
        "tac_t": [None, case.previous_tac_t],
        "paradoxus_t": [paradoxus, None],
        "capensis_t": [1000 - paradoxus, None],
        "note": ["shares of 1000 and not tonnes: only their ratio is used", "implied by the published result"],
    }
    pd.DataFrame(history).to_csv(folder / "catch_history.csv", index=False, float_format="%g")
    return str(case.procedure)
