"""Laying out a past run's inputs, procedure and seeds from the archive, so that it can be built again."""

import json
import math
import shutil
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import pandas as pd
import yaml

from hake_omp.calculation.procedures.procedure_file import KEYS, TABLES
from hake_omp.lib.dbt_files.project import project_dir, read_yaml, seed_files, seed_text
from hake_omp.lib.errors import UserError
from hake_omp.lib.files import close_to_others
from hake_omp.lib.reader.discover import SIMULATED_MARKER
from hake_omp.lib.reader.yaml_entries import top_entry
from hake_omp.lib.wording import tonnes, year_spans
from hake_omp.runs.formats.records import WHY_UNSEALED
from hake_omp.runs.formats.resaving import resave_procedure, resave_table
from hake_omp.runs.formats.seeds import Seeds
from hake_omp.runs.history.archive import (
    CODE,
    INPUT,
    PROCEDURE,
    SETTINGS,
    files_to_restore,
    kept_files,
    restore,
    whole_table,
)
from hake_omp.runs.history.code import project_files
from hake_omp.runs.history.data_changes import SAME_WITHIN
from hake_omp.runs.history.faults import DamageError
from hake_omp.runs.history.fingerprints import seeds_sha256
from hake_omp.runs.history.kept_seeds import kept_seeds, migrate
from hake_omp.runs.history.runs import KeptRun
from hake_omp.runs.results.output_folder import Output

_INDICES = {
    "cpue_index": (["species", "coast", "year"], ["cpue_kg_per_min"]),
    "survey_index": (["survey_id", "species", "year"], ["biomass_t", "calibrated_biomass_t", "se_t"]),
}


@dataclass(frozen=True)
class Restored:
    """What to give a build. `project` is today's dbt project, or a copy of it with the run's seeds.

    `notes` say how the seeds had to be changed for today's models.
    """

    input_folder: Path
    project: Path
    settings: dict[str, Any]
    notes: list[str]


def restore_run(output: Output, run: KeptRun, folder: Path, unread: Collection[str] = ()) -> Restored:
    """Write all but the code into `folder`. A file that holds only `unread` tables is left out."""
    _require_archived(run)
    files = files_to_restore(run)
    wanted = {file["sha256"] for file in run.manifest["inputs"] if file["table_name"] not in unread}
    files = files[(files.kind != INPUT) | files.sha256.isin(wanted) | (not unread)]
    for name in ("tac_recommendation", *_INDICES):
        run.read(f"{name}.csv")
    folder.mkdir(parents=True, exist_ok=True)
    close_to_others(folder)
    for file in files[files.kind != CODE].itertuples():
        restore(output, file.sha256, path := folder / _inside(file.kind) / _inside(file.name))
        if file.kind == PROCEDURE:
            resave_procedure(path)
        elif file.kind == INPUT or file.kind.startswith("own_"):
            resave_table(path)
    if run.is_demo:
        (folder / INPUT / SIMULATED_MARKER).write_text("These data are SIMULATED.\n", encoding="utf-8")

    kept = json.loads((folder / SETTINGS / "settings.json").read_text(encoding="utf-8"))
    known = read_yaml(project_dir() / "dbt_project.yml")["vars"]
    settings = {name: value for name, value in kept.items() if name in known and value is not None}
    for name in files.name[files.kind == PROCEDURE]:
        settings["procedure"] = str(_with_its_tables(folder / PROCEDURE / name, folder))
    if run.manifest["seeds_sha256"] == seeds_sha256(project_dir()):
        return Restored(folder / INPUT, project_dir(), settings, [])
    seeds, notes = _own_seeds(run)
    return Restored(folder / INPUT, _project_with(seeds, folder / "project"), settings, notes)


