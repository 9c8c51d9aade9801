"""Checking every kept file against its hash, and every link from a record to what came before it."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from hake_omp.lib.errors import listing
from hake_omp.runs.formats.records import WHY_UNSEALED
from hake_omp.runs.history.archive import fault_of, kept_files, stored_hashes
from hake_omp.runs.history.entries import number_of
from hake_omp.runs.history.entries_file import ENTRIES_FILE
from hake_omp.runs.history.faults import (
    LEFT_BEHIND,
    LINE_ENDS,
    UNREADABLE,
    DamageError,
    Fault,
    unlisted_file,
    unreadable,
)
from hake_omp.runs.history.in_force import are_all_simulated, in_force_by_year
from hake_omp.runs.history.ledger import Ledger
from hake_omp.runs.history.runs import KeptRun
from hake_omp.runs.history.top_files import database_cautions
from hake_omp.runs.results.edited_files import fingerprint
from hake_omp.runs.results.output_folder import CALCULATION, REPORT

_ARCHIVED_FILES_NAMED = 10


class Verification:
    """A check of the whole output folder or, with `only`, of one run, its archive and its adoptions."""

    def __init__(self, ledger: Ledger, only: KeptRun | None = None) -> None:
        self.ledger, self.output, self.only = ledger, ledger.output, only
        self.chosen = [only] if only else ledger.runs

    @cached_property
    def _faults(self) -> list[Fault]:
        own = [*filter(self._concerns, self.ledger.faults), *self._faults_of_archive()]
        return list(dict.fromkeys(own))

    def _concerns(self, fault: Fault) -> bool:
        if self.only is None:
            return True
        others = [one.place for one in self.ledger.adoptions if one.run_id != self.only.run_id]
        is_of_its_adoption = fault.place.startswith("adoptions") and not fault.place.startswith(tuple(others))
        return is_of_its_adoption or fault.place.startswith(self.only.place) or self.only.run_id in fault.found

    @property
    def new_faults(self) -> list[Fault]:
        """Those that make the check fail."""
        return [fault for fault in self._faults if not fault.is_harmless and not self.ledger.repair_of(fault)]

    def lines(self) -> Iterator[str]:
        """Everything that was found. The verdict is first if it failed, and last if it passed."""
        if failures := self.new_faults:
            is_unread = all(fault.kind == UNREADABLE for fault in failures)
            yield "FAILED. " + (
                "Not everything could be checked." if is_unread else "The history is not as it was written."
            )
            yield from fault_lines(failures)
        else:
            yield from filter(None, map(_about_run, self.chosen))
        yield from self._known()
        yield from filter(
            None, (one.doubt for one in in_force_by_year(self.ledger, are_all_simulated(self.ledger)).values())
        )
        yield from self._notes()
        if not failures:
            yield "PASSED. No new fault was found." if self.ledger.entries_seen() else "There are no runs yet."
        elif not is_unread:
            yield "Restore what you can from a backup. Then record what is left with `hake-omp repair --reason TEXT`."

    def _known(self) -> Iterator[str]:
        for repair in self.ledger.repairs:
            if faults := [fault for fault in self._faults if self.ledger.repair_of(fault) is repair]:
                yield f"Known since {repair.repaired_at_utc[:10]} ({repair.place}): {repair.reason}"
                yield from (f"  {text}" for text in fault_lines(faults))

    def _notes(self) -> Iterator[str]:
        if left := [fault.place for fault in self._faults if fault.kind == LEFT_BEHIND]:
            yield f"Note: other programs left {listing(left)}. They are not used, and harm nothing."
        if converted := sum(fault.kind == LINE_ENDS for fault in self._faults):
            yield (
                f"Note: the line ends of {converted} files were changed, as Git does with core.autocrlf. "
                "Their content is whole, but sha256sum will refuse them."
            )
        if self.ledger.listed_entries is None:
            yield f"Note: {ENTRIES_FILE} is damaged or could not be read. A lost adoption might not be seen."
        yield from database_cautions(self.ledger)
        if numbers := [run.number for run in self.chosen if _may_name_vessels(run)]:
            yield (
                f"Note: treat the records of these runs as confidential: {listing(numbers, len(numbers))}. "
                "Their release did not withhold every figure of one vessel, or every name. "
                "The same holds for their adoptions."
            )
        for run in (run for run in self.ledger.runs[-1:] if run in self.chosen and not run.damage):
            # The files at the top can be those of a later run that is lost.
            if number_of(self.ledger.published_run_id or run.run_id) <= run.number:
                yield from self._changed_copies(run)

    def _changed_copies(self, run: KeptRun) -> Iterator[str]:
        """Users may edit the files at the top of the folder, so a change there is only a note."""
        for name in (REPORT, CALCULATION):
            with suppress(OSError):
                if fingerprint(self.output.root / name) != fingerprint(run.folder / name):
                    yield f"Note: {name} was changed after the build. The sealed one is {run.place}/{name}."

    def _faults_of_archive(self) -> Iterator[Fault]:
        users: dict[str, dict[str, None]] = defaultdict(dict)
        are_all_listed = not any(fault.is_damage for fault in self.ledger.faults)
        for run in self.chosen:
            with suppress(DamageError):
                for file in kept_files(run).itertuples():
                    users[file.sha256][f"{file.name} of run {run.number}"] = None
        try:
            present = {path.name for path in self.output.archive.iterdir()} if self.output.archive.exists() else set()
        except OSError as error:
            yield unreadable(self.output.archive.name, error)
            return
        hashes = stored_hashes(self.ledger.runs)
        for sha256, names in users.items():
            if fault := fault_of(self.output, sha256, listing(names, 3), hashes[sha256]):
                yield fault
        for name in sorted(present - {f"{sha256}.gz" for sha256 in hashes}) if self.only is None else ():
            # The files of a lost or damaged run are no further fault.
            if are_all_listed or not name.endswith(".gz"):
                yield unlisted_file(self.output.archive.name, name, hashes, "No run lists it.")


def fault_lines(faults: list[Fault]) -> list[str]:
    """A lost archive has hundreds of files."""
    archived = [fault.text for fault in faults if fault.place.startswith("archive/")]
    more = len(archived) - _ARCHIVED_FILES_NAMED
    others = [fault.text for fault in faults if not fault.place.startswith("archive/")]
    return [
        *others,
        *archived[:_ARCHIVED_FILES_NAMED],
        *([f"The same holds for {more} more files of the archive."] * (more > 0)),
    ]


def _may_name_vessels(run: KeptRun) -> bool:
    with suppress(DamageError):
        return run.manifest["may_name_vessels"]
    return False


def _about_run(run: KeptRun) -> str | None:
    if run.damage:
        return None
    if not run.is_sealed:
        return f"Run {run.run_id} is unsealed: {WHY_UNSEALED}, and its inputs were not kept."
    kept = "" if run.manifest["is_archived"] else " Its inputs were not kept."
    return f"Run {run.run_id} is sealed. Its digest is {run.digest}.{kept}"
