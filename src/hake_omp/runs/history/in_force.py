"""Which adoption stands for each year, and which run a user means. Neither is ever guessed."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from hake_omp.lib.errors import UserError, listing
from hake_omp.lib.wording import and_list, tonnes
from hake_omp.runs.formats.records import WHY_UNSEALED, entries_known_to
from hake_omp.runs.history.entries import Adoption, number_of
from hake_omp.runs.history.faults import DamageError
from hake_omp.runs.history.ledger import ADOPTIONS, HISTORY, Ledger
from hake_omp.runs.history.runs import KeptRun

_YEARS = range(1950, 2101)


@dataclass(frozen=True)
class InForce:
    """The adoption in force for one year; or the `doubt` about which is; or neither, if there has been none."""

    adoption: Adoption | None = None
    doubt: str | None = None

    @property
    def sentence(self) -> str | None:
        """The one or the other, in words."""
        return self.adoption.sentence if self.adoption else self.doubt


def are_all_simulated(ledger: Ledger) -> bool:
    """Only then does the adoption of a simulated run count."""
    return all(place.endswith("_demo") for place in ledger.places(HISTORY))


def in_force(ledger: Ledger, year: int, is_demo: bool) -> InForce:
    """An adoption replaces those that were known when it was made. A repair can choose between the others."""
    opening = f"It is not known which run is adopted for {year}, or what TAC was set."
    if fault := ledger.unreadable_folders.get(ADOPTIONS):
        return InForce(doubt=f"{opening} {fault.text}")
    trusted = {one.place: one for one in ledger.adoptions}
    own = {place: one for place, one in trusted.items() if (one.tac_year, one.is_demo) == (year, is_demo)}
    lost = [
        place for place in ledger.places(ADOPTIONS) if place not in trusted and ledger.year_of(place) in (year, None)
    ]
    numbers = {place: number_of(place) for place in ledger.places(ADOPTIONS)}
    replaced = set().union(*(entries_known_to(place, trusted, numbers) for place in own), _passed_over(ledger, year))
    rivals, lost = (
        [one for place, one in own.items() if place not in replaced],
        [one for one in lost if one not in replaced],
    )
    if lost:
        return InForce(doubt=f"{opening} {and_list(f'{place} is {ledger.state(place)}' for place in lost)}.")
    if len(rivals) > 1 or (own and not rivals):
        named = (f"{one.place} sets {tonnes(one.tac_t)} with run {one.run_id}" for one in rivals or own.values())
        return InForce(doubt=f"{opening} These were made in separate copies: {and_list(named)}.")
    return InForce(rivals[0] if rivals else None)


def _passed_over(ledger: Ledger, year: int) -> set[str]:
    """The adoptions that the latest repairs for this year knew of, and did not choose."""
    choosing = [repair for repair in ledger.repairs if year in repair.standing.values()]
    latest = [one for one in choosing if not any(one.place in later.entries_seen for later in choosing)]
    return {place for repair in latest for place in repair.entries_seen if place not in repair.standing}


def adopted_years(ledger: Ledger) -> list[int]:
    """Every year for which some adoption is known to have been made."""
    return sorted({year for place in ledger.places(ADOPTIONS) if (year := ledger.year_of(place))})


def in_force_by_year(ledger: Ledger, is_demo: bool) -> dict[int, InForce]:
    """Those of the years that have an adoption."""
    return {year: in_force(ledger, year, is_demo) for year in adopted_years(ledger)}


def latest_run(ledger: Ledger) -> KeptRun:
    """After a fork two runs can both be the latest, and then the user must name one."""
    if not (places := ledger.places(HISTORY)):
        raise UserError(f"{ledger.output.root} has no runs. Name the output folder with --output.")
    return find_run(ledger, str(number_of(places[-1])))


def with_a_tac(runs: Iterable[KeptRun]) -> list[KeptRun]:
    """The runs that are known to have a TAC."""
    found = []
    for run in runs:
        with suppress(DamageError):
            found += [run] if run.recommendation else []
    return found


def find_run(ledger: Ledger, asked: str | None) -> KeptRun:
    """The run with this number or full name, or the adopted run of this TAC year. None asks for the latest."""
    if fault := ledger.unreadable_folders.get(HISTORY):
        raise DamageError(fault)
    places = ledger.places(HISTORY)
    if not places:
        raise UserError(f"There are no runs in {ledger.output.history}. Name the output folder with --output.")
    asked = str(number_of(places[-1])) if asked is None else Path(asked).name
    number = int(asked) if asked.isascii() and asked.isdecimal() else None
    names = [Path(place).name for place in places if number_of(place) == number or Path(place).name == asked]
    if len(names) > 1:
        raise UserError(f"More than one run has the number {number}. Give a full name: {' or '.join(names)}.")
    for name in names:
        if found := [run for run in ledger.runs if run.run_id == name]:
            return found[0]
        raise UserError(f"Run {number_of(name)} is lost: {HISTORY}/{name} is missing. Restore it from a backup.")
    if number is None or number not in _YEARS:
        raise UserError(f"There is no run {asked}. Give a run's number, or a TAC year. `hake-omp runs` lists them.")
    return _adopted_run(ledger, number)


def _adopted_run(ledger: Ledger, year: int) -> KeptRun:
    found = in_force(ledger, year, are_all_simulated(ledger))
    if found.adoption:
        return find_run(ledger, found.adoption.run_id)
    if found.doubt:
        raise UserError(f"{found.doubt} Name the run itself. `hake-omp verify` says what to do.")
    if numbers := [run.number for run in with_a_tac(ledger.runs) if run.tac_year == year]:
        raise UserError(f"No run has been adopted for {year}. Give the number of one of its runs: {listing(numbers)}.")
    raise UserError(f"There is no run that is known to have a TAC for {year}. `hake-omp runs` lists the runs.")


def cautions_about(ledger: Ledger, *runs: KeptRun) -> list[str]:
    """What a reader must be told about these runs' records, before any figure from them."""
    lines = []
    for run in dict.fromkeys(runs):
        if run.damage:
            lines.append(
                f"CAUTION: the record of run {run.number} is damaged. {run.damage[0].text} That is not used here."
            )
        elif not run.is_sealed:
            lines.append(f"Run {run.number} is unsealed: {WHY_UNSEALED}.")
        if len(ledger.twins(run.place)) > 1:
            lines.append(f"CAUTION: more than one run has the number {run.number}. This is {run.run_id}.")
    return lines
