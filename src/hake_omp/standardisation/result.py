"""The result of a standardisation, and the sentences that the terminal and the report make of it."""

from dataclasses import dataclass

import pandas as pd

from hake_omp.errors import listing
from hake_omp.quality.left_out import left_out_lines
from hake_omp.report.trend_words import last_value_words, trend_words
from hake_omp.standardisation.index_table import CONTRADICTION
from hake_omp.standardisation.model_file import ModelFile


@dataclass(frozen=True)
class Standardisation:
    """`tables` holds every result by name, as docs/other_fisheries/standardise.md lists them."""

    model: ModelFile
    tables: dict[str, pd.DataFrame]
    notices: list[str]
    is_simulated: bool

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
        """All that needs attention: failed checks, then unusual years, then the notices."""
        failed = self.tables["fit_checks"].query("status == 'failed'")
        lines = [f"{check.measures}: {check.observed:.3g}. {check.remedy}" for check in failed.itertuples()]
        for reason, years in self.index.groupby("empty_reason", sort=False).year:
            lines.append(f"{listing(years, 12)} {'is' if len(years) == 1 else 'are'} empty: {reason}.")
        for flag, years in self.index[self.index.flag != CONTRADICTION].groupby("flag", sort=False).year:
            lines.append(f"{listing(years, 12)} {'has' if len(years) == 1 else 'have'} {flag}.")
        return [*lines, *self.notices]

    @property
    def row_counts(self) -> str:
        """How many rows were read, and where they went."""
        left_out = self.tables["left_out"]
        fitted, removed = self.tables["statistics"].observations.item(), left_out.rows[left_out.kind == "rows"].sum()
        if not removed:
            return f"All {fitted:,} rows are in the fit."
        return f"Rows read: {fitted + removed:,}. In the fit: {fitted:,}. Left out: {removed:,}."

    @property
    def omissions(self) -> list[str]:
        """The table left_out in a few lines."""
        return left_out_lines(self.tables["left_out"])
