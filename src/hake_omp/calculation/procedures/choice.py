"""Which procedure a run uses: the one asked for, or else the input folder's own, or else the default."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from hake_omp.calculation.procedures.procedure_file import DEFAULT, ProcedureFile, built_in, read_procedure
from hake_omp.calculation.procedures.shipped import EDITED, with_seed_edits
from hake_omp.lib.errors import Notice, UserError, did_you_mean, nearest
from hake_omp.lib.reader.yaml_entries import spelt_as, top_entry
from hake_omp.lib.reader.yaml_text import file_bytes

# Windows hides extensions, so a file is easily saved with .txt after its own.
_YAML = re.compile(r"(.+)\.ya?ml(\.txt)?", re.IGNORECASE)
OWN, CANDIDATES = "procedure", "candidates"
_TELLING_KEYS = ("based_on", "parameters", "formula", "fixed_tac_t", "tables")


@dataclass(frozen=True)
class Choice:
    """`files` are those of the input folder that belong to a procedure, and so are no input table.

    The default serves only some years, so the check procedure_not_named must know whether it `is_default`.
    """

    file: ProcedureFile
    files: set[Path]
    is_default: bool


def yaml_files(folder: Path) -> dict[Path, str]:
    """The folder's YAML files, with their names less the ending."""
    matches = {path: _YAML.fullmatch(path.name) for path in sorted(folder.glob("[!.~]*"))}
    return {path: match[1].lower() for path, match in matches.items() if match}


def named_or_read(asked: str, project: Path, folder: Path | None = None) -> ProcedureFile:
    """A built-in procedure by its name, or a file by its path, from here or from the input folder."""
    known = built_in(project)
    if name := spelt_as(asked.removesuffix(EDITED), known):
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

    if own and asked in (None, own.name, own.name + EDITED):
        chosen = own
    elif asked is None:
        _refuse_near_misses(present)
        chosen = named_or_read(DEFAULT, project)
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
    return Choice(
        with_seed_edits(chosen, project), {path.resolve() for path in files}, is_default=asked is None and own is None
    )


def _refuse_near_misses(present: dict[Path, str]) -> None:
    """Going on under the default, when the user meant their own procedure, would give a plausible wrong TAC."""
    for path, stem in present.items():
        if stem != OWN and (OWN in stem or nearest(stem, [OWN], 0.75) or _has_keys_of_a_procedure(path)):
            raise UserError(
                f"Which procedure is in force? None is named, and {path.name} is not read under that name.\n"
                f"  If it is that file, rename it {OWN}.yml, or set procedure={path.name}\n"
                f"  If it is {DEFAULT}, set procedure={DEFAULT}"
            )


def _has_keys_of_a_procedure(path: Path) -> bool:
    with suppress(UserError, OSError):
        top = top_entry(file_bytes(path), path.name)
        return top is not None and not top.items().keys().isdisjoint(_TELLING_KEYS)
    return False
