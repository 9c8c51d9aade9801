"""One invocation of dbt: what it builds, and what it may therefore publish."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from hake_omp.extras import SIDE_BRANCHES
from hake_omp.lib.dbt_files.project import annual_project
from hake_omp.runs.build.side_branch import SideBranch
from hake_omp.runs.results.output_folder import Output, input_folder

REFRESH, PARTIAL, TAC_ALONE = "refresh", "partial", "tac"


@dataclass(frozen=True)
class Node:
    """A node of dbt's graph. Only a published one has a `description`, and `comments` on its columns."""

    name: str
    resource_type: str
    tags: Sequence[str] = ()
    parents: Sequence[str] = ()
    materialized: str = "table"
    relation: str = ""
    schema: str = ""
    alias: str = ""
    is_published: bool = False
    is_exported: bool = False
    description: str = ""
    comments: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Run:
    """`nodes` is dbt's graph, by unique id. With no `input_folder`, the run is on the demonstration.

    `is_empty` and `is_sampled` are dbt's --empty and --sample.
    """

    root: Path
    project: Path
    command: str
    selected: frozenset[str]
    nodes: Mapping[str, Node]
    input_folder: Path | None
    selector: str | None = None
    is_empty: bool = False
    is_sampled: bool = False

    @classmethod
    def from_hook(cls, root: Path, call: Mapping[str, Any]) -> "Run":
        """From the arguments of the on-run-start hook."""
        return cls(
            root=root,
            project=annual_project(Path(call["project_dir"])),
            command=call["command"],
            selected=frozenset(call["nodes"].keys() & call["selected"]),
            nodes={unique_id: Node(**fields) for unique_id, fields in call["nodes"].items()},
            input_folder=input_folder(),
            selector=call["selector"],
            is_empty=call["is_empty"],
            is_sampled=call["is_sampled"],
        )

    def model(self, name: str) -> Node:
        """One of this project's models."""
        return self.nodes[model_id(name)]

    def parents(self, unique_id: str) -> Sequence[str]:
        """The nodes and sources that a node reads. A source reads none."""
        return self.nodes[unique_id].parents if unique_id in self.nodes else []

    @cached_property
    def ancestors(self) -> dict[str, frozenset[str]]:
        """All the nodes and sources that each node rests on."""
        found: dict[str, frozenset[str]] = {}

        def of(node: str) -> frozenset[str]:
            if node not in found:
                found[node] = frozenset(one for parent in self.parents(node) for one in (parent, *of(parent)))
            return found[node]

        return {node: of(node) for node in self.nodes}

    def _branch(self, unique_id: str) -> str:
        """A test belongs with the models that it reads."""
        related = [self.nodes[one] for one in (unique_id, *self.parents(unique_id)) if one in self.nodes]
        return next((branch for branch in SIDE_BRANCHES if any(branch in node.tags for node in related)), REFRESH)

    @cached_property
    def selected_branches(self) -> list[SideBranch]:
        """The side branches that have a node selected, and so need their inputs."""
        return [SIDE_BRANCHES[name] for name in sorted(set(map(self._branch, self.selected)) - {REFRESH})]

    @property
    def side_branch(self) -> SideBranch | None:
        """The one that is built whole, if there is one."""
        return SIDE_BRANCHES.get(self.purpose)

    @cached_property
    def purpose(self) -> str:
        """The branch that is built and tested whole, on all the data; PARTIAL if there is none."""
        if self.command != "build" or self.is_empty or self.is_sampled or self.is_retry:
            return PARTIAL
        incomplete = {
            self._branch(unique_id)
            for unique_id, node in self.nodes.items()
            if node.resource_type in ("model", "seed", "test") and unique_id not in self.selected
        }
        if self.selector in SIDE_BRANCHES and self.selector not in incomplete:
            return str(self.selector)
        return PARTIAL if REFRESH in incomplete else REFRESH

    @property
    def is_retry(self) -> bool:
        """`dbt retry` calls itself by the last command's name, but it selects nothing. Any other command does."""
        return not self.selected

    @property
    def may_publish(self) -> bool:
        """Only a whole `dbt build` may."""
        return self.purpose != PARTIAL

    @property
    def schemas(self) -> list[str]:
        """Where dbt has built its tables."""
        return [*([self.purpose] if self.side_branch else []), "marts", "parameters", "main"]

    @property
    def output(self) -> Output:
        """Where the run's results go."""
        return Output(self.root, self.purpose if self.side_branch else "hake")


def model_id(name: str) -> str:
    """dbt's unique id for one of this project's models."""
    return f"model.hake_omp.{name}"
