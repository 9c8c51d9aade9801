"""The result of a standardisation."""

from dataclasses import dataclass

import pandas as pd

from hake_omp.standardisation.model_file import ModelFile


@dataclass(frozen=True)
class Standardisation:
    """`tables` holds every result by name, as docs/standardise.md lists them."""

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
