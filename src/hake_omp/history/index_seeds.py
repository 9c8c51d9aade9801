"""The values of the seeds that a run's indices rest on, in a short form by which two runs are compared.

Only the rows that the run's procedure reads count. Each column counts by itself, so a new column changes nothing.
"""

import hashlib
from contextlib import suppress
from pathlib import Path

import pandas as pd

from hake_omp.dbt_files.models import ancestors
from hake_omp.dbt_files.project import project_dir, seed_files, source_bytes
from hake_omp.errors import UserError
from hake_omp.history.kept_seeds import Seeds, apply_moves, kept_seeds, seed_text
from hake_omp.history.runs import KeptRun
from hake_omp.inputs.yaml_entries import as_number
from hake_omp.tac.procedure import SEEDS

IndexSeeds = dict[str, dict[str, str]]
"""For each seed and column, its values if they are few, and otherwise their hash."""

WHOLE_FILE = "file"
_LONGEST_VALUES = 24
# scenarios.csv of release 1.2.0, as it was shipped, and the row of it that is now in index_rules.
_SHIPPED_SCENARIOS = "e5628356b9ad6b9630a2c0bdac74e0817a44fddaa0211fddd6ea482d9cf96d03"
_SHIPPED_INDEX_RULES = {"delta_fraction": "0.1", "area_set": "omp"}


def index_seeds(project: Path, logbook_version: str) -> IndexSeeds:
    """Those of the project."""
    # The control rule's own seeds are compared as parts of the procedure.
    names = ancestors("tac_observations", project) - set(SEEDS)
    seeds = {name: seed_text(path) for name, path in seed_files(project).items() if name in names}
    return _summaries(seeds, logbook_version)


def index_seeds_of(run: KeptRun, logbook_version: str) -> IndexSeeds | None:
    """Those of a past run. Format 1 has none, and release 1.2.0 recorded only the hash of each file."""
    if "index_columns" in run.manifest or "index_seeds" not in run.manifest:
        return run.manifest.get("index_columns")
    hashes = run.manifest["index_seeds"]
    with suppress(UserError):
        if seeds := kept_seeds(run, lambda name: name in hashes):
            apply_moves(seeds)
            return _summaries(seeds, logbook_version)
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


def _summaries(seeds: Seeds, logbook_version: str) -> IndexSeeds:
    def in_force(seed: pd.DataFrame, column: str, values: list[str]) -> pd.DataFrame:
        return seed[seed[column].isin(values)] if column in seed else seed

    area_sets = list(in_force(seeds["index_rules"], "logbook_version", [logbook_version]).area_set)
    rows = {
        name: in_force(in_force(seed, "logbook_version", [logbook_version]), "area_set", area_sets)
        for name, seed in seeds.items()
    }
    return {name: {column: _summary(cells) for column, cells in seed.items()} for name, seed in rows.items()}


def _summary(cells: pd.Series) -> str:
    text = ", ".join(str(as_number(cell)) for cell in cells)
    return text if len(text) <= _LONGEST_VALUES else "#" + hashlib.sha256(text.encode()).hexdigest()[:12]
