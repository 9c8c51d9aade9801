"""What each acceptance covered in a kept run."""

from collections.abc import Iterator
from io import BytesIO
from typing import NamedTuple

import pandas as pd

from hake_omp.runs.history.archive import FINDINGS, kept_content
from hake_omp.runs.history.runs import KeptRun
from hake_omp.runs.results.exports import read_csv


class Covered(NamedTuple):
    """A row of raw.earlier_acceptances: the name that was given, and one finding that it covered."""

    name: str
    run_number: int
    finding_key: str
    years: list[str] | None
    observed: float | None
    message: str


def acceptances_of(run: KeptRun) -> Iterator[Covered]:
    """Those that name a vessel are only in the archive."""
    findings = run.table("accepted_findings", as_text=True)
    if findings.finding_key.isna().any() and (in_full := kept_content(run, FINDINGS)):
        findings = read_csv(BytesIO(in_full), as_text=True).query("status == 'accepted'")
    for one in findings.dropna(subset="finding_key").itertuples():
        years = None if pd.isna(one.years) else one.years.split("; ")
        observed = None if pd.isna(one.observed) else float(one.observed)
        for name in one.acceptance_names.split("; "):
            yield Covered(name, run.number, one.finding_key, years, observed, one.message)
