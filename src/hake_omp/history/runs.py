"""The runs in the history folder, and reading their records. Formats 1 and 2 are both read."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from hake_omp.errors import UserError
from hake_omp.results.exports import read_csv
from hake_omp.results.output_folder import Output

FORMAT_VERSION = 2
MANIFEST, PROCEDURE_IN_FORCE = "manifest.json", "procedure_in_force.json"
RESULTS = ("cpue_index", "survey_index", "tac_series", "tac_by_species", "tac_recommendation", "tac_terms")
_RUN_ID = re.compile(r"\d+_\d{8}T\d{6}Z(_demo)?")


@dataclass(frozen=True)
class KeptRun:
    """One published run's folder."""

    folder: Path

    @property
    def run_id(self) -> str:
        """Its number, its start, and a mark if it is simulated."""
        return self.folder.name

    @property
    def output(self) -> Output:
        """The output folder that it is in."""
        return Output(self.folder.parents[1])

    @property
    def number(self) -> int:
        """The number by which users name it."""
        return int(self.run_id.partition("_")[0])

    @property
    def is_demo(self) -> bool:
        """Whether its data were simulated."""
        return self.run_id.endswith("_demo")

    @cached_property
    def manifest(self) -> dict[str, Any]:
        """Its settings, its software and the hashes of its inputs."""
        with self.reading():
            manifest = json.loads((self.folder / MANIFEST).read_text(encoding="utf-8"))
            if (stored := manifest["format_version"]) > FORMAT_VERSION:
                raise UserError(
                    f"{self.folder} has history format {stored}, but this hake-omp knows only formats up to "
                    f"{FORMAT_VERSION}. Upgrade it."
                )
        return manifest

    def require_known_format(self) -> None:
        """Refuse a record whose manifest is damaged, or was written by a later release."""
        _ = self.manifest

    @property
    def is_sealed(self) -> bool:
        """Runs in format 1 have no SHA256SUMS."""
        return bool(self.manifest["format_version"] > 1)

    @cached_property
    def recommendation(self) -> dict[str, Any]:
        """Its row of tac_recommendation. It is empty if the run had no TAC."""
        rows = self.table("tac_recommendation")
        return next(iter(rows.astype(object).where(rows.notna(), None).to_dict("records")), {})

    @property
    def tac_year(self) -> int | None:
        """The year of its TAC, if it had one."""
        return self.recommendation.get("tac_year")

    def has(self, table: str) -> bool:
        """Whether its record holds this table."""
        return (self.folder / f"{table}.csv").is_file()

    def table(self, name: str, as_text: bool = False) -> pd.DataFrame:
        """One table of its record."""
        with self.reading():
            return read_csv(self.folder / f"{name}.csv", as_text)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Turn any failure to read the record into a message that says what to do."""
        try:
            yield
        except (OSError, ValueError, KeyError, TypeError, AttributeError, duckdb.Error) as error:
            raise UserError(
                f"The record of run {self.number}, {self.folder}, cannot be read ({str(error).splitlines()[0]}). "
                "Restore it from a backup, or move it out of the history folder."
            ) from None


def kept_runs(output: Output) -> list[KeptRun]:
    """Every published run, the oldest first."""
    runs = (KeptRun(path) for path in output.history.glob("*") if _RUN_ID.fullmatch(path.name))
    return sorted(runs, key=lambda run: (run.number, run.run_id))


def next_run_id(output: Output, started: datetime, is_demo: bool, is_recorded: bool) -> str:
    """The run's number, its start in UTC, and a mark if it is simulated. A side branch gets no number."""
    number = max((run.number for run in kept_runs(output)), default=0) + 1
    name = f"{number:04d}" if is_recorded else output.name
    return f"{name}_{started:%Y%m%dT%H%M%SZ}{'_demo' if is_demo else ''}"


def write_json(content: object, path: Path) -> None:
    """In the form that every file of the history has."""
    text = json.dumps(content, indent=2, ensure_ascii=False, default=str)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")
