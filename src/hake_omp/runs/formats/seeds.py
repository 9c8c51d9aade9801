"""The values of the seeds that a run's indices rest on, in a short form by which two runs are compared."""

import hashlib
from contextlib import suppress
from pathlib import Path

from hake_omp.calculation.procedures.shipped import summaries
from hake_omp.calculation.tac.procedure import SEEDS
from hake_omp.lib.dbt_files.models import ancestors
from hake_omp.lib.dbt_files.project import project_dir, seed_files, seed_text, source_bytes
from hake_omp.lib.errors import UserError
from hake_omp.runs.history.kept_seeds import apply_moves, kept_seeds
from hake_omp.runs.history.runs import KeptRun

IndexSeeds = dict[str, dict[str, str]]
"""For each seed and column, its values if they are few, and otherwise their hash."""

WHOLE_FILE = "file"
# scenarios.csv of release 1.2.0, as it was shipped, and the row of it that is now in index_rules.
_SHIPPED_SCENARIOS = "e5628356b9ad6b9630a2c0bdac74e0817a44fddaa0211fddd6ea482d9cf96d03"
_SHIPPED_INDEX_RULES = {"delta_fraction": "0.1", "area_set": "omp"}


def index_seeds(project: Path, logbook_version: str) -> IndexSeeds:
    """Those of the project."""
    # The control rule's own seeds are compared as parts of the procedure.
    names = ancestors("tac_observations", project) - set(SEEDS)
    seeds = {name: seed_text(path) for name, path in seed_files(project).items() if name in names}
    return summaries(seeds, logbook_version)


def index_seeds_of(run: KeptRun, logbook_version: str) -> IndexSeeds | None:
    """Those of a past run. Format 1 has none, and release 1.2.0 recorded only the hash of each file."""
    if "index_columns" in run.manifest or "index_seeds" not in run.manifest:
        return run.manifest.get("index_columns")
    hashes = run.manifest["index_seeds"]
    with suppress(UserError):
        if seeds := kept_seeds(run, lambda name: name in hashes):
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
