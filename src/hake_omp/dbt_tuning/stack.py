"""Room on Python's stack of frames.

CPython keeps frames in chunks of 16 kB, and hands a chunk back to the system as soon as it is empty. dbt and Jinja
recurse to and fro across the end of one some 25,000 times in a build. A very large frame starts a chunk of twice its
size, whose other half then holds every frame that follows.
"""

from collections.abc import Callable
from functools import update_wrapper
from typing import Any

from dbt.parser.manifest import ManifestLoader
from dbt.task.runnable import GraphRunnableTask

_SLOTS = 2**15


def install() -> None:
    """Give room to the parse, to the hooks, and to each node in its own thread."""
    ManifestLoader.load = _with_room(ManifestLoader.load)
    GraphRunnableTask.run = _with_room(GraphRunnableTask.run)
    GraphRunnableTask.call_runner = _with_room(GraphRunnableTask.call_runner)


def _with_room(function: Callable[..., Any]) -> Callable[..., Any]:
    def roomy(*arguments: Any, **named: Any) -> Any:
        return function(*arguments, **named)

    roomy.__code__ = roomy.__code__.replace(co_stacksize=_SLOTS)
    return update_wrapper(roomy, function)
