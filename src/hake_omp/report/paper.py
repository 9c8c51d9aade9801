"""The working group's paper: parts of the annual report, as a Word document."""

from pathlib import Path

import duckdb

from hake_omp.report import charts
from hake_omp.report.annual import common_parts
from hake_omp.report.numbering import numbered
from hake_omp.report.page import render
from hake_omp.report.word_file import word_file


def paper_document(con: duckdb.DuckDBPyConnection, digest: str, adoption: str, trials: Path | None) -> bytes:
    """The arguments are those of `write_report`. The run must have a TAC."""
    with charts.style("png"):
        parts = common_parts(con, digest, adoption, trials)
    return word_file(numbered(render("paper.html", **parts)))
