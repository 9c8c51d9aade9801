"""Filling a template. Everything is escaped, so users' text stays text."""

import re
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from hake_omp import __version__
from hake_omp.lib.wording import with_whole_masses

_BLANK = "–"
_TEMPLATES = Path(__file__).with_name("templates")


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


def write_page(template: str | Path, path: Path, **context: Any) -> None:
    """Write a whole page."""
    path.write_text(render(template, **context), encoding="utf-8")


def render(template: str | Path, **context: Any) -> str:
    """Fill one of the templates beside this file, by its name, or a template elsewhere that builds on them."""
    file = _TEMPLATES / template
    environment = Environment(
        loader=FileSystemLoader([file.parent, _TEMPLATES]),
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
    return environment.get_template(file.name).render(version=__version__, **context)
