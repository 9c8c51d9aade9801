"""Writing a command's results into a folder that may also hold other files."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from hake_omp.errors import UserError


def replace_own_files(folder: Path, register_name: str, write: Callable[[Path], None]) -> None:
    """Replace what the command wrote last time with what `write` puts in the folder that it is given.

    The register lists those files, so that none is left looking current and no other file is overwritten.
    """
    folder.mkdir(parents=True, exist_ok=True)
    register = folder / register_name
    lines = register.read_text(encoding="utf-8").splitlines() if register.exists() else []
    earlier = {Path(line).name for line in lines}
    with tempfile.TemporaryDirectory(dir=folder, prefix=".") as draft:
        write(Path(draft))
        names = {path.name for path in Path(draft).iterdir()}
        if foreign := sorted(name for name in names - earlier if (folder / name).exists()):
            raise UserError(f"{folder / foreign[0]} would be overwritten. Choose another output folder.")
        register.write_text("\n".join(sorted(names | earlier)), encoding="utf-8")
        for name in names:
            (Path(draft) / name).replace(folder / name)
    for name in earlier - names:
        (folder / name).unlink(missing_ok=True)
    register.write_text("\n".join(sorted(names)), encoding="utf-8")
