"""Which run the working group adopted for each year. Each adoption is a sealed folder, and none is ever changed."""

import json
import re
import shutil
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path

from hake_omp.errors import UserError, listing
from hake_omp.history.runs import KeptRun, kept_runs, write_json
from hake_omp.history.seals import faults_of_seal, run_digest, seal, seal_of
from hake_omp.report.adoption_note import with_adoption_note
from hake_omp.results.output_folder import REPORT, Output, sync_files
from hake_omp.wording import tonnes

RECORD = "adoption.json"
_FORMAT_VERSION = 1
_ADOPTION_ID = re.compile(r"\d+_\d{8}T\d{6}Z")
_YEARS = range(1950, 2101)
# A TAC this many times larger or smaller than the recommended one is taken for a mistake in its unit.
_FAR_OFF = 10


@dataclass(frozen=True)
class Adoption:
    """The content of adoption.json. `tac_t` is the TAC that was set. A seal is the hash of a SHA256SUMS."""

    format_version: int
    adoption_id: str
    adopted_at_utc: str
    run_id: str
    tac_year: int
    recommended_t: float
    tac_t: float
    adopted_by: str | None
    reference: str | None
    is_demo: bool
    run_digest: str
    run_seal: str | None
    adoption_before: str | None
    seal_of_adoption_before: str | None

    @property
    def sentence(self) -> str:
        """Who adopted which run, and the TAC that was set."""
        by = f" by {self.adopted_by}" if self.adopted_by else ""
        reference = f" ({self.reference})" if self.reference else ""
        text = f"Run {KeptRun(Path(self.run_id)).number} was adopted for {self.tac_year}{by}{reference}."
        differs = f", not the recommended {tonnes(self.recommended_t)}" if self.tac_t != self.recommended_t else ""
        return f"{text} The TAC was set at {tonnes(self.tac_t)}{differs}."


def adoption_folders(output: Output) -> list[Path]:
    """The oldest first."""
    folders = (path for path in output.adoptions.glob("*") if _ADOPTION_ID.fullmatch(path.name))
    return sorted(folders, key=_number)


def _number(folder: Path) -> int:
    return int(folder.name.partition("_")[0])


def read_adoption(folder: Path) -> Adoption:
    """The record in one adoption's folder."""
    try:
        return Adoption(**json.loads((folder / RECORD).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError) as error:
        raise UserError(f"{folder / RECORD} cannot be read ({error}). Restore it from a backup.") from None


def adoptions(output: Output) -> list[Adoption]:
    """Every adoption, the oldest first."""
    return [read_adoption(folder) for folder in adoption_folders(output)]


def in_force(output: Output, is_demo: bool) -> dict[int, Adoption]:
    """The latest adoption for each TAC year, among the real runs or among the simulated ones."""
    return {one.tac_year: one for one in adoptions(output) if one.is_demo == is_demo}


def are_all_simulated(runs: Iterable[KeptRun]) -> bool:
    """Only then does the adoption of a simulated run count."""
    return all(run.is_demo for run in runs)


def adoption_note(adoption: Adoption | None, run_id: str) -> str:
    """What a run's report says, given the adoption in force for its year."""
    if adoption is None:
        return "This run has not been adopted. It is advice, not yet a decision."
    return f"This is {'the' if adoption.run_id == run_id else 'not the'} adopted run. {adoption.sentence}"


def find_run(output: Output, asked: str) -> KeptRun:
    """The run with this number or name, or the adopted run of this TAC year."""
    runs = kept_runs(output)
    if not runs:
        raise UserError(f"There are no runs in {output.history}. Name the output folder with --output.")
    number = int(asked) if asked.isascii() and asked.isdecimal() else None
    if found := [run for run in runs if run.number == number or run.run_id == asked]:
        return found[-1]
    if number is None or number not in _YEARS:
        raise UserError(f"There is no run {asked}. Give a run's number, or a TAC year. `hake-omp runs` lists them.")
    if adoption := in_force(output, are_all_simulated(runs)).get(number):
        return find_run(output, adoption.run_id)
    if numbers := [run.number for run in runs if run.tac_year == number]:
        raise UserError(
            f"No run has been adopted for {number}. Give the number of one of its runs: {listing(numbers)}."
        )
    raise UserError(f"There is no run with a TAC for {number}. `hake-omp runs` lists the runs.")


def adopt(output: Output, run: KeptRun, tac_t: float | None, by: str | None, reference: str | None) -> Adoption:
    """Record the decision in one step. The caller must hold the folder's lock."""
    _require_adoptable(output, run, tac_t)
    before = next(reversed(adoption_folders(output)), None)
    now, recommended = datetime.now(UTC), run.recommendation["tac_t"]
    adoption = Adoption(
        format_version=_FORMAT_VERSION,
        adoption_id=f"{_number(before) + 1 if before else 1:04d}_{now:%Y%m%dT%H%M%SZ}",
        adopted_at_utc=f"{now:%Y-%m-%d %H:%M:%S}",
        run_id=run.run_id,
        tac_year=run.recommendation["tac_year"],
        recommended_t=recommended,
        tac_t=recommended if tac_t is None else tac_t,
        adopted_by=by,
        reference=reference,
        is_demo=run.is_demo,
        run_digest=run_digest(run.folder),
        run_seal=seal_of(run.folder),
        adoption_before=before.name if before else None,
        seal_of_adoption_before=seal_of(before) if before else None,
    )
    draft = output.work / "adoption"
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir()
    write_json(asdict(adoption), draft / RECORD)
    if (run.folder / REPORT).is_file():
        note = adoption_note(adoption, run.run_id)
        (draft / REPORT).write_bytes(with_adoption_note((run.folder / REPORT).read_bytes(), note))
    seal(draft)
    sync_files(draft)
    output.adoptions.mkdir(exist_ok=True)
    draft.rename(output.adoptions / adoption.adoption_id)
    _update_current_report(output, adoption)
    return adoption


def _require_adoptable(output: Output, run: KeptRun, tac_t: float | None) -> None:
    if run.is_demo and not are_all_simulated(kept_runs(output)):
        raise UserError(f"Run {run.number} is simulated, and this folder has real runs. It cannot be adopted.")
    if run.is_sealed and (faults := list(faults_of_seal(run.folder, f"history/{run.run_id}"))):
        raise UserError(f"Run {run.number} cannot be adopted, because its record has changed. {' '.join(faults)}")
    if not run.recommendation:
        raise UserError(f"Run {run.number} has no TAC, so it cannot be adopted.")
    recommended = run.recommendation["tac_t"]
    # A closed fishery has a TAC of 0.
    if tac_t and not (tac_t > 0 and (not recommended or recommended / _FAR_OFF < tac_t < recommended * _FAR_OFF)):
        raise UserError(f"--tac {tac_t:g} is very far from the recommended {tonnes(recommended)}. Give it in tonnes.")


def _update_current_report(output: Output, adoption: Adoption) -> None:
    """The report at the top of the folder says whether its run is adopted. The run's own copy stays as sealed."""
    latest, report = kept_runs(output)[-1], output.root / REPORT
    if report.is_file() and (latest.tac_year, latest.is_demo) == (adoption.tac_year, adoption.is_demo):
        draft = output.work / REPORT
        draft.write_bytes(with_adoption_note(report.read_bytes(), adoption_note(adoption, latest.run_id)))
        draft.replace(report)
