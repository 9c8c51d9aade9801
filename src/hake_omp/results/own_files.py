"""Writing a command's results into a folder that may also hold other files."""

import shutil
import uuid
from collections.abc import Callable
from pathlib import Path

from hake_omp.errors import UserError
from hake_omp.files import Patience, require_replaceable


def replace_own_files(folder: Path, register_name: str, write: Callable[[Path], None]) -> None:
    """Replace what the command wrote last time with what `write` puts in the folder that it is given.

    The register lists those files, so that none is left looking current and no other file is overwritten.
    """
    folder.mkdir(parents=True, exist_ok=True)
    register = folder / register_name
    lines = register.read_text(encoding="utf-8").splitlines() if register.exists() else []
    earlier = {Path(line).name for line in lines}
    # Not one of Python's temporary folders: on Windows, its files would stay readable only by their owner.
    (draft := folder / f".draft_{uuid.uuid4().hex[:8]}").mkdir()
    try:
        write(draft)
        names = {path.name for path in draft.iterdir()}
        if foreign := sorted(name for name in names - earlier if (folder / name).exists()):
            raise UserError(f"{folder / foreign[0]} would be overwritten. Choose another output folder.")
        require_replaceable(folder / name for name in sorted(names | earlier))
        register.write_text("\n".join(sorted(names | earlier)), encoding="utf-8")
        patience = Patience()
        for name in names:
            patience.move(draft / name, folder / name)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    for name in earlier - names:
        (folder / name).unlink(missing_ok=True)
    register.write_text("\n".join(sorted(names)), encoding="utf-8")
