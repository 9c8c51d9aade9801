"""Filling a template. Everything is escaped, so users' text stays text."""

import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from hake_omp import __version__
from hake_omp.lib.wording import BLANK, figure, number, with_whole_masses

_TEMPLATES = Path(__file__).with_name("templates")


def words(name: Any) -> str:
    """A name from a table, as words."""
    return BLANK if name is None else str(name).replace("_", " ").replace("cpue", "CPUE").replace(" tac", " TAC")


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
