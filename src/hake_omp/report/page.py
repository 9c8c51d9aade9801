"""Filling a template. Everything is escaped, so users' text stays text."""

import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from hake_omp import __version__
from hake_omp.lib.wording import BLANK, figure, number, plain, with_whole_masses, year_spans
from hake_omp.report.numbering import numbered

_TEMPLATES = Path(__file__).with_name("templates")


def words(name: Any) -> str:
    """A name from a table, as words."""
    return BLANK if name is None else str(name).replace("_", " ").replace("cpue", "CPUE").replace(" tac", " TAC")


def unbroken(text: str) -> str:
    """A sentence whose masses cannot be split across lines, with true minus signs."""
    return re.sub(r"(?<![\w-])-(?=\d)", "−", with_whole_masses(text))


def prose(text: str) -> Markup:
    """A message that was written for the terminal, as a sentence of a page. Commands and names are set as code."""
    text = text[0].upper() + text[1:] if text.partition(" ")[0].rstrip(",:").isalpha() else text
    parts = re.split(r"(`[^`]+`|(?<![\w./-])[a-z]+(?:_[a-z0-9]+)+(?![\w/-]|\.\w))", unbroken(text))
    return Markup().join(
        Markup("<code>{}</code>").format(part.strip("`")) if place % 2 else escape(part)
        for place, part in enumerate(parts)
    )


def place_words(area: str) -> str:
    """Such as `south of 34°20′S`, for `south of 34S20`."""
    return re.sub(r"\b(\d+)([SE])\b", r"\1°\2", re.sub(r"\b(\d+)([SE])(\d\d)\b", r"\1°\3′\2", area))


def with_italics(text: str) -> Markup:
    """With the species' names in italics."""
    return Markup(re.sub(r"\bM\. (paradoxus|capensis)", "<i>M.\xa0\\1</i>", str(escape(text))))


def write_page(template: str | Path, path: Path, **context: Any) -> None:
    """Write a whole page, with its tables and figures numbered."""
    path.write_text(numbered(render(template, **context)), encoding="utf-8")


def render(template: str | Path, **context: Any) -> str:
    """Fill one of the templates beside this file, by its name, or a template elsewhere that builds on them."""
    file = _TEMPLATES / template
    environment = Environment(
        loader=FileSystemLoader([file.parent, _TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        extensions=["jinja2.ext.do"],
    )
    environment.filters |= {
        "number": number,
        "figure": figure,
        "words": words,
        "unbroken": unbroken,
        "plain": plain,
        "spans": year_spans,
        "prose": prose,
        "italics": with_italics,
        "exact": "{:g}".format,
    }
    return environment.get_template(file.name).render(version=__version__, **context)
