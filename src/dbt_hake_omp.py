"""A dbt plugin that makes this project quicker. dbt imports every module whose name starts with dbt_."""

from dbt.flags import get_flags
from dbt.plugins import dbtPlugin


class HakeOmp(dbtPlugin):  # type: ignore[misc]
    """It does nothing in any other project."""

    def initialize(self) -> None:
        """dbt calls this before it parses."""
        if self.project_name != "hake_omp":
            return
        from hake_omp.dbt_tuning import tune

        tune()
        flags = get_flags()
        if getattr(flags, "WHICH", None) == "build" and not flags.SELECT:
            from hake_omp.refresh.interpreter import start_while_parsing

            start_while_parsing(flags.SELECTOR)


plugins = [HakeOmp]
