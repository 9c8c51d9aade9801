"""One invocation of dbt: what it builds, and what it may therefore publish."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from hake_omp.inputs.folder import SIDE_BRANCHES
from hake_omp.results.output_folder import Output, input_folder

REFRESH, PARTIAL, CHECK = "refresh", "partial", "check"
Node = Mapping[str, Any]


@dataclass(frozen=True)
class Run:
    """`nodes` is dbt's graph, by unique id. `is_sampled` is true under --empty or --sample.

    With no `input_folder`, it runs on the demonstration.
    """

    root: Path
    project: Path
    command: str
    selector: str | None
    is_sampled: bool
    selected: frozenset[str]
    nodes: Mapping[str, Node]
    input_folder: Path | None

    @classmethod
    def from_hook(cls, root: Path, call: Mapping[str, Any]) -> "Run":
        """From the arguments of the on-run-start hook."""
        selected = frozenset(call["nodes"].keys() & call["selected"])
        project = Path(call["project"])
        return cls(
            root,
            project,
            call["command"],
            call["selector"],
            call["is_sampled"],
            selected,
            call["nodes"],
            input_folder(),
        )

    def parents(self, name: str) -> list[str]:
        """The nodes and sources that a node reads."""
        return self.nodes[name]["depends_on"].get("nodes", []) if name in self.nodes else []

    def _branch(self, name: str) -> str:
        """A test belongs with the models that it reads."""
        tags = {tag for one in (name, *self.parents(name)) if one in self.nodes for tag in self.nodes[one]["tags"]}
        return next((branch for branch in SIDE_BRANCHES if branch in tags), REFRESH)

    @cached_property
    def side_branches(self) -> list[str]:
        """Those that have a node selected, and so need their inputs."""
        return sorted({self._branch(name) for name in self.selected} - {REFRESH})

    @cached_property
    def purpose(self) -> str:
        """The branch that is built and tested whole, on all the data; PARTIAL if there is none."""
        left_out = {
            self._branch(name)
            for name, node in self.nodes.items()
            if node["resource_type"] in ("model", "seed", "test") and name not in self.selected
        }
        if self.command != "build" or self.is_sampled:
            return PARTIAL
        if self.selector in SIDE_BRANCHES and self.selector not in left_out:
            return str(self.selector)
        return PARTIAL if REFRESH in left_out else REFRESH

    @property
    def may_publish(self) -> bool:
        """Only a whole `dbt build` may."""
        return self.purpose != PARTIAL

    @property
    def output(self) -> Output:
        """Where the run's results go."""
        return Output(self.root, self.purpose if self.purpose in SIDE_BRANCHES else "hake")
