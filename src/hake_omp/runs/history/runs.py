"""Reading one run's record. It is given in today's form, whichever format it has."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from hake_omp.lib.dbt_files.bundle import records
from hake_omp.lib.dbt_files.project import declared_types
from hake_omp.runs.formats import FORMAT_VERSION
from hake_omp.runs.formats.records import PROCEDURE_IN_FORCE, todays_manifest, todays_table, was_sealed
from hake_omp.runs.history.faults import DAMAGED, UNREADABLE, DamageError, Fault
from hake_omp.runs.history.seals import SUMS, Sealed, digest_of, hashes_in
from hake_omp.runs.results.exports import read_csv
from hake_omp.runs.results.output_folder import REPORT, Output

MANIFEST = "manifest.json"
RESULTS = ("cpue_index", "survey_index", "tac_series", "tac_by_species", "tac_recommendation", "tac_terms")
DIGESTED = (MANIFEST, PROCEDURE_IN_FORCE, "catch_history.csv", *(f"{name}.csv" for name in RESULTS))
# What the paper reads besides the published tables, with the type of each column.
FOR_THE_PAPER = {
    "review_rules": {"substantial_pct": "double"},
    "all_scenarios": {"scenario": "varchar", "description": "varchar"},
}
FOUND_SUFFIX = "_reports"


def run_digest(hashes: Mapping[str, str]) -> str:
    """One hash of a run's inputs, settings and results, from the hashes of its files.

    The report prints it, so it cannot cover the report. It does cover the earlier runs, through the manifest.
    """
    return digest_of({name: hashes[name] for name in DIGESTED if name in hashes})


class KeptRun(Sealed):
    """One published run's folder. Whatever rests on a damaged file raises DamageError."""

    @property
    def run_id(self) -> str:
        """Its number, its start, and a mark if it is simulated."""
        return self.name

    @property
    def output(self) -> Output:
        """The output folder that it is in."""
        return Output(self.folder.parents[1])

    @property
    def is_demo(self) -> bool:
        """Whether its data were simulated."""
        return self.run_id.endswith("_demo")

    @cached_property
    def is_sealed(self) -> bool:
        """Whether it should have a SHA256SUMS. If that file is lost, the other records and the manifest still tell."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            if self.named_seals or (self.folder / SUMS).exists():
                return True
            return self.named_files is None and was_sealed(json.loads((self.folder / MANIFEST).read_bytes()))
        return self.named_files is None

    @cached_property
    def _own_listing(self) -> dict[str, str]:
        """A record that was edited and sealed again no longer has the digest that its report prints."""
        listed = super()._own_listing
        try:
            report = self._bytes(REPORT)
        except DamageError:
            return listed
        if listed.get(REPORT) == hashlib.sha256(report).hexdigest() and run_digest(listed).encode() not in report:
            text = f"{self.place} was altered and sealed again. Its {REPORT} does not print the digest of its results."
            raise DamageError(Fault(DAMAGED, self.place, text, digest_of(listed)[:12]))
        return listed

    @property
    def digest(self) -> str:
        """See `run_digest`."""
        return run_digest(self.listed or hashes_in(self.folder))

    @cached_property
    def manifest(self) -> dict[str, Any]:
        """Its settings, its software and the hashes of its inputs."""
        with self.reading():
            manifest = json.loads(self.read(MANIFEST))
            if (stored := manifest["format_version"]) > FORMAT_VERSION:
                text = f"{self.place} has history format {stored}, but this hake-omp knows only up to {FORMAT_VERSION}."
                raise DamageError(Fault(UNREADABLE, self.place, text), "Upgrade it.")
            if manifest["run_id"] != self.run_id:
                text = f"{self.place} was renamed or added. Its {MANIFEST} is that of run {manifest['run_id']}."
                raise DamageError(Fault(DAMAGED, self.place, text))
            return todays_manifest(manifest)

    @cached_property
    def faults(self) -> list[Fault]:
        """Those of its files, and a manifest that is not this run's."""
        try:
            _ = self.manifest
        except DamageError as error:
            return list(dict.fromkeys([error.fault, *super().faults]))
        return super().faults

    @cached_property
    def recommendation(self) -> dict[str, Any]:
        """Its row of tac_recommendation. It is empty if the run had no TAC."""
        rows = self.table("tac_recommendation")
        with self.reading():
            rows = rows.astype({"tac_year": int, "tac_t": float})
        return next(iter(records(rows)), {})

    @property
    def tac_year(self) -> int | None:
        """The year of its TAC, if it had one."""
        return self.recommendation.get("tac_year")

    def has(self, table: str) -> bool:
        """Whether its record holds this table."""
        return self.holds(f"{table}.csv")

    def table(self, name: str, as_text: bool = False) -> pd.DataFrame:
        """One table of its record, with the types that its model declares."""
        with self.reading():
            return todays_table(
                self, name, lambda: read_csv(BytesIO(self.read(f"{name}.csv")), as_text, declared_types(name))
            )

    @contextmanager
    def reading(self) -> Iterator[None]:
        """A record with no seal can be damaged unseen. Turn any failure to understand it into DamageError."""
        try:
            yield
        except (ValueError, KeyError, TypeError, AttributeError, duckdb.Error) as error:
            text = f"{self.place} cannot be understood ({str(error).splitlines()[0]})."
            raise DamageError(Fault(DAMAGED, self.place, text)) from None


def write_json(content: object, path: Path) -> None:
    """In the form that every file of the history has."""
    text = json.dumps(content, indent=2, ensure_ascii=False, default=str)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")
