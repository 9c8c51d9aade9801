"""Numbers and lists as sentences give them."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

BLANK = "–"


def spaced(value: float, digits: int = 0, sign: bool = False) -> str:
    """A number with a space between thousands. Zero has no sign."""
    rounded = round(float(value), digits) + 0.0
    return f"{rounded:{'+' if sign and rounded else ''},.{digits}f}".replace(",", " ")


def tonnes(mass: float, signed: bool = False) -> str:
    """Whole tonnes, with a space between thousands."""
    return f"{spaced(round(mass), sign=signed)} t"


def significant(value: float, digits: int) -> str:
    """A number to this many significant digits, with no exponent and no zeros after its last decimal."""
    return np.format_float_positional(value + 0.0, digits, fractional=False, trim="-")


def number(value: Any, digits: int = 0, sign: bool = False) -> str:
    """A number for a page or a chart, with unbreakable spaces in its thousands, and a true minus."""
    return BLANK if pd.isna(value) else spaced(value, digits, sign).replace(" ", "\xa0").replace("-", "−")


def figure(value: Any) -> str:
    """A number of any size for a page, to about three digits."""
    return number(value) if pd.isna(value) or abs(value) >= 100 else f"{value:.3g}".replace("-", "−")


def plain(value: float, digits: int = 7) -> str:
    """A number for a page, to these significant digits or to a whole number, with no zeros after its last decimal."""
    return number(value, len(significant(value, digits).partition(".")[2]))


def and_list(items: Iterable[object]) -> str:
    """Such as `a, b and c`."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def year_spans(years: Iterable[int]) -> str:
    """Such as `1998, 2004 to 2009`."""
    spans: list[list[int]] = []
    for year in sorted(set(years)):
        if spans and year == spans[-1][-1] + 1:
            spans[-1].append(year)
        else:
            spans.append([year])
    return ", ".join(f"{span[0]} to {span[-1]}" if len(span) > 2 else ", ".join(map(str, span)) for span in spans)


def with_whole_masses(text: str) -> str:
    """Put no-break spaces inside each mass of a text."""
    return re.sub(r"(?<=\d) (?=\d{3}\b|t\b)", "\xa0", text)
