"""The records of the history. Releases 1.0.0 and 1.1.0 wrote format 1, and releases 1.2.0 and 1.3.0 wrote format 2."""

import json
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Protocol

import pandas as pd

from hake_omp.calculation.past_tables import KEYS
from hake_omp.calculation.procedures.procedure_file import built_in, parse_procedure
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.lib.errors import UserError
from hake_omp.report.disclosure.names import REASON_WITHHELD
from hake_omp.runs.formats.seeds import without_guards

PROCEDURE_IN_FORCE = "procedure_in_force.json"
FIRST_COLUMNS = Path(__file__).with_name("first_columns.yml")
WHY_UNSEALED = "it was made before release 1.2"
# The columns of each table that is taken to have no rows, if a record lacks it.
_LATER_TABLES = {
    "exclusions": ["reason", "withheld", *KEYS],
    "kept_files": ["kind", "name", "sha256", "stored_sha256"],
    "accepted_findings": ["finding_key"],
}


class Record(Protocol):
    """What the door needs of a run's folder. history.runs.KeptRun describes each part."""

    @property
    def folder(self) -> Path: ...
    @property
    def is_sealed(self) -> bool: ...
    @property
    def manifest(self) -> dict[str, Any]: ...
    def holds(self, name: str) -> bool: ...
    def read(self, name: str) -> bytes: ...
    def table(self, name: str) -> pd.DataFrame: ...


def was_sealed(stored: Mapping[str, Any]) -> bool:
    """Whether the record with this manifest was written with a SHA256SUMS."""
    return stored["format_version"] != 1


def todays_manifest(stored: dict[str, Any]) -> dict[str, Any]:
    """With every key that is read today, and `may_name_vessels`. `index_columns` is None if it was not recorded."""
    has_logbooks = any(file["table_name"] == "drags" and file["rows_read"] != 0 for file in stored["inputs"])
    # Release 1.0.0 drew the coasts by Division, which matters only to logbooks.
    settings = {"coast_boundary": "division" if has_logbooks else "browns_bank", "schedule_year": "current"}
    added = {"based_on": stored["settings"]["procedure"], "index_columns": None, "is_archived": False}
    links: dict[str, Any] = {"run_before": None, "found_files": {}, "entries_seen": {}}
    return {
        **added,
        **links,
        **stored,
        "settings": settings | {"label": None} | stored["settings"],
        "may_name_vessels": has_logbooks and stored["format_version"] < 3,
    }


def todays_procedure(run: Record) -> dict[str, Any] | None:
    """The run's row of procedure_in_force, or None if that cannot be made again.

    Format 1 kept only the name or the user's file, so the rest is taken from today's seeds.
    """
    if run.is_sealed:
        row = json.loads(run.read(PROCEDURE_IN_FORCE))
        for term in (term for term in row["terms"] if not term["is_own"]):
            term["expression"] = without_guards(term["expression"])
        return row
    name, path = run.manifest["settings"]["procedure"], run.folder / "procedure.yml"
    if not run.holds(path.name):
        known = built_in(project_dir())
        return known[name].row if name in known else None
    content = run.read(path.name)
    try:
        file = parse_procedure(content, path, project_dir(), with_tables=False)
    except UserError:
        return None
    return file.row | {"procedure": name} if file else None


def todays_table(run: Record, name: str, read: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    """One table of the record, which `read` gives as it was stored. One that the format lacked is made here."""
    is_held = run.holds(f"{name}.csv")
    # The accepted findings of format 1 have no keys, so they cannot be matched with today's.
    if name in _LATER_TABLES and not (is_held and run.is_sealed):
        return pd.DataFrame(columns=_LATER_TABLES[name])
    if name == "catch_history" and not is_held:
        return _history_as_used(run)
    table = read()
    if name == "exclusions":
        # Format 2 kept the reason of a row about vessels.
        table["reason"] = table.reason.mask(table.withheld.notna(), REASON_WITHHELD)
    if name in ("cpue_index", "survey_index") and "is_excluded" not in table:
        table["is_excluded"] = False
    return table


def _history_as_used(run: Record) -> pd.DataFrame:
    """The two rows of catch_history that the run's calculation used."""
    (total,), procedure = run.table("tac_recommendation").itertuples(), todays_procedure(run)
    shares = {f"{row.species}_t": row.catch_share for row in run.table("tac_by_species").itertuples()}
    share_year = total.tac_year - (procedure["catch_share_lag_years"] if procedure else 0)
    rows = pd.DataFrame([{"year": share_year, **shares}, {"year": total.tac_year - 1, "tac_t": total.previous_tac_t}])
    return rows.groupby("year", as_index=False).first().reindex(columns=["year", "tac_t", "paradoxus_t", "capensis_t"])


def entries_known_to(place: str, adoptions: Mapping[str, Any], numbers: Mapping[str, int]) -> set[str]:
    """What was known when one adoption was made. By place, `adoptions` has the whole ones, and `numbers` has all.

    Release 1.2.0 named only the adoption just before. Beyond a lost one, only the numbers show the order.
    """
    adoption = adoptions[place]
    if adoption.entries_seen is not None:
        return set(adoption.entries_seen)
    if not adoption.adoption_before:
        return set()
    before = f"adoptions/{adoption.adoption_before}"
    if before in adoptions and numbers[before] < numbers[place]:
        return {before, *entries_known_to(before, adoptions, numbers)}
    uses = Counter(numbers.values())
    return {before, *(one for one, number in numbers.items() if number < numbers.get(before, 0) and uses[number] == 1)}
