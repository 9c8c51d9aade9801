"""Writing a command's results into a folder that may also hold other files."""

import re
import shutil
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path, PurePosixPath

from hake_omp.lib.errors import UserError
from hake_omp.lib.files import Retrier, close_to_others, require_replaceable
from hake_omp.runs.results.edited_files import fingerprint, keep_copy, read_register, write_register

CONFIDENTIAL, MESHES = "confidential", "meshes"


def replace_own_files(folder: Path, register_name: str, write: Callable[[Path], None]) -> list[str]:
    """Replace what the command wrote last time with what `write` puts in the folder that it is given.

    The register lists those files, so that none is left looking current and no other file is overwritten. A file that
    the user has changed is kept under another name. Returns what to say of those.
    """
    folder.mkdir(parents=True, exist_ok=True)
    register = folder / register_name
    earlier = {name: digest for name, digest in read_register(register).items() if _is_inside(name)}
    # Not one of Python's temporary folders: on Windows, its files would stay readable only by their owner.
    (draft := folder / f".draft_{uuid.uuid4().hex[:8]}").mkdir()
    try:
        close_to_others(draft)
        write(draft)
        written = {path.relative_to(draft).as_posix(): fingerprint(path) for path in draft.rglob("*") if path.is_file()}
        if foreign := sorted(name for name in written.keys() - earlier if (folder / name).exists()):
            raise UserError(f"{folder / foreign[0]} would be overwritten. Choose another output folder.")
        require_replaceable(folder / name for name in sorted(written | earlier))
        edited = [name for name, digest in earlier.items() if digest and _differs(folder / name, digest)]
        notes = [keep_copy(folder / name, draft) for name in edited]
        write_register(dict.fromkeys(written | earlier, ""), register)
        if (draft / CONFIDENTIAL).is_dir():
            (folder / CONFIDENTIAL).mkdir(exist_ok=True)
            close_to_others(folder / CONFIDENTIAL, *(draft / CONFIDENTIAL).iterdir())
        retrier = Retrier()
        for name in written:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            retrier.move(draft / name, folder / name)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    for name in earlier.keys() - written:
        (folder / name).unlink(missing_ok=True)
        if MESHES in PurePosixPath(name).parts:
            with suppress(OSError):
                (folder / name).parent.rmdir()
    write_register(written, register)
    return notes


def _is_inside(name: str) -> bool:
    """The folder may come from anyone, so its register must not lead out of it."""
    *folders, file = PurePosixPath(name).parts or ("..",)
    is_own_folder = re.fullmatch(rf"|{CONFIDENTIAL}|({CONFIDENTIAL}/)?{MESHES}/\d+", "/".join(folders))
    return bool(is_own_folder) and file == Path(name).name and ".." not in name


def _differs(path: Path, digest: str) -> bool:
    return path.is_file() and fingerprint(path) != digest
