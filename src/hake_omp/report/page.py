"""Filling a template. Everything is escaped, so users' text stays text."""

import re
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from hake_omp import __version__
from hake_omp.wording import with_whole_masses

_BLANK = "–"


def number(value: Any, digits: int = 0, sign: bool = False) -> str:
    """A number with unbreakable spaces in its thousands, and a true minus."""
    if value is None or pd.isna(value):
        return _BLANK
    rounded = round(float(value), digits) + 0.0
    return f"{rounded:{'+' if sign and rounded else ''},.{digits}f}".replace(",", "\xa0").replace("-", "−")


def figure(value: Any) -> str:
    """A number of any size, to about three digits."""
    if value is None or pd.isna(value):
        return _BLANK
    return number(value) if abs(value) >= 100 else f"{value:.3g}".replace("-", "−")


def words(name: Any) -> str:
    """A name from a table, as words."""
    return _BLANK if name is None else str(name).replace("_", " ").replace("cpue", "CPUE").replace(" tac", " TAC")


def unbroken(text: str) -> str:
    """A sentence whose masses cannot be split across lines, with true minus signs."""
    return re.sub(r"(?<![\w-])-(?=\d)", "−", with_whole_masses(text))


def write_page(template: str, path: Path, **context: Any) -> None:
    """Write a whole page."""
    path.write_text(render(template, **context), encoding="utf-8")


def render(template: str, **context: Any) -> str:
    """Fill one of the templates beside this file."""
    environment = Environment(
        loader=PackageLoader("hake_omp.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "number": number,
        "figure": figure,
        "words": words,
        "unbroken": unbroken,
        "exact": "{:g}".format,
    }
    return environment.get_template(template).render(version=__version__, **context)
