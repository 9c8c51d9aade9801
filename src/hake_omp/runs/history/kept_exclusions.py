"""A run's exclusions. Its record has them with every vessel and company withheld, and the archive has them in full."""

from io import BytesIO

import pandas as pd

from hake_omp.calculation.past_tables import KEYS, OF_LOGBOOKS
from hake_omp.lib.dbt_files.bundle import records
from hake_omp.lib.errors import UserError
from hake_omp.runs.history.archive import kept_content
from hake_omp.runs.history.runs import KeptRun
from hake_omp.runs.results.exports import read_csv

EXCLUSIONS, WITHHELD = "exclusions", "withheld"


def public_exclusions(audit: pd.DataFrame) -> pd.DataFrame:
    """From the table exclusion_audit, with every cell as text. A row about vessels loses its codes and its words."""
    rows = audit[["decided_by", *KEYS]].astype("string")
    rows["decided_by"] = rows.decided_by.mask(rows[OF_LOGBOOKS].notna().any(axis=1))
    rows[OF_LOGBOOKS] = rows[OF_LOGBOOKS].mask(rows[OF_LOGBOOKS].notna(), WITHHELD)
    rows.insert(0, "reason", audit.public_reason)
    return rows


def for_the_record(rows: pd.DataFrame) -> pd.DataFrame:
    """No table of a record has a column for a code. The column `withheld` names the cells that a row filled."""
    named = [" ".join(name for name in OF_LOGBOOKS if row[name]) for row in records(rows)]
    return rows.drop(columns=OF_LOGBOOKS).assign(withheld=named)


def recorded_exclusions(run: KeptRun) -> pd.DataFrame:
    """The public exclusions, from the record."""
    rows = run.table(EXCLUSIONS, as_text=True)
    named = [cells.split() for cells in rows.withheld.fillna("")]
    return rows.assign(**{name: [WITHHELD if name in own else None for own in named] for name in OF_LOGBOOKS})


def full_exclusions(run: KeptRun) -> pd.DataFrame:
    """The same rows with their codes. It needs the archive only if the record withholds one."""
    rows = recorded_exclusions(run)[["reason", *KEYS]]
    if rows[OF_LOGBOOKS].isna().all(axis=None):
        return rows
    if in_full := kept_content(run, EXCLUSIONS):
        return read_csv(BytesIO(in_full), as_text=True)[KEYS].assign(reason=rows.reason)
    raise UserError(f"Run {run.number} has no archive, so the vessels that it excluded are not known.")


def could_match(rows: pd.DataFrame, what: str) -> pd.DataFrame:
    """The rows whose filled cells allow them to match `drags` or `hauls`, or to change the `cpue` or a `survey`."""
    filled, series = rows[KEYS].notna(), rows.series.astype("string").fillna("")
    of_surveys = filled.survey_id | filled.haul_id | series.str.endswith("survey")
    of_logbooks = filled[OF_LOGBOOKS].any(axis=1) | series.str.endswith("cpue")
    is_of_drags = ~(of_surveys | filled.series | filled.species)
    return rows[{"drags": is_of_drags, "hauls": filled.haul_id, "cpue": ~of_surveys, "survey": ~of_logbooks}[what]]
