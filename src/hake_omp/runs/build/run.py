"""One build, whatever runs its models: where it reads and writes, and the tables that it has made."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb

from hake_omp.runs.build.side_branch import SideBranch
from hake_omp.runs.results.output_folder import Output

Simulate = Callable[[Path, Path, float], object]
"""Writes a simulated input folder. It is given that folder, the project and the setting demo_size."""


@dataclass(frozen=True)
class Run:
    """With no `input_folder`, it calls `simulate`. With no `branch`, it is the annual refresh, or a part of that.

    It `may_publish` only if every model is built and tested, on all the data.
    """

    root: Path
    project: Path
    input_folder: Path | None
    simulate: Simulate
    branch: SideBranch | None = None
    may_publish: bool = True

    @property
    def output(self) -> Output:
        """Where the run's results go."""
        return Output(self.root, self.branch.name) if self.branch else Output(self.root)


@dataclass(frozen=True)
class Table:
    """A model or seed that is published. `relation` is its name in SQL, and `comments` describe its columns."""

    name: str
    relation: str
    is_parameter: bool
    is_exported: bool
    description: str
    comments: Mapping[str, str]


@dataclass(frozen=True)
class Results:
    """What a run has built, in these `schemas` of `con`. That database can also hold the tables of an earlier run."""

    con: duckdb.DuckDBPyConnection
    schemas: Sequence[str]
    built: Collection[str]
    published: Sequence[Table]
