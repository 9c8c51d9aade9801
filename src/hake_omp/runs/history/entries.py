"""The two kinds of decision that the history keeps: adoptions and repairs. Each is a sealed folder with one record."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypedDict

from hake_omp.lib.wording import tonnes
from hake_omp.runs.history.faults import DAMAGED, DamageError, Fault
from hake_omp.runs.history.seals import Sealed

ADOPTION, REPAIR = "adoption.json", "repair.json"


class SeenEntry(TypedDict, total=False):
    """What one record knew of another: the hash of its SHA256SUMS, and the year that an adoption is for."""

    seal: str | None
    tac_year: int | None


@dataclass(frozen=True)
class Adoption:
    """The content of adoption.json. `tac_t` is the TAC that was set. A seal is the hash of a SHA256SUMS.

    `entries_seen` has every run, adoption and repair that was known when it was made, if that was recorded.
    """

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
    entries_seen: dict[str, SeenEntry] | None = None

    @property
    def place(self) -> str:
        """Its path in the output folder."""
        return f"adoptions/{self.adoption_id}"

    @property
    def sentence(self) -> str:
        """Who adopted which run, and the TAC that was set."""
        by = f" by {self.adopted_by}" if self.adopted_by else ""
        reference = f" ({self.reference})" if self.reference else ""
        text = f"Run {number_of(self.run_id)} was adopted for {self.tac_year}{by}{reference}."
        differs = f", not the recommended {tonnes(self.recommended_t)}" if self.tac_t != self.recommended_t else ""
        return f"{text} The TAC was set at {tonnes(self.tac_t)}{differs}."


@dataclass(frozen=True)
class Repair:
    """The content of repair.json. `faults` has the words of each known fault, by its key.

    `standing` names the adoptions that were chosen, each from among the doubtful ones of its year.
    """

    format_version: int
    repair_id: str
    repaired_at_utc: str
    reason: str
    repaired_by: str | None
    faults: dict[str, str]
    standing: dict[str, int]
    entries_seen: dict[str, SeenEntry]

    @property
    def place(self) -> str:
        """Its path in the output folder."""
        return f"repairs/{self.repair_id}"


def number_of(place: str) -> int:
    """The number of a run, an adoption or a repair, from its name or its path."""
    return int(place.rpartition("/")[2].partition("_")[0])


class EntryFolder(Sealed):
    """The folder of an adoption or of a repair."""

    @cached_property
    def record(self) -> Any:
        """Its Adoption or Repair. It raises DamageError if that cannot be trusted."""
        name, form = (ADOPTION, Adoption) if self.folder.parent.name == "adoptions" else (REPAIR, Repair)
        try:
            record = form(**json.loads(self.read(name)))
        except (ValueError, TypeError):
            text = f"{self.place}/{name} is in a form that this hake-omp does not know."
            raise DamageError(Fault(DAMAGED, f"{self.place}/{name}", text)) from None
        if record.place != self.place:
            text = f"{self.place} was renamed or added. Its {name} is that of {record.place}."
            raise DamageError(Fault(DAMAGED, self.place, text))
        return record

    @cached_property
    def faults(self) -> list[Fault]:
        """Those of its files, and a record that is not its own."""
        try:
            _ = self.record
        except DamageError as error:
            return list(dict.fromkeys([error.fault, *super().faults]))
        return super().faults
