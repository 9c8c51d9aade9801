"""The plugin and the hooks through which `dbt build` loads the inputs and publishes the results."""

import os

# The command line passes these to the plugin in the environment. As vars, they would make dbt parse the project again.
SETTINGS = "HAKE_OMP_COMMAND_SETTINGS"

# dbt and DuckDB already use every core, and BLAS threads that spin while they wait would slow both.
# This must be set before NumPy is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
