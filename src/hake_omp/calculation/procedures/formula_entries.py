"""What every procedure file shares, for hake or for another stock: its terms, and its parameters' values."""

from collections.abc import Collection, Iterator

from hake_omp.lib.errors import Notice, Reach, did_you_mean
from hake_omp.lib.formula.commas import doubtful_commas
from hake_omp.lib.formula.syntax import is_name
from hake_omp.lib.formula.terms import MAX_TERMS
from hake_omp.lib.reader.yaml_entries import Entry

YEARS = 1950, 2100
UNUSED_TERM = "is shown, but the TAC does not use it."
UNUSED_PARAMETER = "has no effect, because the TAC does not use the terms that use it."


def named_entries(entry: Entry | None, kind: str) -> dict[str, Entry]:
    """The terms or the parameters under a key, each of which must have a name that a formula can use."""
    entries = entry.items() if entry else {}
    if entry and len(entries) > MAX_TERMS:
        entry.fail(f"has {len(entries)} {kind}s. The limit is {MAX_TERMS}.")
    for name, one in entries.items():
        if not is_name(name):
            one.fail(
                f"cannot be the name of a {kind}. Use letters, digits and _, and start with a letter. "
                "The names Y, and, or and not are taken."
            )
    return entries


def expression_of(entry: Entry) -> str:
    """A term's expression, on one line."""
    expression = " ".join(entry.text().split())
    for comma in doubtful_commas(expression):
        if comma.is_refused:
            entry.fail(comma.message)
    return expression


def comma_warnings(entry: Entry) -> Iterator[Notice]:
    """For each comma of a term that may be part of a number."""
    for comma in doubtful_commas(expression_of(entry)):
        remedy = "Write the term in one of those two ways."
        yield entry.notice(comma.message, f"{comma.left},{comma.right}").stopping(Reach(), [remedy])


def refuse_unused(entry: Entry, known: Collection[str]) -> None:
    """A parameter that no term uses is probably misspelt."""
    name = entry.keys[-1]
    others = [other for other in known if other != name]
    entry.fail(
        f"there is no such parameter.{did_you_mean(name, others)} A new parameter must be used by a term of formula."
    )


def corners_of(entry: Entry) -> dict[int | None, Entry]:
    """A schedule's entries by year. One value for all years is under None."""
    if not entry.is_mapping:
        return {None: entry}
    corners: dict[int | None, Entry] = {}
    for key, corner in entry.items().items():
        if not (len(key) == 4 and key.isascii() and key.isdecimal() and YEARS[0] <= int(key) <= YEARS[1]):
            corner.fail("is not a year. A number takes no commas, and years go inside species: {capensis: {2015: 0}}.")
        corners[int(key)] = corner
    if not corners:
        entry.fail("has no value. Give one, or leave the key out.")
    return corners
