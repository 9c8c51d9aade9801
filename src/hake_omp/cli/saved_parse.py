"""Keeping dbt's parse of the project from one command to the next.

It is kept in the user's own cache. It holds the models' code, so it must never be read from an output folder, which
may come from anyone. It is used only while every file is the same: when dbt parses only what has changed, it loses
the descriptions of the data tests, which are our error messages.
"""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from platformdirs import user_cache_path

from hake_omp.lib.dbt_files.project import annual_project
from hake_omp.runs.history.code import installed_code

_PARSE = "partial_parse.msgpack"


@contextmanager
def reusing_parse(project: Path, target: Path, is_kept: bool) -> Iterator[None]:
    """Empty dbt's `target` folder but for the saved parse, and afterwards save the new one."""
    place, files = _digest(os.fsencode(project)), installed_code(annual_project(project)).items()
    version = _digest(b"".join(name.encode() + content for name, content in files if not name.startswith("src/")))
    saved, used = user_cache_path("hake-omp", appauthor=False) / f"{place}_{version}.msgpack", target / _PARSE
    if target.exists():
        shutil.rmtree(target)
    target.mkdir()
    with suppress(OSError):
        shutil.copyfile(saved, used)
    yield
    if not is_kept:
        return
    with suppress(OSError):
        saved.parent.mkdir(parents=True, exist_ok=True)
        Path(shutil.copyfile(used, saved.with_suffix(f".{os.getpid()}"))).replace(saved)
        for outdated in set(saved.parent.glob(f"{place}_*.msgpack")) - {saved}:
            outdated.unlink()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
