"""A build's progress, from dbt's events: a bar on a terminal, and plain lines in a log."""

import sys
from contextlib import ExitStack
from typing import Any

import click

from hake_omp.extras import SIDE_BRANCHES

_LINES_IN_A_LOG = 10
# The first of these that is in a node's path names its stage.
_STAGES = {
    **{name: f"Running the {name}" for name in SIDE_BRANCHES},
    "staging": "Preparing the inputs",
    "logbook": "Cleaning the logbooks",
    "survey": "Estimating survey biomass",
    "quality": "Checking the data",
    "review": "Testing the sensitivities",
    "diagnostics": "Checking the fit",
    "cpue": "Standardising the CPUE",
    "tac": "Calculating the TAC",
}


class Progress:
    """A callback for dbt, and a context that draws the bar. `messages` collects what the build's hooks say."""

    def __init__(self) -> None:
        self.total, self.done, self.stage = 0, 0, "Starting dbt"
        self.messages: list[str] = []
        self._bar: Any = None
        self._open = ExitStack()

    def __enter__(self) -> "Progress":
        if sys.stderr.isatty():
            bar: Any = click.progressbar(
                length=100, show_eta=False, item_show_func=lambda _: self.stage, file=sys.stderr
            )
            self._bar = self._open.enter_context(bar)
        self._show(is_line=True)
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()

    def __call__(self, event: Any) -> None:
        """Take note of one of dbt's events."""
        name = event.info.name
        if name == "ConcurrencyLine":
            self.total, self.stage = event.data.node_count, "Reading the inputs"
            self._show(is_line=True)
        elif name == "NodeStart" and self.total:
            self._start(event.data.node_info)
        elif name == "NodeFinished" and self.total and event.data.node_info.resource_type != "unit_test":
            self._finish(is_skipped=event.data.run_result.status == "skipped")
        elif name == "JinjaLogInfo":
            self.messages.append(event.data.msg.strip())
        elif name == "RunResultError" and "on-run-end" in event.data.msg:
            self.messages.append(event.data.msg.split("Invalid Input Error: ")[-1].strip())

    def _start(self, node: Any) -> None:
        if node.resource_type == "seed":
            self.stage = "Loading the parameters"
        elif node.resource_type == "model":
            self.stage = next((stage for word, stage in _STAGES.items() if word in node.node_path), self.stage)
        self._show(is_line=False)

    def _finish(self, is_skipped: bool) -> None:
        self.done += 1
        if self.done == self.total:
            self.stage = "Writing the results"
        self._show(is_line=self.done * _LINES_IN_A_LOG % self.total < _LINES_IN_A_LOG and not is_skipped)

    def _show(self, is_line: bool) -> None:
        percent = 100 * self.done // self.total if self.total else 0
        if self._bar:
            self._bar.update(percent - self._bar.pos)
            self._bar.render_progress()
        elif is_line:
            click.echo(f"{self.stage} ({percent}%)", err=True)
