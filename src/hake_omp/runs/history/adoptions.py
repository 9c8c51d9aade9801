"""Recording a decision: an adoption, or a repair. Each is a new sealed folder, and none is ever changed."""

import shutil
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path

from hake_omp.lib.errors import UserError, listing
from hake_omp.lib.files import Retrier, require_replaceable
from hake_omp.lib.wording import tonnes
from hake_omp.runs.history.entries import ADOPTION, REPAIR, Adoption, Repair
from hake_omp.runs.history.entries_file import ENTRIES_FILE
from hake_omp.runs.history.faults import UNREADABLE, DamageError, Fault
from hake_omp.runs.history.in_force import InForce, are_all_simulated, in_force
from hake_omp.runs.history.ledger import ADOPTIONS, REPAIRS, Ledger
from hake_omp.runs.history.runs import KeptRun, write_json
from hake_omp.runs.history.seals import seal
from hake_omp.runs.history.set_tac import as_adopted
from hake_omp.runs.results.output_folder import REPORT, sync_files

_FORMAT_VERSION = 1
# A TAC this many times larger or smaller than the recommended one is taken for a mistake in its unit.
_FAR_OFF = 10


def adopt(ledger: Ledger, run: KeptRun, tac_t: float | None, by: str | None, reference: str | None) -> Adoption:
    """Record the decision in one step. The caller must hold the folder's lock, and then `update_top_files`."""
    _require_adoptable(ledger, run, tac_t)
    now, recommended, seen = datetime.now(UTC), run.recommendation["tac_t"], ledger.entries_seen()
    before = next(reversed(ledger.places(ADOPTIONS)), None)
    adoption = Adoption(
        format_version=_FORMAT_VERSION,
        adoption_id=ledger.next_name(ADOPTIONS, now),
        adopted_at_utc=f"{now:%Y-%m-%d %H:%M:%S}",
        run_id=run.run_id,
        tac_year=run.recommendation["tac_year"],
        recommended_t=recommended,
        tac_t=recommended if tac_t is None else tac_t,
        adopted_by=by,
        reference=reference,
        is_demo=run.is_demo,
        run_digest=run.digest,
        run_seal=run.seal,
        adoption_before=Path(before).name if before else None,
        seal_of_adoption_before=seen[before]["seal"] if before else None,
        entries_seen=seen,
    )

    def write(draft: Path) -> None:
        write_json(asdict(adoption), draft / ADOPTION)
        with suppress(DamageError):
            (draft / REPORT).write_bytes(as_adopted(run.read(REPORT), run, InForce(adoption)))

    _add_entry(ledger, adoption.place, write)
    return adoption


def _require_adoptable(ledger: Ledger, run: KeptRun, tac_t: float | None) -> None:
    if run.is_demo and not are_all_simulated(ledger):
        raise UserError(f"Run {run.number} is simulated, and this folder has real runs. It cannot be adopted.")
    try:
        _ = run.manifest, run.recommendation
    except DamageError as error:
        raise UserError(f"Run {run.number} cannot be adopted, because its record has changed. {error}") from None
    if not run.recommendation:
        raise UserError(f"Run {run.number} has no TAC, so it cannot be adopted.")
    recommended = run.recommendation["tac_t"]
    # A closed fishery has a TAC of 0.
    if tac_t and not (tac_t > 0 and (not recommended or recommended / _FAR_OFF < tac_t < recommended * _FAR_OFF)):
        raise UserError(f"--tac {tac_t:g} is very far from the recommended {tonnes(recommended)}. Give it in tonnes.")


def repair(ledger: Ledger, faults: list[Fault], reason: str, by: str | None, chosen: Collection[str]) -> Repair:
    """Record that these faults are known, and which adoptions stand. The caller's duties are as for `adopt`."""
    if not reason.strip():
        raise UserError("--reason must say what happened.")
    if closed := [fault.text for fault in faults if fault.kind == UNREADABLE]:
        raise UserError(f"{closed[0]} It may be whole, so it is not recorded as lost. Check your permissions.")
    adoptions = [_named_adoption(ledger, name) for name in chosen]
    if len({one.tac_year for one in adoptions}) < len(adoptions):
        raise UserError("Only one adoption can stand for a year.")
    if not faults and not any(in_force(ledger, one.tac_year, one.is_demo).doubt for one in adoptions):
        raise UserError("There is nothing to repair. To change a decision, use `hake-omp adopt`.")
    now = datetime.now(UTC)
    record = Repair(
        format_version=_FORMAT_VERSION,
        repair_id=ledger.next_name(REPAIRS, now),
        repaired_at_utc=f"{now:%Y-%m-%d %H:%M:%S}",
        reason=reason,
        repaired_by=by,
        faults={fault.key: fault.text for fault in faults},
        standing={one.place: one.tac_year for one in adoptions},
        entries_seen=ledger.entries_seen(),
    )
    _add_entry(ledger, record.place, lambda draft: write_json(asdict(record), draft / REPAIR))
    return record


def _named_adoption(ledger: Ledger, name: str) -> Adoption:
    found = [one for one in ledger.adoptions if Path(name).name in (one.adoption_id, one.run_id)]
    if len(found) != 1:
        names = listing((one.adoption_id for one in found or ledger.adoptions), 20) or "none"
        raise UserError(f"{name} does not name one whole adoption. The choices are: {names}.")
    return found[0]


def _add_entry(ledger: Ledger, place: str, write: Callable[[Path], None]) -> None:
    output = ledger.output
    for fault in ledger.unreadable_folders.values():
        raise DamageError(fault)
    require_replaceable([output.root / ENTRIES_FILE])
    draft = output.work / "entry"
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir()
    write(draft)
    seal(draft)
    sync_files(draft)
    (output.root / place).parent.mkdir(exist_ok=True)
    Retrier().move(draft, output.root / place)
