"""The project's SQL, rendered with its macros but without dbt.

A `ref` becomes the bare name of the model, and a `source` becomes a table of the schema `raw`. Only the few parts of
dbt's context that `_Rendering` lists are known here. Any other is an error, and is never taken as blank.
"""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NoReturn

import jinja2

from hake_omp.lib.dbt_files.project import node_files, node_properties, project_dir, project_glob
from hake_omp.lib.errors import UserError

_JINJA = jinja2.Environment(extensions=["jinja2.ext.do"], undefined=jinja2.StrictUndefined)
_JINJA.filters["tojson"] = json.dumps


@dataclass(frozen=True)
class Rendered:
    """`reads` names the models, seeds and raw tables that the SQL reads. `config` is what it passed to config()."""

    sql: str
    reads: frozenset[str]
    config: Mapping[str, object]


@cache
def render_model(name: str, project: Path) -> Rendered:
    """A SQL model or data test of the project."""
    return render_sql(node_files(project)[name].read_text(encoding="utf-8"), name, project)


def render_sql(text: str, model_name: str | None = None, project: Path | None = None) -> Rendered:
    """Any SQL that uses the project's macros. `model_name` is the model that the text belongs to, if any."""
    rendering = _Rendering(project or project_dir(), model_name)
    try:
        sql = _JINJA.from_string(text).render(rendering.names)
    except jinja2.TemplateError as error:
        where = "".join(f", in the macro {name}" for name in rendering.open_macros[-1:])
        raise UserError(f"{model_name or 'The SQL'} cannot be rendered outside dbt{where}: {error}.") from None
    return Rendered(sql, frozenset(rendering.reads), rendering.config)


class _Relation(str):
    @property
    def identifier(self) -> str:
        return str(self)


@dataclass(frozen=True)
class _Node:
    """The parts of one of dbt's nodes that the macros use. Its YAML is read only if a macro asks for it."""

    project: Path
    name: str | None

    def _declared(self, key: str) -> Any:
        return node_properties(self.name, self.project).get(key, {}) if self.name else {}

    @property
    def columns(self) -> dict[str, Any]:
        return {column["name"]: column for column in self._declared("columns")}

    @property
    def config(self) -> dict[str, Any]:
        return {"meta": {}, **self._declared("config")}


class _Rendering:
    """The names that one text can use, and a note of what it did with them."""

    def __init__(self, project: Path, model_name: str | None) -> None:
        self.project = project
        self.reads: set[str] = set()
        self.config: dict[str, object] = {}
        self.open_macros: list[str] = []
        self.modules: dict[Path, jinja2.environment.TemplateModule] = {}
        self.names = {
            "ref": self._ref,
            "source": lambda _source, table: self._ref(f"raw.{table}"),
            "config": self._configure,
            "model": _Node(project, model_name),
            "this": model_name,
            "graph": _graph(project),
            "execute": True,
            "exceptions": SimpleNamespace(raise_compiler_error=_refuse),
            **{name: partial(self._call, name) for name in _macro_files(project)},
        }

    def _ref(self, name: str) -> _Relation:
        self.reads.add(name)
        return _Relation(name)

    def _configure(self, **settings: object) -> str:
        self.config.update(settings)
        return ""

    def _call(self, name: str, /, *arguments: object, **keywords: object) -> str:
        """A file of macros is compiled only when one of them is needed."""
        self.open_macros.append(name)
        path = _macro_files(self.project)[name]
        if path not in self.modules:
            self.modules[path] = _compiled(path).make_module(self.names)
        text = getattr(self.modules[path], name)(*arguments, **keywords)
        self.open_macros.pop()
        return text


def _refuse(message: str) -> NoReturn:
    raise jinja2.TemplateRuntimeError(message.rstrip("."))


@cache
def _graph(project: Path) -> SimpleNamespace:
    kinds = {name: "seed" if path.suffix == ".csv" else "model" for name, path in node_files(project).items()}
    return SimpleNamespace(nodes={f"{kind}.hake_omp.{name}": _Node(project, name) for name, kind in kinds.items()})


@cache
def _macro_files(project: Path) -> dict[str, Path]:
    texts = {path: path.read_text(encoding="utf-8") for path in project_glob(project, "macros/**/*.sql")}
    return {name: path for path, text in texts.items() for name in re.findall(r"{%-? *macro +(\w+)", text)}


@cache
def _compiled(path: Path) -> jinja2.Template:
    return _JINJA.from_string(path.read_text(encoding="utf-8"))
