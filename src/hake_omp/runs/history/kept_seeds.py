"""A past run's seeds, brought to the shape that today's models read. Their values never change."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from hake_omp.lib.dbt_files.models import ancestors
from hake_omp.lib.dbt_files.project import node_properties, seed_files, seed_text
from hake_omp.lib.wording import and_list
from hake_omp.runs.formats.seeds import Seeds, apply_moves
from hake_omp.runs.history.archive import SEED, kept_bytes, kept_files
from hake_omp.runs.history.runs import KeptRun


def kept_seeds(run: KeptRun, wanted: Collection[str] | None = None) -> Seeds:
    """From the archive, as they were: those that are `wanted`, or else all."""
    files = kept_files(run)
    return {
        Path(file.name).stem: seed_text(kept_bytes(run.output, file.sha256, file.name))
        for file in files[files.kind == SEED].itertuples()
        if wanted is None or Path(file.name).stem in wanted
    }


def migrate(seeds: Seeds, project: Path) -> list[str]:
    """Give the seeds the columns of the project's, in place. Returns what was moved, or taken from the project.

    The seeds of the review also gain the rows that are new, because today's checks need them. No TAC rests on those.
    """
    notes, of_calculation = apply_moves(seeds), ancestors("tac_recommendation", project)
    for name, path in seed_files(project).items():
        today = seed_text(path)
        key = [column for column in _key(name, project) if column in today]
        if name not in seeds:
            notes += [f"The seed {name} is new, and has today's values."] if name in of_calculation else []
            continue
        if name in of_calculation and (added := [column for column in today if column not in seeds[name]]):
            notes.append(f"The seed {name} takes today's {and_list(added)}, which it did not have.")
        if name in of_calculation and (gone := [column for column in seeds[name] if column not in today]):
            notes.append(f"The seed {name} no longer has {and_list(gone)}.")
        seeds[name] = _with_columns_of(today, seeds[name], key)
        if key and name not in of_calculation:
            seeds[name] = pd.concat([seeds[name], today], ignore_index=True).drop_duplicates(key)
    return notes


def _key(name: str, project: Path) -> list[str]:
    return node_properties(name, project).get("config", {}).get("meta", {}).get("key", [])


def _with_columns_of(today: pd.DataFrame, kept: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """A new column takes its value from today's row of the same key. Failing that, it takes the value that all of
    today's rows share, or else it is blank."""
    shared, added = ([column for column in today if (column in kept) == is_shared] for is_shared in (True, False))
    if not added:
        return kept[shared]
    key = [column for column in key if column in shared] or shared
    joined = kept[shared].merge(today[[*key, *added]].drop_duplicates(key), on=key, how="left")
    common = {column: today[column].iloc[0] if today[column].nunique() == 1 else "" for column in added}
    return joined.fillna(common)[list(today)]
