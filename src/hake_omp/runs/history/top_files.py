"""The files at the top of the output folder. They follow from the sealed record, and never replace a user's edit."""

import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from hake_omp.lib.console import with_output
from hake_omp.lib.errors import UserError, file_problem
from hake_omp.lib.files import Retrier
from hake_omp.report.adoption_note import with_adoption_note
from hake_omp.runs.history.entries import SeenEntry, number_of
from hake_omp.runs.history.entries_file import ENTRIES_FILE, write_entries_file
from hake_omp.runs.history.in_force import in_force, with_a_tac
from hake_omp.runs.history.ledger import Ledger
from hake_omp.runs.history.runs import KeptRun
from hake_omp.runs.history.set_tac import adoption_note, as_adopted
from hake_omp.runs.results.edited_files import fingerprint, keep_copy, read_register, write_register
from hake_omp.runs.results.output_folder import CALCULATION, REPORT, TABLES, Output

REGISTER = ".written"


def keep_edits(ledger: Ledger, names: Iterable[str]) -> list[str]:
    """Before these files are replaced, copy each that is neither as we wrote it nor as a run's record has it."""
    root, written = ledger.output.root, read_register(ledger.output.root / REGISTER)
    notes = []
    for name in (name for name in names if (root / name).is_file()):
        sealed = [run.folder / name for run in reversed(ledger.runs) if (run.folder / name).is_file()]
        # With no register and no sealed copy, nothing says what was written.
        is_known = bool(written or sealed)
        found = fingerprint(root / name)
        if is_known and found != written.get(name) and not any(found == fingerprint(copy) for copy in sealed):
            notes.append(keep_copy(root / name, ledger.output.work))
    return notes


def register_files(root: Path, folder: Path, names: Iterable[str]) -> None:
    """Write the register of `root` into `folder`, with the files of these names as they are in `folder`."""
    written = read_register(root / REGISTER) | {name: fingerprint(folder / name) for name in names}
    write_register(written, folder / REGISTER)


def catch_up(ledger: Ledger) -> list[str]:
    """For every command: if a restore or a kill has left the top files behind the record, update them, or say so."""
    _list_both_sides_of_forks(ledger)
    if not _are_behind(ledger):
        return []
    behind = "The files at the top of the folder were behind its history"
    try:
        with ledger.output.locked():
            return [*update_top_files(ledger.output), f"{behind}. They are now up to date."]
    except UserError as error:
        return [f"CAUTION: {behind}, and cannot be updated now. {error}"]


def _list_both_sides_of_forks(ledger: Ledger) -> None:
    """A merge keeps the entries.json of one copy. The other's record could then be lost with no trace."""
    listed = ledger.listed_entries
    if not listed:
        return
    forked = {place: seen for place, seen in ledger.entries_seen().items() if len(ledger.twins(place)) > 1}
    if forked.keys() - listed.keys():
        # The fork is reported in any case, also in a folder that cannot be written.
        with suppress(UserError, OSError), ledger.output.locked():
            _replace_entries_file(ledger.output, forked | listed)


def _are_behind(ledger: Ledger) -> bool:
    """Damage is for `verify` and `repair`. A folder with no entries.json is left as it is."""
    if not ledger.listed_entries:
        return False
    page, shown = _top_report(ledger)
    is_behind = bool(ledger.entries_seen().keys() - ledger.listed_entries.keys())
    if shown:
        with suppress(UserError):
            is_behind |= shown is not ledger.runs[-1] or with_adoption_note(page, _note_for(ledger, shown)) != page
    return is_behind and not ledger.new_faults


def _note_for(ledger: Ledger, run: KeptRun) -> str:
    return adoption_note(in_force(ledger, run.tac_year, run.is_demo), run.run_id) if run.tac_year else ""


def _top_report(ledger: Ledger) -> tuple[bytes, KeptRun | None]:
    """The report at the top of the folder, and the run whose digest it prints."""
    try:
        page = (ledger.output.root / REPORT).read_bytes()
    except OSError:
        return b"", None
    for run in reversed(ledger.runs):
        with suppress(UserError):
            if run.digest.encode() in page:
                return page, run
    return page, None


def update_top_files(output: Output) -> list[str]:
    """The caller must hold the folder's lock. The record is already whole, so a failure is only a note."""
    ledger, notes = Ledger(output), list[str]()
    for update in (_update_entries_file, _show_newest_run, _update_report):
        try:
            notes += update(ledger) or ()
        except OSError as error:
            notes.append(f"The history is whole, but one file does not show it yet. {file_problem(error)}")
    return notes


def _update_entries_file(ledger: Ledger) -> None:
    _replace_entries_file(ledger.output, ledger.entries_seen())


def _replace_entries_file(output: Output, entries: Mapping[str, SeenEntry]) -> None:
    write_entries_file(entries, output.work)
    Retrier().move(output.work / ENTRIES_FILE, output.root / ENTRIES_FILE)


def _show_newest_run(ledger: Ledger) -> list[str]:
    """The report goes last, because it says which run is shown."""
    output, shown = ledger.output, _top_report(ledger)[1]
    if shown is None or shown is ledger.runs[-1] or ledger.runs[-1].damage:
        return []
    newest = ledger.runs[-1].folder
    tables = [f"{TABLES}/{path.name}" for path in (newest / TABLES).glob("*.csv")]
    names = [name for name in (*tables, f"{TABLES}.xlsx", CALCULATION, REPORT) if (newest / name).is_file()]
    notes = keep_edits(ledger, names)
    (output.root / TABLES).mkdir(exist_ok=True)
    for name in names:
        Retrier().move(Path(shutil.copyfile(newest / name, output.work / "newest")), output.root / name)
    return notes


def _update_report(ledger: Ledger) -> None:
    """The report at the top of the folder says whether its run is adopted. The run's own copy stays as sealed."""
    (page, shown), draft = _top_report(ledger), ledger.output.work / REPORT
    if shown and with_a_tac([shown]):
        updated = as_adopted(page, shown, in_force(ledger, shown.recommendation["tac_year"], shown.is_demo))
        if updated != page:
            draft.write_bytes(updated)
            Retrier().move(draft, ledger.output.root / REPORT)


def database_cautions(ledger: Ledger) -> Iterator[str]:
    """The history has no copy of the database, so only a build can bring that up to date."""
    published = ledger.published_run_id
    if published and ledger.runs and ledger.runs[-1].number > number_of(published):
        newest = ledger.runs[-1].number
        yield with_output(
            f"CAUTION: {ledger.output.database.name} is of run {number_of(published)}, but run {newest} is newer. "
            f"Build again, or get that run's database with `hake-omp rerun {newest} --to rerun_{newest}`.",
            ledger.output.root,
        )
