"""The project's own models and data tests, run in memory with no dbt.

A whole build takes seconds to parse and publish, and the studies need thousands of runs. This takes the same
files and runs only the models asked for. tests/python/test_chain.py holds it to a real build.
"""

import re
import runpy
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import duckdb
import pandas as pd

from hake_omp.dbt_files.project import project_dir
from hake_omp.dbt_files.rendering import node_files, node_properties, render_model
from hake_omp.refresh.run import Node, Run
from hake_omp.refresh.start import start
from hake_omp.sql import file_literal

ROOT = project_dir()


@dataclass(frozen=True)
class _Node:
    """`body` is SQL, or a Python model's function."""

    body: str | Callable[..., Any]
    reads: frozenset[str]
    is_view: bool


@cache
def _node(name: str) -> _Node:
    path = node_files()[name]
    if path.suffix == ".csv":
        types = node_properties(name)["config"]["column_types"]
        sql = f"from read_csv({file_literal(path)}, header = true, delim = ',', types = {types})"
        return _Node(sql, frozenset(), is_view=False)
    if path.suffix == ".py":
        reads = re.findall(r'dbt\.ref\("(\w+)"\)', path.read_text(encoding="utf-8"))
        return _Node(runpy.run_path(str(path))["model"], frozenset(reads), is_view=False)
    rendered = render_model(name)
    by_folder = "view" if "staging" in path.parts else "table"
    return _Node(rendered.sql, rendered.reads, is_view=rendered.config.get("materialized", by_folder) == "view")


@cache
def _sources(name: str) -> frozenset[str]:
    """The raw tables that a model rests on."""
    return frozenset([name]) if name.startswith("raw.") else frozenset().union(*map(_sources, _node(name).reads))


class Chain:
    """One input folder, or the demonstration for None, read as a build reads it. Models are built on demand.

    `past` is an output folder whose earlier runs it is compared with. Nothing is written there.
    """

    def __init__(
        self,
        folder: Path | None,
        branch: str | None = None,
        threads: int = 1,
        past: Path | None = None,
        **variables: object,
    ) -> None:
        self.con = duckdb.connect(config={"threads": threads})
        self.built: set[str] = set()
        with tempfile.TemporaryDirectory() as scratch:
            if past:
                shutil.copytree(past, scratch, ignore=shutil.ignore_patterns(".work", "*.duckdb"), dirs_exist_ok=True)
            (Path(scratch) / ".work").mkdir()
            nodes = {"node": Node("node", "operation", tags=[branch or ""])}
            run = Run(Path(scratch), ROOT, "run", frozenset(nodes), nodes, folder)
            start(self.con, run, variables)

    def build(self, name: str) -> None:
        """Build a model or seed, and all that it reads."""
        if name in self.built or name.startswith("raw."):
            return
        node = _node(name)
        for parent in sorted(node.reads):
            self.build(parent)
        if isinstance(node.body, str):
            self.con.execute(f"create or replace {'view' if node.is_view else 'table'} {name} as {node.body}")
        else:
            self.con.register("made", node.body(SimpleNamespace(ref=self.con.table), self.con))
            self.con.execute(f"create or replace table {name} as from made")
        self.built.add(name)

    def table(self, name: str, where: str = "true") -> pd.DataFrame:
        """A model's rows, or a data test's failures."""
        self.build(name)
        return self.con.sql(f"from {name} where {where}").df()

    def row(self, name: str) -> Any:
        """The one row of a model."""
        (only,) = self.table(name).itertuples()
        return only

    def change(self, sql: str, *tables: str) -> None:
        """Alter these raw tables by SQL. The models that rest on them are built again when they are next needed."""
        self.con.execute(sql)
        changed = {f"raw.{table}" for table in tables}
        self.built = {name for name in self.built if not _sources(name) & changed}

    def warnings(self, model: str = "findings") -> pd.DataFrame:
        """The warnings that stand."""
        return self.table(model, "severity = 'warning' and status = 'failed'")

    def stops(self) -> list[str]:
        """Why a build would publish nothing: the failures of the tests that a user's data can fail."""
        found: list[str] = []
        for test in (
            *("gear_factors_agree", "inputs_have_no_errors", "one_survey_per_series_and_year"),
            *("bounds_are_not_simulated", "something_is_usable"),
            *("glm_can_be_fitted", "tac_can_be_computed", "data_quality_has_no_errors"),
        ):
            found = found or list(self.table(test).problem)
        return found
