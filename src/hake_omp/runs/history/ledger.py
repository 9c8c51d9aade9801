"""The one place through which every command reads the history.

It finds every run, adoption and repair: those that are in the folder, and those that another record names. It knows
whether each is whole, damaged, unreadable, missing or doubled.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from hake_omp.lib.wording import and_list
from hake_omp.runs.history.entries import Adoption, EntryFolder, Repair, SeenEntry, number_of
from hake_omp.runs.history.entries_file import ENTRIES_FILE, read_entries_file
from hake_omp.runs.history.faults import (
    DAMAGED,
    DOUBLED,
    MISSING,
    UNREADABLE,
    DamageError,
    Fault,
    unlisted_file,
    unreadable,
)
from hake_omp.runs.history.runs import FOUND_SUFFIX, KeptRun
from hake_omp.runs.history.seals import SUMS, Sealed
from hake_omp.runs.results.output_folder import Output

HISTORY, ADOPTIONS, REPAIRS = FOLDERS = "history", "adoptions", "repairs"
WHOLE = "whole"
_NAME = re.compile(r"\d+_\d{8}T\d{6}Z(_demo)?")
_Record = TypeVar("_Record", bound=Sealed)


class Ledger:
    """The history of one output folder, as it is now. A `place` is a record's path there, such as history/0001_…"""

    def __init__(self, output: Output) -> None:
        self.output = output
        self.unreadable_folders: dict[str, Fault] = {}
        self._present = {folder: self._names_in(folder) for folder in FOLDERS}
        self._named_by: dict[str, str] = {}
        self._seals: dict[str, set[str]] = defaultdict(set)
        self._files: dict[str, dict[str, str]] = defaultdict(dict)
        self._years: dict[str, int] = {}
        self.listed_entries = read_entries_file(output.root)
        self._gather_what_is_named()
        self.runs = self._records(HISTORY, KeptRun)
        self.adoption_entries = self._records(ADOPTIONS, EntryFolder)
        self.repair_entries = self._records(REPAIRS, EntryFolder)

    def _names_in(self, folder: str) -> list[str]:
        try:
            return sorted(path.name for path in (self.output.root / folder).iterdir())
        except FileNotFoundError:
            return []
        except OSError as error:
            self.unreadable_folders[folder] = unreadable(folder, error)
            return []

    def _records(self, folder: str, form: type[_Record]) -> list[_Record]:
        """The oldest first."""
        names = sorted(filter(_NAME.fullmatch, self._present[folder]), key=number_of)
        return [self._record(f"{folder}/{name}", form) for name in names]

    def _record(self, place: str, form: type[_Record]) -> _Record:
        return form(self.output.root / place, frozenset(self._seals.get(place, ())), self._files.get(place))

    def _gather_what_is_named(self) -> None:
        """Only a file that matches its own seal is believed about the others."""
        adoptions, repairs = self._records(ADOPTIONS, EntryFolder), self._records(REPAIRS, EntryFolder)
        for run in self._records(HISTORY, KeptRun):
            with suppress(DamageError), run.reading():
                self._note_manifest(run.place, run.manifest)
        for adoption in _trusted(adoptions):
            self._note(adoption.place, {f"{HISTORY}/{adoption.run_id}": {"seal": adoption.run_seal}})
            if before := adoption.adoption_before:
                self._note(adoption.place, {f"{ADOPTIONS}/{before}": {"seal": adoption.seal_of_adoption_before}})
            self._note(adoption.place, adoption.entries_seen or {})
        for repair in _trusted(repairs):
            self._note(repair.place, repair.entries_seen)
        self._note(ENTRIES_FILE, self.listed_entries or {})
        if self.published_run_id:
            self._note(self.output.database.name, {f"{HISTORY}/{self.published_run_id}": {}})

    def _note_manifest(self, place: str, manifest: Mapping[str, Any]) -> None:
        if before := manifest["run_before"]:
            self._note(place, {f"{HISTORY}/{before['run_id']}": {"seal": before["seal"]}})
        for path, digest in manifest["found_files"].items():
            folder, name, inner = path.split("/", 2)
            self._note(place, {f"{folder}/{name}": {"seal": digest} if inner == SUMS else {}})
            if inner != SUMS:
                self._files[f"{folder}/{name}"].setdefault(inner, digest)
        self._note(place, manifest["entries_seen"])

    def _note(self, by: str, seen: Mapping[str, SeenEntry]) -> None:
        for place, entry in seen.items():
            folder, _, name = place.partition("/")
            if folder in FOLDERS and _NAME.fullmatch(name.removesuffix(FOUND_SUFFIX)):
                self._named_by.setdefault(place, by)
                self._seals[place].update(filter(None, [entry.get("seal")]))
                if year := entry.get("tac_year"):
                    self._years[place] = year

    @cached_property
    def published_run_id(self) -> str | None:
        """The run whose results are at the top of the folder."""
        return self.output.published_run_id()

    @cached_property
    def adoptions(self) -> list[Adoption]:
        """Those that can be trusted, the oldest first."""
        return _trusted(self.adoption_entries)

    @cached_property
    def repairs(self) -> list[Repair]:
        """Those that can be trusted, the oldest first."""
        return _trusted(self.repair_entries)

    @cached_property
    def records(self) -> dict[str, Sealed]:
        """Every record that is in the folder, by its place. The reports that were kept of a run are one too."""
        names = (f"{HISTORY}/{name}" for name in self._present[HISTORY] if name.endswith(FOUND_SUFFIX))
        found = [self._record(place, Sealed) for place in names if place in self._named_by]
        return {one.place: one for one in (*self.runs, *found, *self.adoption_entries, *self.repair_entries)}

    def places(self, folder: str) -> list[str]:
        """Every record of one kind that ever existed, as far as can be known. The oldest is first."""
        known = (place for place in {*self.records, *self._named_by} if place.startswith(f"{folder}/"))
        return sorted(
            (place for place in known if not place.endswith(FOUND_SUFFIX)), key=lambda one: (number_of(one), one)
        )

    def twins(self, place: str) -> list[str]:
        """All the records of its kind that have its number."""
        return [other for other in self.places(place.partition("/")[0]) if number_of(other) == number_of(place)]

    def state(self, place: str) -> str:
        """One of whole, damaged, unreadable, missing and doubled."""
        if place not in self.records:
            return UNREADABLE if place.partition("/")[0] in self.unreadable_folders else MISSING
        if damage := self.records[place].damage:
            return UNREADABLE if all(fault.kind == UNREADABLE for fault in damage) else DAMAGED
        return DOUBLED if len(self.twins(place)) > 1 else WHOLE

    def year_of(self, adoption_place: str) -> int | None:
        """The year that an adoption is for. Other records may say, even if its own is lost."""
        own = (one.tac_year for one in self.adoptions if one.place == adoption_place)
        return next(own, self._years.get(adoption_place))

    def next_name(self, folder: str, time: datetime) -> str:
        """A new record's name. No number is used twice, even if its record is lost."""
        return f"{max(map(number_of, self.places(folder)), default=0) + 1:04d}_{time:%Y%m%dT%H%M%SZ}"

    def entries_seen(self) -> dict[str, SeenEntry]:
        """What a new record must say of all those before it."""
        seen: dict[str, SeenEntry] = {}
        for place in (place for folder in FOLDERS for place in self.places(folder)):
            record = self.records.get(place)
            seen[place] = {"seal": record.seal if record else min(self._seals[place], default=None)}
            if place.startswith(ADOPTIONS):
                seen[place]["tac_year"] = self.year_of(place)
        return seen

    @cached_property
    def faults(self) -> list[Fault]:
        """Everything that is wrong with the records. The archive is not looked at."""
        faults = [*self.unreadable_folders.values(), *(fault for one in self.records.values() for fault in one.faults)]
        for folder in (folder for folder in FOLDERS if folder not in self.unreadable_folders):
            faults += [*self._losses(folder), *self._forks(folder), *self._unlisted(folder)]
        return faults

    def _losses(self, folder: str) -> Iterator[Fault]:
        for place, by in sorted(self._named_by.items()):
            if place.startswith(f"{folder}/") and place not in self.records:
                lost = (
                    f"Run {number_of(place)} is lost: "
                    if folder == HISTORY and not place.endswith(FOUND_SUFFIX)
                    else ""
                )
                yield Fault(MISSING, place, f"{lost}{place} is missing. {by} names it.")
        for number in self.gaps(folder):
            yield Fault(
                MISSING, f"{folder}/{number:04d}", f"{folder} has no entry {number:04d}, although later ones exist."
            )

    def gaps(self, folder: str) -> list[int]:
        """The numbers that were used, but whose records are not even named."""
        numbers = set(map(number_of, self.places(folder)))
        return [number for number in range(1, min(max(numbers, default=0), 10_000)) if number not in numbers]

    def _forks(self, folder: str) -> Iterator[Fault]:
        for twins in dict.fromkeys(tuple(self.twins(place)) for place in self.places(folder)):
            if len(twins) > 1:
                text = f"The history has a fork: {and_list(twins)} have the same number. Were two copies merged?"
                yield Fault(
                    DOUBLED, f"{folder}/{number_of(twins[0]):04d}", text, "+".join(Path(one).name for one in twins)
                )

    def _unlisted(self, folder: str) -> Iterator[Fault]:
        kept = [Path(place).name for place in self.records if place.startswith(f"{folder}/")]
        for name in (name for name in self._present[folder] if name not in kept):
            yield unlisted_file(folder, name, kept, "No record lists it.")

    def repair_of(self, fault: Fault) -> Repair | None:
        """The repair that recorded this fault, if one did."""
        return next((repair for repair in self.repairs if fault.key in repair.faults), None)

    @property
    def new_faults(self) -> list[Fault]:
        """The losses, damage and forks that no repair has recorded."""
        return [one for one in self.faults if (one.is_damage or one.kind == DOUBLED) and not self.repair_of(one)]


def _trusted(entries: list[EntryFolder]) -> list[Any]:
    records = []
    for entry in entries:
        with suppress(DamageError):
            records.append(entry.record)
    return records


def kept_runs(output: Output) -> list[KeptRun]:
    """Every run that is in the folder, the oldest first."""
    return Ledger(output).runs
