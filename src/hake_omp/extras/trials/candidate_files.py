"""Loading the procedure in force and the input folder's candidates into raw.candidates."""

import json
from pathlib import Path

from hake_omp.calculation.procedures.choice import CANDIDATES, yaml_files
from hake_omp.calculation.procedures.procedure_file import ProcedureFile, read_procedure
from hake_omp.lib.errors import Notice, UserError
from hake_omp.lib.reader.tables import Loader
from hake_omp.lib.reader.unread import Unread
from hake_omp.lib.reader.yaml_text import decoded


def load_candidates(loader: Loader, folder: Path, in_force: ProcedureFile, project: Path) -> None:
    """Each keeps its own name, so no two may share one."""
    found = {in_force.name: (in_force, in_force.path.name if in_force.path else None)}
    for inner in (path for path in sorted(folder.iterdir()) if path.name.lower() == CANDIDATES and path.is_dir()):
        used = set(yaml_files(inner))
        for path in yaml_files(inner):
            name, described = f"{inner.name}/{path.name}", read_procedure(path.resolve(), project)
            if described is None:
                raise UserError(f"{name} describes no procedure: it is empty, or all comments.")
            used |= set(described.tables.values())
            if described.content == in_force.content:
                continue
            if described.name in found:
                other = found[described.name][1]
                raise UserError(f"{name} has the name {described.name}, which {other} has too. Give it another.")
            found[described.name] = described, name
            loader.con.execute(
                "insert into raw.input_files values (?, ?, ?, ?, 1, 0, ?)",
                [CANDIDATES, name, described.sha256, len(described.content), f"the procedure {described.name}"],
            )
            for warning in described.warnings:
                loader.notice(name, "procedure_file", warning)
        for path in sorted(inner.glob("[!.~]*")):
            if not {path, path.resolve()} & used:
                name = f"{inner.name}/{path.name}"
                warning = Notice(f"{name} is not a .yml file, and was not read.")
                loader.leave_out(Unread("file", name, name, "It is not a .yml file.", warning=warning))

    loader.con.execute("""
        create or replace table raw.candidates (
            candidate varchar, based_on varchar, is_in_force boolean, source_file varchar, changes_indices boolean,
            path varchar, text varchar, described varchar
        )
    """)
    for one, source_file in found.values():
        differs = (one.row["logbook_version"], one.tables) != (in_force.row["logbook_version"], in_force.tables)
        text = decoded(one.content, one.name) or f"based_on: {one.base}"
        about = [
            one.name,
            one.base,
            one is in_force,
            source_file,
            differs,
            str(one.path or one.name),
            text,
            json.dumps(one.row),
        ]
        loader.con.execute("insert into raw.candidates values (?, ?, ?, ?, ?, ?, ?, ?)", about)
