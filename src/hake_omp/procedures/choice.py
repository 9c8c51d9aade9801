"""Which procedure a run uses: the one asked for, or else the input folder's own, or else the project's default."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from hake_omp.dbt_files.project import read_yaml
from hake_omp.errors import Notice, UserError, did_you_mean, nearest
from hake_omp.inputs.yaml_entries import spelt_as
from hake_omp.procedures.procedure_file import ProcedureFile, built_in, read_procedure

# Windows hides extensions, so a file is easily saved with .txt after its own.
_YAML = re.compile(r"(.+)\.ya?ml(\.txt)?", re.IGNORECASE)
OWN, CANDIDATES = "procedure", "candidates"


@dataclass(frozen=True)
class Choice:
    """`files` are those of the input folder that belong to a procedure, and so are no input table."""

    file: ProcedureFile
    files: set[Path]


def yaml_files(folder: Path) -> dict[Path, str]:
    """The folder's YAML files, with their names less the ending."""
    matches = {path: _YAML.fullmatch(path.name) for path in sorted(folder.glob("[!.~]*"))}
    return {path: match[1].lower() for path, match in matches.items() if match}


def named_or_read(asked: str, project: Path, folder: Path | None = None) -> ProcedureFile:
    """A built-in procedure by its name, or a file by its path, from here or from the input folder."""
    known = built_in(project)
    if name := spelt_as(asked, known):
        return known[name]
    for path in (Path(asked).expanduser(), *([folder / asked] if folder else [])):
        if path.is_file():
            if file := read_procedure(path.resolve(), project):
                return file
            raise UserError(f"{path} describes no procedure: it is empty, or all comments.")
    if _YAML.fullmatch(asked):
        raise UserError(f"There is no procedure file {asked}.")
    raise UserError(
        f"procedure cannot be {asked!r}.{did_you_mean(asked, known)} The choices are: {', '.join(known)}, "
        "or the path of a procedure file."
    )


def choose(asked: str | None, project: Path, folder: Path | None) -> Choice:
    """`asked` is the var `procedure`, if it was set."""
    present = yaml_files(folder) if folder else {}
    paths = [path for path, stem in present.items() if stem == OWN]
    if len(paths) > 1:
        raise UserError(f"The procedure is supplied twice, as {' and '.join(path.name for path in paths)}. Keep one.")
    own, is_unreadable = None, False
    try:
        own = read_procedure(paths[0].resolve(), project) if paths else None
    except UserError:
        if asked is None:
            raise
        is_unreadable = True

    if own and asked in (None, own.name):
        chosen = own
    elif asked is None:
        _refuse_near_misses(present)
        chosen = named_or_read(read_yaml(project / "dbt_project.yml")["vars"]["procedure"], project)
    else:
        chosen = named_or_read(asked, project, folder)
        if (own or is_unreadable) and chosen.path != paths[0].resolve():
            unused = Notice(f"{paths[0].name} is not used, because {chosen.name} was asked for.").about(paths[0].name)
            chosen = replace(chosen, warnings=[*chosen.warnings, unused])

    files = {
        *paths,
        *chosen.tables.values(),
        *([chosen.path] if chosen.path else []),
        *(own.tables.values() if own else ()),
    }
    return Choice(chosen, {path.resolve() for path in files})


def _refuse_near_misses(present: dict[Path, str]) -> None:
    """Going on under the default, when the user meant their own procedure, would give a plausible wrong TAC."""
    for path, stem in present.items():
        if stem != OWN and (OWN in stem or nearest(stem, [OWN], 0.75)):
            raise UserError(
                f"{path.name} is not read under that name. Rename it {OWN}.yml, or name it or another procedure "
                "with --procedure."
            )
