"""What can be wrong with a kept file or record."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import PurePosixPath

from hake_omp.lib.errors import UserError
from hake_omp.lib.reader.discover import is_system_file

DAMAGED, MISSING, UNREADABLE, DOUBLED, ADDED = "damaged", "missing", "unreadable", "doubled", "added"
# These two are only mentioned. They harm nothing.
LEFT_BEHIND, LINE_ENDS = "left_behind", "line_ends"
_LEFT_BY_A_PROGRAM = re.compile(r"[@#$~].*|.*(\.tmp|\.bak|~|zone\.identifier)|.*conflict.*|icon\r", re.IGNORECASE)


@dataclass(frozen=True)
class Fault:
    """`place` is a path in the output folder. `found` tells this fault from a later one in the same place."""

    kind: str
    place: str
    text: str
    found: str = ""

    @property
    def key(self) -> str:
        """The name under which a repair records it. It does not depend on the words."""
        return ":".join(filter(None, [self.kind, self.place, self.found]))

    @property
    def is_harmless(self) -> bool:
        """Whether `verify` passes in spite of it."""
        return self.kind in (LEFT_BEHIND, LINE_ENDS)

    @property
    def is_damage(self) -> bool:
        """Whether something that was kept can no longer be trusted."""
        return self.kind in (DAMAGED, MISSING, UNREADABLE)


class DamageError(UserError):
    """What was asked for rests on a file that cannot be trusted."""

    def __init__(self, fault: Fault, advice: str | None = None) -> None:
        advice = advice or ("Check your permissions." if fault.kind == UNREADABLE else "Restore it from a backup.")
        super().__init__(f"{fault.text} {advice}")
        self.fault = fault


def unreadable(place: str, error: OSError) -> Fault:
    """A file or folder that may well be whole."""
    return Fault(UNREADABLE, place, f"{place} could not be read ({error.strerror or error}).")


def unlisted_file(folder: str, name: str, kept_names: Iterable[str], register: str) -> Fault:
    """A file that is not listed. If it is a system's own, or a copy of one that is listed, a program left it there."""
    path, place = PurePosixPath(name), f"{folder}/{name}"
    is_a_copy = any(PurePosixPath(kept).stem in part for kept in kept_names for part in path.parts[-1:])
    if is_a_copy or any(is_system_file(part) or _LEFT_BY_A_PROGRAM.fullmatch(part) for part in path.parts):
        return Fault(LEFT_BEHIND, place, f"{place} was left by another program.")
    return Fault(ADDED, place, f"{place} was added. {register}")
