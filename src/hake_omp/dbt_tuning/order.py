"""Starting first the nodes that have the longest chain of others waiting on them.

dbt takes the graph level by level. The small nodes, which hold Python's lock, then all run together on one core, and
DuckDB's large ones afterwards. In this order they run side by side. A node still waits for all of its parents.
"""

from typing import Any

import networkx as nx
from dbt.graph.queue import GraphQueue
from dbt.task.runnable import GraphRunnableTask

_plain_run_queue = GraphRunnableTask.run_queue


def install() -> None:
    """Replace dbt's functions."""
    GraphQueue._get_scores = staticmethod(scores)
    GraphRunnableTask.run_queue = _run_queue


def scores(graph: nx.DiGraph) -> dict[str, int]:
    """Minus the length of the longest chain that follows each node. dbt starts the lowest first."""
    levels = nx.topological_generations(graph.reverse(copy=False))
    return {node: -length for length, nodes in enumerate(levels) for node in nodes}


def _run_queue(self: GraphRunnableTask, pool: Any) -> None:
    """Choose each node only when a thread is free. dbt hands them out as they become ready, whatever their scores."""
    queue, plain_get = self.job_queue, self.job_queue.get

    def get() -> Any:
        with queue.some_task_done:
            queue.some_task_done.wait_for(lambda: len(queue.in_progress) < self.config.threads)
        return plain_get()

    queue.get = get
    _plain_run_queue(self, pool)
