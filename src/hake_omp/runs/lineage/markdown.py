"""Filling a template of Markdown for dbt's page. Every value is escaped, so users' text stays text."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from hake_omp.lib.sql import literal
from hake_omp.lib.wording import and_list, spaced

# What would start markup or a link. dbt's page has no backslash escape for some of these, but it reads entities.
_MARKUP = re.compile(r"[\\`*\[\]<>&|~@]|(?<![a-zA-Z0-9])_|_(?![a-zA-Z0-9])|:(?=//)|(?<=www)\.")


def text(value: Any) -> Markup:
    """Any value, on one line. A number keeps all its digits."""
    if isinstance(value, Markup):
        return value
    if isinstance(value, list):
        return Markup(", ").join(map(text, value))
    if isinstance(value, bool):
        value = str(value).lower()
    elif isinstance(value, float):
        value = np.format_float_positional(value, trim="-")
    words = "" if value is None else re.sub(r"\s+", " ", str(value))
    return Markup(_MARKUP.sub(lambda found: f"&#{ord(found[0])};", words))


def table(rows: Sequence[Mapping[str, Any]]) -> Markup:
    """With every column that any row has."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    lines = [names, ["---"] * len(names), *([row.get(name) for name in names] for row in rows)]
    return Markup("\n".join(f"| {' | '.join(map(text, line))} |" for line in lines) if names else "There are no rows.")


def code(source: str) -> Markup:
    """A block of code. Its fence is longer than any in it."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", source))])
    return Markup(f"{fence}\n{source.strip()}\n{fence}")


def link(node: Mapping[str, Any]) -> Markup:
    """To the page of a node of the manifest."""
    return Markup(f"[{node['name']}](#!/{node['resource_type']}/{node['unique_id']})")


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        finalize=text,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    filters: dict[str, Any] = {"table": table, "code": code, "link": link, "literal": literal}
    environment.filters |= filters | {"spaced": spaced, "and_list": and_list}
    return environment


def render(template: str, **context: Any) -> str:
    """Fill one of the templates beside this file."""
    return re.sub(r"\n{3,}", "\n\n", _environment().get_template(template).render(**context)).strip()
