"""The dbt-duckdb plugin that profiles.yml loads.

It adds a SQL function to the connection, as dbt-duckdb's documentation describes for plugins. The hooks in
macros/refresh.sql reach Python by calling it.
"""

import json
from pathlib import Path
from typing import Any

import duckdb
import yaml
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt_common.exceptions import DbtRuntimeError

from hake_omp import second_process
from hake_omp.errors import UserError
from hake_omp.refresh.finish import Outcome, finish
from hake_omp.refresh.interpreter import tune_interpreter
from hake_omp.refresh.run import Run
from hake_omp.refresh.stamps import Stamp
from hake_omp.refresh.start import start, start_tests
from hake_omp.results.output_folder import Output, output_root


class Plugin(BasePlugin):  # type: ignore[misc]
    """Claims the output folder before dbt connects, and runs the two ends of a build."""

    started: tuple[Run, Stamp] | None = None

    def initialize(self, plugin_config: dict[str, Any]) -> None:
        """Create and lock the output folder."""
        tune_interpreter()
        database = Path(self.creds.path).absolute()
        self.root = output_root(database)
        try:
            Output(self.root).claim(database)
        except UserError as error:
            raise DbtRuntimeError(str(error)) from None

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        """Add the hooks' function."""
        self.connection = conn
        conn.create_function("hake_omp_hook", self._hook, ["varchar", "varchar"], "varchar", side_effects=True)

    def _hook(self, step: str, arguments: str) -> str:
        """Serve a hook. Its arguments and its answer, a `message` or an `error`, are JSON."""
        call, message = json.loads(arguments), None
        try:
            with self.connection.cursor() as con:
                if step == "start":
                    self.started = None
                    run, overrides = Run.from_hook(self.root, call), yaml.safe_load(call["vars"])
                    if run.command == "test":
                        start_tests(con, run, overrides)
                    else:
                        self.started = run, start(con, run, overrides)
                elif self.started:
                    message = finish(con, *self.started, [Outcome(**outcome) for outcome in call])
        except UserError as error:
            return json.dumps({"error": str(error)})
        finally:
            if step == "finish":
                second_process.stop()
        return json.dumps({"message": message})
