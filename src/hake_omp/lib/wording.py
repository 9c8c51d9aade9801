"""Numbers and lists as sentences give them."""

import re
from collections.abc import Iterable


def tonnes(mass: float, signed: bool = False) -> str:
    """Whole tonnes, with a space between thousands."""
    whole = round(mass)
    return f"{whole:{'+' if signed and whole else ''},} t".replace(",", " ")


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
    """The same text, with no-break spaces inside each mass."""
    return re.sub(r"(?<=\d) (?=\d{3}\b|t\b)", "\xa0", text)
