"""The project's own model files, run on a connection with no dbt. Only what is asked for is built."""

import re
import runpy
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import duckdb
import pandas as pd

from hake_omp.lib.dbt_files.project import node_config, node_files, node_properties
from hake_omp.lib.dbt_files.rendering import render_model, render_sql
from hake_omp.lib.sql import file_literal

RAW = "raw."


@dataclass(frozen=True)
class _Node:
    """`body` is SQL, or the file of a Python model. `post_hook` is SQL that is run after it."""

    body: str | Path
    reads: frozenset[str]
    is_view: bool
    post_hook: str = ""


@cache
def _node(name: str, project: Path) -> _Node:
    path = node_files(project)[name]
    if path.suffix == ".csv":
        types = node_properties(name, project)["config"]["column_types"]
        sql = f"from read_csv({file_literal(path)}, header = true, delim = ',', types = {types})"
        return _Node(sql, frozenset(), is_view=False)
    if path.suffix == ".py":
        code = path.read_text(encoding="utf-8")
        sources = [RAW + table for table in re.findall(r'dbt\.source\("\w+", "(\w+)"\)', code)]
        return _Node(path, frozenset(re.findall(r'dbt\.ref\("(\w+)"\)', code) + sources), is_view=False)
    rendered = render_model(name, project)
    config = node_config(name, project) | dict(rendered.config)
    sql = rendered.sql
    if config.get("contract", {}).get("enforced"):
        # As in dbt, the contract gives the order of the columns.
        columns = ", ".join(f'"{column["name"]}"' for column in node_properties(name, project)["columns"])
        sql = f"select {columns} from ({sql}\n)"
    hook = render_sql(config["post-hook"], name, project).sql if "post-hook" in config else ""
    return _Node(sql, rendered.reads, is_view=config.get("materialized") == "view", post_hook=hook)


@cache
def _python_model(path: Path) -> Callable[..., Any]:
    return runpy.run_path(str(path))["model"]


@cache
def ancestors(name: str, project: Path, given: frozenset[str] = frozenset()) -> frozenset[str]:
    """The models, seeds and raw tables that a model rests on. The search stops at those that are `given`."""
    if name.startswith(RAW) or name in given:
        return frozenset()
    parents = _node(name, project).reads
    return parents.union(*(ancestors(parent, project, given) for parent in parents))


class Models:
    """Each model, seed and data test has its bare name on `con`, whose schema `raw` must hold the sources.

    With `is_temporary`, they vanish with the connection, and so leave a build's own database as it was.
    """

    def __init__(self, con: duckdb.DuckDBPyConnection, project: Path, is_temporary: bool = False) -> None:
        self.con, self.project = con, project
        self.built: set[str] = set()
        self.given: frozenset[str] = frozenset()
        self._create = "create or replace temporary" if is_temporary else "create or replace"

    def give(self, name: str, rows: Any) -> None:
        """Take this data frame or Arrow table for a model, in place of building it."""
        self._store(name, rows)
        self.forget(name)
        self.given |= {name}
        self.built.add(name)

    def build(self, name: str) -> None:
        """Build a model or seed, and all that it reads."""
        if name in self.built or name.startswith(RAW):
            return
        node = _node(name, self.project)
        for parent in sorted(node.reads):
            self.build(parent)
        if isinstance(node.body, Path):
            dbt = SimpleNamespace(ref=self.con.table, source=lambda _source, table: self.con.table(RAW + table))
            self._store(name, _python_model(node.body)(dbt, self.con))
        else:
            self.con.execute(f"{self._create} {'view' if node.is_view else 'table'} {name} as {node.body}")
        if node.post_hook:
            self.con.execute(node.post_hook)
        self.built.add(name)

    def _store(self, name: str, rows: Any) -> None:
        self.con.register("made", rows)
        self.con.execute(f"{self._create} table {name} as from made")
        self.con.unregister("made")

    def forget(self, *changed: str) -> None:
        """The models that rest on these are built again when they are next needed."""
        self.built = {name for name in self.built if ancestors(name, self.project, self.given).isdisjoint(changed)}

    def relation(self, name: str) -> duckdb.DuckDBPyRelation:
        """A model, built if need be."""
        self.build(name)
        return self.con.table(name)

    def table(self, name: str, where: str = "true") -> pd.DataFrame:
        """A model's rows, or a data test's failures."""
        return self.relation(name).filter(where).df()

    def row(self, name: str) -> Any:
        """The one row of a model."""
        (only,) = self.table(name).itertuples()
        return only
