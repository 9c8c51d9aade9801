"""The seeds of earlier releases: values that have since moved, and the hashes by which release 1.2.0 knew them."""

import hashlib
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from hake_omp.calculation.procedures.shipped import Summaries, index_seeds, summaries
from hake_omp.lib.dbt_files.project import project_dir, read_yaml, seed_files, source_bytes
from hake_omp.lib.errors import UserError

Seeds = dict[str, pd.DataFrame]
"""Each seed by its name, with every cell as text."""

WHOLE_FILE = "file"
"""Takes the place of a seed's columns in a summary, if its values are not known."""

_GUARDED: dict[str, str] = read_yaml(Path(__file__).with_name("guarded_terms.yml"))
# scenarios.csv of release 1.2.0, as it was shipped, and the row of it that is now in index_rules.
_SHIPPED_SCENARIOS = "e5628356b9ad6b9630a2c0bdac74e0817a44fddaa0211fddd6ea482d9cf96d03"
_SHIPPED_INDEX_RULES = {"delta_fraction": "0.1", "area_set": "omp"}


def without_guards(expression: str) -> str:
    """A built-in term of any release, as it is written today."""
    return _GUARDED.get(expression, expression)


def _index_rules_leave_scenarios(seeds: Seeds) -> str | None:
    """In release 1.2.0, the procedure's δ and areas were the row `base` of scenarios."""
    if "index_rules" in seeds or "scenarios" not in seeds:
        return None
    is_base = seeds["scenarios"].scenario == "base"
    base = seeds["scenarios"].loc[is_base, ["delta_fraction", "area_set"]]
    seeds["index_rules"] = seeds["logbook_rules"][["logbook_version"]].merge(base, how="cross")
    seeds["scenarios"] = seeds["scenarios"][~is_base]
    return "δ and the areas move from scenarios to index_rules."


def _guards_leave_terms(seeds: Seeds) -> None:
    """The terms mean what they did, so there is nothing to tell."""
    if "formula_terms" in seeds:
        seeds["formula_terms"]["expression"] = seeds["formula_terms"].expression.map(without_guards)


def _thesis_leaves_published_results(seeds: Seeds) -> None:
    """Up to release 1.3.0, every build repeated the thesis's results. Now only the studies do."""
    if "published_results" in seeds:
        results = seeds["published_results"]
        seeds["published_results"] = results[~results["name"].str.startswith("thesis_")]


# A column or a seed that is only added needs no entry here. One that is renamed, or whose values move, does.
MOVES: tuple[Callable[[Seeds], str | None], ...] = (
    _index_rules_leave_scenarios,
    _guards_leave_terms,
    _thesis_leaves_published_results,
)


def apply_moves(seeds: Seeds) -> list[str]:
    """Change the seeds in place. Returns what the user should know of that."""
    return [sentence for move in MOVES if (sentence := move(seeds))]


def todays_index_seeds(
    manifest: Mapping[str, Any], logbook_version: str, from_archive: Callable[[Collection[str]], Seeds]
) -> Summaries | None:
    """The seeds that a run's indices rest on. Format 1 has none, and release 1.2.0 has only the hash of each file."""
    if manifest["index_columns"] is not None or "index_seeds" not in manifest:
        return manifest["index_columns"]
    hashes = manifest["index_seeds"]
    with suppress(UserError):
        if seeds := from_archive(hashes):
            apply_moves(seeds)
            return summaries(seeds, logbook_version)
    files, today = seed_files(project_dir()), index_seeds(project_dir(), logbook_version)
    found = {
        name: today[name]
        if hashlib.sha256(source_bytes(files[name])).hexdigest() == digest
        else {WHOLE_FILE: digest[:8]}
        for name, digest in hashes.items()
        if name in today
    }
    is_shipped = hashes.get("scenarios") == _SHIPPED_SCENARIOS
    return found | {"index_rules": _SHIPPED_INDEX_RULES if is_shipped else {WHOLE_FILE: "unknown"}}
