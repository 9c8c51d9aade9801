"""Making dbt quicker. None of it changes what dbt parses, compiles or builds.

It replaces functions inside dbt, so it applies only to the versions that tests/python/test_dbt_tuning.py has compared
with plain dbt. Any other version runs as it is, and so does any with HAKE_OMP_PLAIN_DBT set.
"""

import gc
import os
from functools import cache
from importlib.metadata import version

COMPARED = {"dbt-core": "1.11.16", "dbt-common": "1.39.0", "mashumaro": "3.14"}


@cache
def tune() -> bool:
    """Tune this process, once. Returns whether dbt's functions were replaced."""
    # Otherwise the collector searches all of dbt's modules and manifest for cycles, again and again.
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)
    if os.environ.get("HAKE_OMP_PLAIN_DBT") or any(version(name) != known for name, known in COMPARED.items()):
        return False
    from hake_omp.dbt_tuning import contexts, order, repeats, stack

    for part in (contexts, order, repeats, stack):
        part.install()
    return True
