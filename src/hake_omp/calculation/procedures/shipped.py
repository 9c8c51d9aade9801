"""Whether a seed of the calculation has been edited. If so, the procedure is not the one that its name says.

shipped_seeds.json has the seeds' values as they were shipped.
`python -m hake_omp.calculation.procedures.shipped` writes it.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from hake_omp.calculation.procedures.parameters import Row
from hake_omp.calculation.procedures.procedure_file import ProcedureFile
from hake_omp.calculation.tac.procedure import SEEDS
from hake_omp.lib.dbt_files.models import ancestors
from hake_omp.lib.dbt_files.project import project_dir, seed_files, seed_text
from hake_omp.lib.reader.yaml_entries import as_number

Summaries = dict[str, dict[str, str]]
"""For each seed and column, its values if they are few, and otherwise their hash."""

EDITED = "_edited"
SHIPPED = Path(__file__).with_name("shipped_seeds.json")
_LONGEST_VALUES = 24
_WORDS = ("description", "meaning", "label", "source", "printed_in")


def summaries(seeds: Mapping[str, pd.DataFrame], logbook_version: str, procedure: str | None = None) -> Summaries:
    """Only the rows that the procedure reads count. Each column counts by itself, so a new one changes nothing."""

    def in_force(seed: pd.DataFrame, column: str, values: list[str]) -> pd.DataFrame:
        return seed[seed[column].isin(values)] if column in seed and values else seed

    area_sets = list(in_force(seeds["index_rules"], "logbook_version", [logbook_version]).area_set)
    found = {}
    for name, seed in seeds.items():
        rows = in_force(in_force(seed, "logbook_version", [logbook_version]), "area_set", area_sets)
        rows = in_force(rows, "procedure", [procedure] if procedure else [])
        found[name] = {column: _summary(cells) for column, cells in rows.items()}
    return found


def index_seeds(project: Path, logbook_version: str) -> Summaries:
    """The seeds that the indices rest on. Those of the control rule are compared as parts of the procedure."""
    names = ancestors("tac_observations", project) - set(SEEDS)
    seeds = {name: seed_text(path) for name, path in seed_files(project).items() if name in names}
    return summaries(seeds, logbook_version)


def _summary(cells: pd.Series) -> str:
    text = ", ".join(str(as_number(cell)) for cell in cells)
    return text if len(text) <= _LONGEST_VALUES else "#" + hashlib.sha256(text.encode()).hexdigest()[:12]


def with_seed_edits(file: ProcedureFile, project: Path) -> ProcedureFile:
    """The same procedure or, if a seed that it reads was edited, one with another name and the edits as changes."""
    edits = list(_edits(file, project))
    if not edits:
        return file
    return replace(file, row=file.row | {"procedure": file.name + EDITED}, changes=[*file.changes, *edits])


def _edits(file: ProcedureFile, project: Path) -> Iterator[Row]:
    shipped: Summaries = json.loads(SHIPPED.read_bytes()).get(file.base, {})
    if not shipped:
        return
    paths = seed_files(project)
    found = summaries({name: seed_text(paths[name]) for name in shipped}, file.row["logbook_version"], file.base)
    for seed in (seed for seed in shipped if seed not in file.tables):
        for column, before in shipped[seed].items():
            if (after := found[seed].get(column, "")) != before:
                is_shown = "#" not in before + after and not column.endswith("_code")
                before, after = (before, after) if is_shown else ("the shipped values", "other values")
                yield {"key": f"seeds.{seed}.{column}", "base_value": before or None, "value": after or "blank"}


def as_shipped(project: Path) -> dict[str, Summaries]:
    """The content of shipped_seeds.json, from the seeds as they are now."""
    names = ancestors("tac_recommendation", project)
    seeds = {name: seed_text(path) for name, path in seed_files(project).items() if name in names}
    seeds = {name: seed.drop(columns=list(_WORDS), errors="ignore") for name, seed in seeds.items()}
    return {
        one.procedure: summaries(seeds, one.logbook_version, one.procedure) for one in seeds["procedures"].itertuples()
    }


if __name__ == "__main__":
    SHIPPED.write_text(json.dumps(as_shipped(project_dir()), indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
