"""The dbt-duckdb plugin that profiles.yml loads. The hooks in macros/refresh.sql reach Python through it."""

from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt_common.exceptions import DbtRuntimeError

from hake_omp.errors import UserError
from hake_omp.refresh.finish import finish
from hake_omp.refresh.output import Output
from hake_omp.refresh.start import Run, start
from hake_omp.refresh.tuning import tune_interpreter


class Plugin(BasePlugin):  # type: ignore[misc]
    """Claims the output folder before dbt connects, and runs the two ends of a build."""

    run: Run | None = None

    def initialize(self, plugin_config: dict[str, Any]) -> None:
        """Create and lock the output folder."""
        tune_interpreter()
        work_database = Path(self.creds.path).absolute()
        self.root = work_database.parent.parent
        try:
            Output(self.root).claim(work_database)
        except UserError as error:
            raise DbtRuntimeError(str(error)) from None

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        """Keep the connection, for the hooks."""
        self.connection = conn

    def store(self, target_config: Any) -> None:
        """Serve a hook. The answer goes back in the hook's own mapping, as `message` or `error`."""
        call = target_config.config
        try:
            with self.connection.cursor() as con:
                if call["step"] == "start":
                    self.run = Run(self.root, Path(call["project"]), call["purpose"], call["with_studies"])
                    start(con, self.run, call["vars"])
                elif self.run:
                    call["message"] = finish(con, self.run, call["results"], call["graph"])
        except UserError as error:
            call["error"] = str(error)