def restore_code(output: Output, run: KeptRun, folder: Path) -> list[str]:
    """Write the run's own code, for people to read and run. hake-omp never runs it. Returns what to say of it."""
    files = kept_files(run)
    try:
        for file in files[files.kind == CODE].itertuples():
            restore(output, file.sha256, folder / _inside(file.name))
    except DamageError as error:
        shutil.rmtree(folder, ignore_errors=True)
        return [f"The run's own code could not be restored. {error}"]
    return [f"The run's own code is in {folder}. It was not run."] if folder.is_dir() else []


def _require_archived(run: KeptRun) -> None:
    if not run.is_sealed:
        raise UserError(f"Run {run.number} is unsealed: {WHY_UNSEALED}, so its inputs were not kept.")
    if not run.manifest["is_archived"]:
        cause = "it had no input folder" if run.manifest["settings"]["archive"] else "the setting archive was false"
        raise UserError(f"The inputs of run {run.number} were not kept in the archive, because {cause}.")


def _inside(name: str) -> PurePosixPath:
    """The history may come from anyone, so a name in it must not lead out of the folder."""
    path = PurePosixPath(name)
    if Path(name).anchor or ".." in Path(name).parts:
        raise UserError(f"The history lists a file as {name}, which is outside the input folder.")
    return path


def _with_its_tables(procedure: Path, folder: Path) -> Path:
    """Put the procedure's tables where its file says. If that is outside its own folder, change the file."""
    top = top_entry(procedure.read_bytes(), procedure.name)
    entries = top.items(KEYS) if top else {}
    for table, entry in (entries["tables"].items(TABLES) if "tables" in entries else {}).items():
        (restored,) = (folder / f"own_{table}").iterdir()
        target = (procedure.parent / entry.text()).resolve()
        if top and not target.is_relative_to(procedure.parent.resolve()):
            entry.node.value = f"../own_{table}/{restored.name}"
            procedure.write_text(yaml.serialize(top.node, allow_unicode=True), encoding="utf-8")
        else:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(restored, target)
    return procedure.resolve()


def _own_seeds(run: KeptRun) -> tuple[Seeds, list[str]]:
    """Those that differ from today's, and how they had to change for today's models. The checks are always today's."""
    seeds = kept_seeds(run)
    notes = migrate(seeds, project_dir())
    paths = {name: path for name, path in seed_files(project_dir()).items() if path.parent.name != "quality"}
    return {name: seeds[name] for name in paths.keys() & seeds if not seeds[name].equals(seed_text(paths[name]))}, notes


def _project_with(seeds: Seeds, project: Path) -> Path:
    """Today's project or, if there are other seeds, a copy of it with them."""
    if not seeds:
        return project_dir()
    for name, path in project_files(project_dir()).items():
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, project / name)
    for name, path in seed_files(project).items():
        if name in seeds:
            seeds[name].to_csv(path, index=False, lineterminator="\n")
    return project


def result_differences(original: KeptRun, again: KeptRun) -> Iterator[str]:
    """How the TAC and the indices of a rerun differ from those that were recorded."""
    if _tac(original.recommendation) != _tac(again.recommendation):
        yield f"The run gave {_tac(original.recommendation)}. The rerun gives {_tac(again.recommendation)}."
    for table, (key, columns) in _INDICES.items():
        old, new = (_values(whole_table(run, table), key, columns) for run in (original, again))
        differing = [
            place
            for place in old.keys() | new.keys()
            if not math.isclose(old.get(place, math.nan), new.get(place, math.nan), rel_tol=SAME_WITHIN)
        ]
        if differing:
            yield f"{table} differs in {year_spans(int(place[-1]) for place in differing)}."


def _tac(recommendation: Mapping[str, Any]) -> str:
    return f"{tonnes(recommendation['tac_t'])} for {recommendation['tac_year']}" if recommendation else "no TAC"


def _values(table: pd.DataFrame, key: list[str], columns: list[str]) -> dict[tuple[str, ...], float]:
    cells = table.fillna(dict.fromkeys(key, "")).melt(key, columns).dropna(subset="value")
    return {(row["variable"], *(row[name] for name in key)): float(row["value"]) for row in cells.to_dict("records")}
