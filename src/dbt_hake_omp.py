"""A dbt plugin that makes this project quicker to parse. dbt imports every module whose name starts with dbt_."""

import gc

from dbt.plugins import dbtPlugin


class HakeOmp(dbtPlugin):  # type: ignore[misc]
    """It does nothing in any other project."""

    def initialize(self) -> None:
        """Otherwise the collector searches all of dbt's modules and manifest for cycles, again and again."""
        if self.project_name == "hake_omp":
            gc.freeze()
            gc.set_threshold(50_000, 20, 20)


plugins = [HakeOmp]
