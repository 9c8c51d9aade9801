"""The project's SQL, rendered with its macros but without dbt, for the commands that need no build.

A `ref` becomes the bare name of the model, and a `source` becomes a table of the schema `raw`.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from hake_omp.dbt_files.project import project_dir, read_yaml

# These macros call dbt's adapter, so only dbt can run them.
_MACROS_FOR_DBT_ALONE = ("refresh",)


@dataclass(frozen=True)
class Rendered:
    """`reads` names the models, seeds and raw tables that the SQL reads. `config` is what it passed to config()."""

    sql: str
    reads: frozenset[str]
    config: Mapping[str, object]


@cache
def node_files() -> dict[str, Path]:
    """The file of each model, seed and data test, by name."""
    patterns = ("models/**/*.sql", "python_models/**/*.py", "seeds/**/*.csv", "tests/data/**/*.sql")
    return {path.stem: path for pattern in patterns for path in project_dir().glob(pattern)}


@cache
def node_properties(name: str) -> dict[str, Any]:
    """What the YAML files beside a model or seed declare about it; empty if they do not name it."""
    for path in node_files()[name].parent.glob("*.yml"):
        page = _page(path)
        for entry in [*page.get("models", []), *page.get("seeds", [])]:
            if entry["name"] == name:
                return entry
    return {}


@cache
def render_model(name: str) -> Rendered:
    """A SQL model or data test of the project."""
    return render_sql(node_files()[name].read_text(encoding="utf-8"), name)


def render_sql(text: str, model_name: str | None = None) -> Rendered:
    """Any SQL that uses the project's macros. `model_name` is the model that the text belongs to, if any."""
    reads: set[str] = set()
    config: dict[str, object] = {}

    def ref(name: str) -> str:
        reads.add(name)
        return name

    def source(_source_name: str, table: str) -> str:
        return ref(f"raw.{table}")

    def configure(**settings: object) -> str:
        config.update(settings)
        return ""

    context = {
        "ref": ref,
        "source": source,
        "config": configure,
        "model": _Model(model_name),
    }
    macros = {name: macro for name, macro in vars(_macros().make_module(context)).items() if callable(macro)}
    sql = _macros().environment.from_string(text).render(context | macros)
    return Rendered(sql, frozenset(reads), config)


@dataclass(frozen=True)
class _Model:
    """The part of dbt's `model` variable that the macros use. Its YAML is read only if a macro asks for it."""

    name: str | None

    @property
    def columns(self) -> dict[str, Any]:
        declared = node_properties(self.name).get("columns", []) if self.name else []
        return {column["name"]: column for column in declared}


@cache
def _page(path: Path) -> dict[str, Any]:
    return read_yaml(path)


@cache
def _macros() -> jinja2.Template:
    paths = sorted((project_dir() / "macros").glob("*.sql"))
    environment = jinja2.Environment(extensions=["jinja2.ext.do"])
    environment.filters["tojson"] = json.dumps
    texts = (path.read_text(encoding="utf-8") for path in paths if path.stem not in _MACROS_FOR_DBT_ALONE)
    return environment.from_string("".join(texts))
