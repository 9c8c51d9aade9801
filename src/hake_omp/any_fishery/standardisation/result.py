"""The result of a standardisation, and the sentences that the terminal and the report make of it."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from hake_omp.any_fishery.standardisation.index_table import CONTRADICTION
from hake_omp.any_fishery.standardisation.model_file import ModelFile
from hake_omp.any_fishery.standardisation.trend_words import last_value_words, trend_words
from hake_omp.any_fishery.verdicts import Verdict
from hake_omp.lib.errors import listing
from hake_omp.review.checks.left_out import left_out_lines

IN_TABLES = ("fit_check", "empty_years", "flagged_years")


@dataclass(frozen=True)
class Standardisation:
    """`tables` holds every result by name, as docs/other_fisheries/standardise.md lists them.

    `verdict` has the warnings, and the findings that were accepted. `kept_files` says which edited files were kept.
    """

    model: ModelFile
    tables: dict[str, pd.DataFrame]
    verdict: Verdict
    is_simulated: bool
    kept_files: Sequence[str] = ()

    @property
    def index(self) -> pd.DataFrame:
        """The index by year, with its intervals and the nominal CPUE."""
        return self.tables["index"]

    @property
    def rows_left_out(self) -> int:
        """The number of rows in `excluded_rows`, which can give one several reasons."""
        return len(self.tables["excluded_rows"].drop_duplicates(["source_file", "source_line"]))

    @property
    def finding(self) -> str:
        """What the index shows, in a sentence or two."""
        if contradicted := self.index.year[self.index.flag == CONTRADICTION].tolist():
            return f"Do not use this index: it contradicts the catches of {listing(contradicted)}."
        series = self.index.set_index("year").cpue
        return f"The standardised CPUE {trend_words(series)}. {last_value_words(series)}".strip()

    @property
    def warnings(self) -> list[str]:
        """All that needs attention, each with its name."""
        return self.verdict.warnings

    @property
    def notices(self) -> list[str]:
        """The warnings, without those that the tables fit_checks and index also hold."""
        return [str(doubt) for doubt in self.verdict.warned if doubt.check_name not in IN_TABLES]

    @property
    def row_counts(self) -> str:
        """How many rows were read, and where they went."""
        left_out = self.tables["left_out"]
        fitted, counts = self.tables["statistics"].observations.item(), left_out.rows[left_out.kind == "rows"]
        if counts.isna().any():
            return f"{fitted:,} rows are in the fit."
        removed = counts.sum()
        if not removed:
            return f"All {fitted:,} rows are in the fit."
        return f"Rows read: {fitted + removed:,}. In the fit: {fitted:,}. Left out: {removed:,}."

    @property
    def omissions(self) -> list[str]:
        """The table left_out in a few lines."""
        return left_out_lines(self.tables["left_out"])
