"""One invocation of dbt: which nodes it has selected, and whether they make a whole build."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from hake_omp.extras import SIDE_BRANCHES
from hake_omp.extras.demo.input_folder import write_demo
from hake_omp.lib.dbt_files.project import annual_project
from hake_omp.lib.errors import UserError
from hake_omp.runs.build.run import Run, Table
from hake_omp.runs.results.output_folder import input_folder


@dataclass(frozen=True)
class Node:
    """A node of dbt's graph. `table` has the fields of a `Table`, if the node is published."""

    name: str
    resource_type: str
    tags: Sequence[str]
    parents: Sequence[str]
    materialized: str
    schema: str
    table: Mapping[str, Any] | None


@dataclass(frozen=True)
class Selection:
    """`nodes` is dbt's graph, by unique id. `is_empty` and `is_sampled` are dbt's --empty and --sample."""

    project_dir: Path
    command: str
    selector: str | None
    selected: frozenset[str]
    nodes: Mapping[str, Node]
    is_empty: bool
    is_sampled: bool

    @classmethod
    def from_hook(cls, call: Mapping[str, Any]) -> "Selection":
        """From the arguments of the on-run-start hook."""
        return cls(
            project_dir=Path(call["project_dir"]),
            command=call["command"],
            selector=call["selector"],
            selected=frozenset(call["nodes"].keys() & call["selected"]),
            nodes={unique_id: Node(**fields) for unique_id, fields in call["nodes"].items()},
            is_empty=call["is_empty"],
            is_sampled=call["is_sampled"],
        )

    @property
    def project(self) -> Path:
        """The annual project, which the extras build on."""
        return annual_project(self.project_dir)

    def run(self, root: Path) -> Run:
        """The build that this makes in an output folder."""
        names = sorted(filter(None, set(map(self._branch, self.selected))))
        if len(names) > 1:
            raise UserError(f"The extras are built one at a time. Give one of these: --selector {', '.join(names)}.")
        branch = SIDE_BRANCHES[names[0]] if names else None
        simulate = branch.simulate if branch else write_demo
        return Run(
            root, self.project, input_folder(), simulate, branch, self._is_whole(branch.name if branch else None)
        )

    def _is_whole(self, branch: str | None) -> bool:
        if self.command != "build" or self.is_empty or self.is_sampled or self.is_retry:
            return False
        needed = {
            unique_id
            for unique_id, node in self.nodes.items()
            if node.resource_type in ("model", "seed", "test") and self._branch(unique_id) == branch
        }
        return needed <= self.selected and (branch is None or self.selector == branch)

    def _branch(self, unique_id: str) -> str | None:
        """A test belongs with the models that it reads."""
        related = [self.nodes[one] for one in (unique_id, *self.parents(unique_id)) if one in self.nodes]
        return next((name for name in SIDE_BRANCHES if any(name in node.tags for node in related)), None)

    @property
    def is_retry(self) -> bool:
        """`dbt retry` calls itself by the last command's name, but it selects nothing. Any other command does."""
        return not self.selected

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


def published_tables(nodes: Sequence[Node]) -> list[Table]:
    """The tables that these nodes publish."""
    return [Table(node.name, **node.table) for node in nodes if node.table]
