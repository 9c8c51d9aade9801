"""The dbt-duckdb plugin that profiles.yml loads.

It adds SQL functions to the connection, as dbt-duckdb's documentation describes for plugins. The hooks in
macros/refresh.sql reach Python by calling them.
"""

import json
import logging
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import duckdb
import yaml
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt_common.exceptions import DbtRuntimeError

from hake_omp.lib.console import allow_any_character
from hake_omp.lib.errors import UserError
from hake_omp.lib.garbage import collect_garbage_less_often
from hake_omp.lib.sql import identifier, literal
from hake_omp.refresh import SETTINGS
from hake_omp.refresh.failures import Outcome
from hake_omp.refresh.hooks import Invocation, after_models, before_models, before_tests
from hake_omp.refresh.interrupts import HeldInterrupts
from hake_omp.refresh.selection import Selection
from hake_omp.runs.results.output_folder import Output, output_root

_IN_MEMORY = ":memory:"


class Plugin(BasePlugin):  # type: ignore[misc]
    """Claims the output folder before dbt connects, and runs the two ends of a build."""

    def initialize(self, plugin_config: dict[str, Any]) -> None:
        """Create and lock the output folder."""
        allow_any_character()
        collect_garbage_less_often()
        # If the disk is full, each line of dbt's own log would print a traceback.
        logging.raiseExceptions = False
        self.invocation: Invocation | None = None
        self.interrupts = HeldInterrupts()
        attached = {one.alias: one.path for one in self.creds.attach or []}
        path = attached.get(self.creds.database, self.creds.path)
        database = None if path == _IN_MEMORY else Path(path).absolute()
        self.root = output_root(database)
        try:
            Output(self.root).claim(database)
        except UserError as error:
            raise DbtRuntimeError(str(error)) from None

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        """Add the hooks' functions. The first two take JSON, and answer with a `message` or an `error` in JSON."""
        self.connection = conn
        if self.creds.path == _IN_MEMORY:
            # Otherwise DuckDB would spill confidential rows into the current folder.
            conn.execute(f"set temp_directory = {literal(Output(self.root).work / 'spilled')}")
        conn.create_function("hake_omp_start", self._start, ["varchar"], "varchar", side_effects=True)
        conn.create_function("hake_omp_finish", self._finish, ["varchar"], "varchar", side_effects=True)
        conn.create_function("hake_omp_hold_interrupts", self.interrupts.hold, [], "boolean", side_effects=True)

    def _start(self, arguments: str) -> str:
        call = json.loads(arguments)
        selection = Selection.from_hook(call)
        overrides = json.loads(os.environ.get(SETTINGS, "{}")) | yaml.safe_load(call["vars"])

        def step(con: duckdb.DuckDBPyConnection) -> None:
            self.invocation = None
            if selection.command == "test":
                before_tests(con, selection, overrides)
            else:
                self.invocation = before_models(con, self.root, selection, overrides)

        return self._answer(step)

    def _finish(self, arguments: str) -> str:
        outcomes = [Outcome(**outcome) for outcome in json.loads(arguments)]

        def step(con: duckdb.DuckDBPyConnection) -> str | None:
            return after_models(con, self.invocation, outcomes, self.interrupts) if self.invocation else None

        try:
            return self._answer(step)
        finally:
            self.interrupts.release()

    def _answer(self, step: Callable[[duckdb.DuckDBPyConnection], str | None]) -> str:
        try:
            with self.connection.cursor() as con:
                con.execute(f"use {identifier(self.creds.database)}")
                return json.dumps({"message": step(con)})
        except UserError as error:
            return json.dumps({"error": str(error)})
