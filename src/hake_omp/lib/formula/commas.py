"""Commas that could be part of a number, as in 12,000 or 0,8. The language reads every comma as a separator."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from hake_omp.lib.formula.syntax import SIGNATURES

_BETWEEN_DIGITS = re.compile(r"(?<![\w.])(\d+),(?=(\d+)(\.\d*)?(?!\w))")
_BRACKET_OR_COMMA = re.compile(r"(\w*)\s*\(|\)|,")


@dataclass(frozen=True)
class Comma:
    """A comma with only digits on both sides. `is_refused` says that it is more likely part of a number than not."""

    left: str
    right: str
    is_refused: bool = False

    @property
    def could_mark_thousands(self) -> bool:
        """As in 12,500."""
        return bool(re.fullmatch(r"[1-9]\d{0,2},\d{3}(\.\d*)?", f"{self.left},{self.right}"))

    @property
    def message(self) -> str:
        """The doubt, and both ways to write it."""
        one = self.left + ("" if self.could_mark_thousands else ".") + self.right
        right = re.sub(r"^0+(?=\d)", "", self.right)
        return (
            f"{self.left},{self.right} could be one number or two. For one number, write {one}. "
            f"For two, put a space after the comma: {self.left}, {right}."
        )


def doubtful_commas(text: str) -> Iterator[Comma]:
    """Those of an expression that could be read both ways."""
    between = {
        match.end() - 1: Comma(match[1], match[2] + (match[3] or "")) for match in _BETWEEN_DIGITS.finditer(text)
    }
    for function, places in _commas_by_call(text):
        commas = [between[place] for place in places if place in between]
        commas = [comma for comma in commas if "." not in comma.right or comma.could_mark_thousands]
        # Nobody writes an argument as 000 or 05.
        if padded := [comma for comma in commas if re.match(r"0\d", comma.right)]:
            yield from (Comma(comma.left, comma.right, is_refused=True) for comma in padded)
        elif function in SIGNATURES:
            counts = SIGNATURES[function][0]
            if any(len(places) + 1 - joined in counts for joined in range(1, len(commas) + 1)):
                has_spaces = any(text[place + 1 : place + 2].isspace() for place in places)
                yield from _judged(function, commas, has_spaces, has_points=bool(re.search(r"\d\.\d", text)))


def _judged(function: str, commas: list[Comma], has_spaces: bool, has_points: bool) -> Iterator[Comma]:
    """The call would be valid either way, so only the writer's habits can tell."""
    for comma in commas:
        if function in ("min", "max"):
            is_like_a_number = comma.could_mark_thousands or comma.left == "0"
            yield Comma(comma.left, comma.right, is_refused=has_spaces and is_like_a_number)
        elif function == "round":
            # It is usual to write round(x / 1000,1). But nobody means to multiply by 0 or 1, or to keep ten digits.
            if comma.left in ("0", "1") or len(comma.right) > 1:
                yield comma
        elif comma.could_mark_thousands or (has_spaces and not has_points):
            yield comma


def _commas_by_call(text: str) -> Iterator[tuple[str, list[int]]]:
    """The name before each pair of brackets, and the places of the commas that are directly inside it."""
    calls: list[tuple[str, list[int]]] = []
    for match in _BRACKET_OR_COMMA.finditer(text):
        if match[0].endswith("("):
            calls.append((match[1], []))
        elif calls and match[0] == ",":
            calls[-1][1].append(match.start())
        elif calls:
            yield calls.pop()
