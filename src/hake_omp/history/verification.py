"""Checking every kept file against its hash, and every link from a run or an adoption to what came before it."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import duckdb

from hake_omp.errors import UserError, listing
from hake_omp.history.adoptions import RECORD, adoption_folders, read_adoption
from hake_omp.history.archive import fault_of, kept_files, stored_path
from hake_omp.history.record import FOUND_SUFFIX
from hake_omp.history.runs import MANIFEST, KeptRun, kept_runs
from hake_omp.history.seals import SUMS, differences, faults_of_seal, hashes_in, run_digest, seal_of
from hake_omp.inputs.discover import is_system_file
from hake_omp.report.adoption_note import with_adoption_note
from hake_omp.results.output_folder import CALCULATION, REPORT, Output


class Verification:
    """A check of the whole output folder or, with `only`, of one run and all that names it."""

    def __init__(self, output: Output, only: KeptRun | None = None) -> None:
        self.output, self.only = output, only
        self.runs = kept_runs(output)
        self.chosen = [only] if only else self.runs

    def faults(self) -> list[str]:
        """A sentence for each file that is altered, missing or added."""
        faults = [fault for run in self.chosen for fault in self._faults_of_run(run)]
        faults += [*self._faults_of_links(), *self._faults_of_archive(), *self._faults_of_adoptions()]
        if self.only is None:
            faults += [*self._missing_runs(), *self._strangers()]
        return list(dict.fromkeys(faults))

    def summary(self) -> Iterator[str]:
        """A line for each run, and notes on the copies at the top of the folder."""
        for run in self._readable(self.chosen):
            if not run.is_sealed:
                yield f"Run {run.run_id} is unsealed: it was made before release 1.2, and its inputs were not kept."
            else:
                kept = "" if run.manifest["is_archived"] else " Its inputs were not kept."
                yield f"Run {run.run_id} is sealed. Its digest is {run_digest(run.folder)}.{kept}"
        if self.only is None and self.runs:
            yield from self._changed_copies(self.runs[-1])

    def _place(self, path: Path) -> str:
        return path.relative_to(self.output.root).as_posix()

    @staticmethod
    def _readable(runs: list[KeptRun]) -> Iterator[KeptRun]:
        """The runs whose manifests can be used. `_faults_of_run` names the others."""
        for run in runs:
            with suppress(UserError):
                run.require_known_format()
                if not run.is_sealed or {"run_before", "found_files", "is_archived"} <= run.manifest.keys():
                    yield run

    def _faults_of_run(self, run: KeptRun) -> Iterator[str]:
        place, is_readable = self._place(run.folder), run in self._readable([run])
        if not is_readable:
            yield f"{place}/{MANIFEST} is missing, damaged, or in a format that this hake-omp does not know."
        elif run.manifest.get("run_id") != run.run_id:
            yield f"{place} was renamed or added. Its {MANIFEST} is that of run {run.manifest.get('run_id')}."
        if (run.folder / SUMS).is_file() or (is_readable and run.is_sealed):
            faults = list(faults_of_seal(run.folder, place))
            yield from faults
            report = run.folder / REPORT
            if not faults and (not report.is_file() or run_digest(run.folder).encode() not in report.read_bytes()):
                yield f"{place} was altered and sealed again. Its {REPORT} does not print the digest of its results."

    def _faults_of_links(self) -> Iterator[str]:
        """What each run recorded of the run before it, and of the other files that it found."""
        for run in (run for run in self._readable(self.runs) if run.is_sealed):
            register = f"{self._place(run.folder)}/{MANIFEST}"
            if (before := run.manifest["run_before"]) and self._concerns(run.run_id, before["run_id"]):
                yield from self._faults_of_link(before["run_id"], before["digest"], before["seal"], register)
            folders: dict[str, dict[str, str]] = defaultdict(dict)
            for path, digest in run.manifest["found_files"].items():
                kind, name, inner = path.split("/", 2)
                if self._concerns(run.run_id, name.removesuffix(FOUND_SUFFIX)):
                    folders[f"{kind}/{name}"][inner] = digest
            for place, listed in folders.items():
                found = hashes_in(self.output.root / place)
                if SUMS in listed:
                    yield from faults_of_seal(self.output.root / place, place)
                    found = {SUMS: found[SUMS]} if SUMS in found else {}
                yield from differences(listed, found, place, register)

    def _concerns(self, *run_ids: str) -> bool:
        return self.only is None or self.only.run_id in run_ids

    def _faults_of_link(self, run_id: str, digest: str, seal: str | None, register: str) -> Iterator[str]:
        folder = self.output.history / run_id
        if not folder.is_dir():
            yield f"history/{run_id} is missing. {register} names it."
        elif seal_of(folder) != seal:
            yield f"history/{run_id}/{SUMS} is not the file that {register} names."
        elif seal is None and run_digest(folder) != digest:
            yield f"history/{run_id} was altered. {register} has another digest for it."

    def _archived(self, runs: list[KeptRun]) -> Iterator[tuple[KeptRun, str, str, str]]:
        """Each run with the name, hash and stored hash of each of its files. Its seal shows a damaged list."""
        for run in runs:
            with suppress(UserError), run.reading():
                for file in kept_files(run).itertuples():
                    stored_path(self.output.archive, file.sha256)
                    yield run, file.name, file.sha256, file.stored_sha256

    def _faults_of_archive(self) -> Iterator[str]:
        stored_hashes: dict[str, set[str]] = defaultdict(set)
        users: dict[str, dict[str, None]] = defaultdict(dict)
        for run, name, sha256, stored in self._archived(self.runs):
            stored_hashes[sha256].add(stored)
            if run in self.chosen:
                users[sha256][f"{name} of run {run.number}"] = None
        for sha256, names in users.items():
            if fault := fault_of(self.output, sha256, stored_hashes[sha256]):
                place = self._place(stored_path(self.output.archive, sha256))
                yield f"{place} {'is' if fault == 'missing' else 'was'} {fault}. It holds {listing(names, 3)}."

    def _faults_of_adoptions(self) -> Iterator[str]:
        for folder in adoption_folders(self.output):
            place = self._place(folder)
            try:
                adoption = read_adoption(folder)
            except UserError:
                yield f"{place}/{RECORD} is missing or damaged."
                continue
            if not self._concerns(adoption.run_id):
                continue
            register = f"{place}/{RECORD}"
            yield from faults_of_seal(folder, place)
            if adoption.adoption_id != folder.name:
                yield f"{place} was renamed or added. Its {RECORD} is that of {adoption.adoption_id}."
            yield from self._faults_of_link(adoption.run_id, adoption.run_digest, adoption.run_seal, register)
            before = adoption.adoption_before
            if before and seal_of(self.output.adoptions / before) != adoption.seal_of_adoption_before:
                yield f"adoptions/{before}/{SUMS} is missing, or is not the file that {register} names."

    def _missing_runs(self) -> Iterator[str]:
        """Gaps in the numbers, and the run that the published database belongs to."""
        numbers = {run.number for run in self.runs}
        if gaps := [f"{number:04d}" for number in range(1, max(numbers, default=0)) if number not in numbers]:
            yield f"The history has no run {listing(gaps)}, although later runs exist."
        with suppress(duckdb.Error), duckdb.connect(self.output.database, read_only=True) as con:
            ((run_id,),) = con.execute("select run_id from run_info").fetchall()
            if not (self.output.history / run_id).is_dir():
                yield f"history/{run_id} is missing. {self.output.database.name} holds its results."

    def _strangers(self) -> Iterator[str]:
        """Files and folders that no run or adoption accounts for."""
        known = {*(run.folder for run in self.runs), *adoption_folders(self.output)}
        known |= {stored_path(self.output.archive, sha256) for _, _, sha256, _ in self._archived(self.runs)}
        for run in self._readable(self.runs):
            known |= {self.output.root.joinpath(*path.split("/")[:2]) for path in run.manifest.get("found_files", ())}
        for folder in (self.output.history, self.output.archive, self.output.adoptions):
            for path in sorted(set(folder.glob("*")) - known):
                if not is_system_file(path.name):
                    inner = [f"{self._place(path)}/{name}" for name in hashes_in(path)] if path.is_dir() else []
                    yield f"{listing(inner or [self._place(path)], 3)} was added. No run or adoption lists it."

    def _changed_copies(self, latest: KeptRun) -> Iterator[str]:
        """Users may edit the files at the top of the folder, so a change there is only a note."""
        for name in (REPORT, CALCULATION):
            paths = self.output.root / name, latest.folder / name
            if all(path.is_file() for path in paths):
                copy, sealed = (with_adoption_note(path.read_bytes(), "") for path in paths)
                if copy != sealed:
                    yield f"Note: {name} was changed after the build. The sealed one is {self._place(paths[1])}."
