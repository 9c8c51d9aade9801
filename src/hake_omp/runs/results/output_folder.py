"""The output folder: its layout, its lock, and the note that says whether its results are current."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.lib.errors import UserError, listing
from hake_omp.lib.files import Retrier, close_to_others
from hake_omp.lib.reader.schema import side_sources

REPORT, CALCULATION, TABLES = "report.html", "calculation.xlsx", "tables"
_locks: dict[Path, FileLock] = {}
_WORK_DATABASE = (".work", "work.duckdb")
# What a build can write in the folder. Any of them is a user's own until the folder is known to be ours.
_WRITTEN = (
    *("hake.duckdb", "report.html", "tables", "tables.xlsx", "history"),
    *("calculation.xlsx", "rejected_rows.csv", "STATUS.txt", "archive", "adoptions", "repairs", "entries.json"),
)
_OF_A_SIDE_BRANCH = ("{}.duckdb", "{}.html", "STATUS_{}.txt")
_STATES = (b"PUBLISHED", b"FAILED", b"UNFINISHED")


@dataclass(frozen=True)
class Output:
    """`name` is that of the published database: hake for the annual refresh, or a side branch's."""

    root: Path
    name: str = "hake"

    @property
    def database(self) -> Path:
        """The published database."""
        return self.root / f"{self.name}.duckdb"

    @property
    def trials(self) -> Path:
        """The database of the trials, which the annual report quotes if it is of the same indices."""
        return Output(self.root, "trials").database

    @property
    def work(self) -> Path:
        """Everything unpublished. It can be deleted between builds."""
        return self.root / ".work"

    @property
    def scratch(self) -> Path:
        """The files that one build makes for itself."""
        return self.work / "scratch"

    @property
    def history(self) -> Path:
        """A folder for each published run."""
        return self.root / "history"

    @property
    def archive(self) -> Path:
        """The kept inputs. It is as confidential as the logbooks."""
        return self.root / "archive"

    @property
    def adoptions(self) -> Path:
        """A folder for each decision to adopt a run."""
        return self.root / "adoptions"

    @property
    def rejects(self) -> Path:
        """The full list of rejected values, when they have stopped a build."""
        return self.root / "rejected_rows.csv"

    @property
    def status(self) -> Path:
        """Says how the last build ended, and so whether the published results are current."""
        return self.root / ("STATUS.txt" if self.name == "hake" else f"STATUS_{self.name}.txt")

    def claim(self, work_database: Path | None = None) -> None:
        """Take the folder for this process. The system frees the lock however the process ends.

        If dbt's own database is given, also make sure that dbt will be able to open it.
        """
        try:
            self._require_ours()
            self.work.mkdir(parents=True, exist_ok=True)
            close_to_others(self.work, self.archive, self.rejects, *self.root.glob("*.duckdb"))
            self._lock.acquire(timeout=0)
            if not self._marker.exists():
                self._marker.write_text("# This folder is confidential.\n*\n", encoding="utf-8")
        except Timeout:
            raise UserError(
                f"Another build is running in {self.root}. Wait for it, or use another output folder."
            ) from None
        except OSError as error:
            raise UserError(f"The output folder {self.root} cannot be written: {error.strerror}.") from None
        if work_database:
            self._require_usable(work_database)

    @property
    def _marker(self) -> Path:
        """It tells Git to ignore `.work`. It also shows that the folder is ours: Windows deletes the lock's file."""
        return self.work / ".gitignore"

    @property
    def _lock(self) -> FileLock:
        return _locks.setdefault(self.work, FileLock(self.work / "build.lock", thread_local=False))

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Take the folder for one short job."""
        self.claim()
        try:
            yield
        finally:
            self._lock.release()

    def _require_usable(self, work_database: Path) -> None:
        try:
            duckdb.connect(work_database).close()
        except duckdb.ConnectionException:
            pass  # This process has it open already.
        except duckdb.Error as error:
            if "lock" in str(error).lower().replace("block", "") or "another process" in str(error):
                raise UserError(f"Another program has dbt's own database, {work_database}, open. Close it.") from None
            if work_database.parent != self.work:
                raise UserError(f"The profile's database, {work_database}, cannot be opened: {error}") from None
            _delete_database(work_database)

    def empty_work_database(self) -> None:
        """dbt takes seconds to drop the last build's tables one by one. The caller must hold the folder's lock."""
        if (database := self.root.joinpath(*_WORK_DATABASE)).exists():
            self._require_usable(database)
            _delete_database(database)

    def _require_ours(self) -> None:
        """A folder is ours if a build has left its status note or a history record, or if nothing is in the way."""
        notes = (path.read_bytes() for path in self.root.glob("STATUS*.txt") if path.is_file())
        if any(note.startswith(_STATES) for note in notes) or any(self.history.glob("*Z*/manifest.json")):
            return
        of_branches = (form.format(name) for name in side_sources(project_dir()) for form in _OF_A_SIDE_BRANCH)
        taken = [name for name in (*_WRITTEN, *of_branches) if (self.root / name).exists()]
        is_marked = self._marker.exists() or (self.work / "build.lock").exists()
        if taken and not (is_marked or _is_published(self.root / "hake.duckdb")):
            raise UserError(
                f"{self.root} is not an output folder of hake-omp, and a build would overwrite its {listing(taken)}. "
                "Name another with HAKE_OMP_OUTPUT or --output."
            )

    def published_run_id(self) -> str | None:
        """The run that the database belongs to. If that cannot be opened, the status note may say."""
        with suppress(duckdb.Error, OSError, IndexError), duckdb.connect(self.database, read_only=True) as con:
            return con.execute("select run_id from run_info").fetchall()[0][0]
        with suppress(OSError):
            if found := re.search(rb"^Run (\w+) is published in", self.status.read_bytes(), re.MULTILINE):
                return found[1].decode()
        return None

    def holds_real_results(self, if_unreadable: bool) -> bool:
        """Whether there is a published database of a user's own data. A reader's lock can make it unreadable."""
        try:
            with duckdb.connect(self.database, read_only=True) as con:
                return not con.execute("select is_demo from run_info").fetchall()[0][0]
        except duckdb.Error:
            return if_unreadable and self.database.exists()

    def write_status(self, text: str) -> None:
        """Replace the status note in one step."""
        draft = self.work / self.status.name
        draft.write_text(text + "\n", encoding="utf-8")
        Retrier().move(draft, self.status)

    def note_failure(self, state: str, message: str, consequence: str) -> None:
        """The message can name a vessel or a file, so the status note only says where it is.

        If the disk is full, the old note stays, and it says UNFINISHED.
        """
        with suppress(OSError):
            (self.work / "failure.txt").write_text(message + "\n", encoding="utf-8")
        with suppress(OSError):
            self.write_status(f"{state}. The terminal gave the cause, and .work/failure.txt has it.\n{consequence}")

    def staleness(self) -> str:
        """What to tell the user about the published results when a build has not replaced them."""
        if not self.database.exists():
            return f"Nothing was published: there is no {self.database.name}."
        return (
            f"Nothing was published: {self.database.name} and the files beside it are the OLD results, "
            "from the last good build."
        )


def _delete_database(work_database: Path) -> None:
    """Nothing in dbt's own database is needed: every whole build makes all of it again."""
    for path in work_database.parent.glob(f"{work_database.name}*"):
        if path.is_file():
            path.unlink()


def sync_files(folder: Path) -> None:
    """Make sure that the folder's files are on the disk, before a rename declares them complete."""
    for path in folder.rglob("*"):
        if path.is_file():
            with path.open("rb+") as file:
                os.fsync(file.fileno())


def _is_published(database: Path) -> bool:
    try:
        with duckdb.connect(database, read_only=True) as con:
            return bool(con.execute("select hake_omp_version from run_info").fetchall())
    except duckdb.Error:
        return False


def output_root(work_database: Path | None) -> Path:
    """The output folder. Only a database in our own layout says where that is: a user's own can be anywhere."""
    if work_database and work_database.parts[-2:] == _WORK_DATABASE:
        return work_database.parents[1]
    return Path(os.environ.get("HAKE_OMP_OUTPUT") or "output").expanduser().absolute()


def input_folder() -> Path | None:
    """The folder that HAKE_OMP_INPUT names; None for the demonstration."""
    name = os.environ.get("HAKE_OMP_INPUT")
    return Path(name).expanduser().resolve() if name else None
