"""Either end of `dbt build`: reading the inputs before it, and publishing after it."""

import os

# dbt and DuckDB already use every core, and BLAS threads that spin while they wait would slow both.
# This must be set before NumPy is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
