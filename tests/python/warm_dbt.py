"""dbt's command line, in a fork of a process that has imported the libraries. That is a third of a small build."""

import multiprocessing
import os
import sys
import tempfile
from pathlib import Path

from hake_omp.lib.garbage import collect_garbage_less_often

FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload(
    [
        *("hake_omp.refresh.plugin", "hake_omp.report.annual", "hake_omp.report.workbook"),
        *("dbt.cli.main", "dbt.task.build", "dbt.adapters.duckdb", "great_expectations", "pyarrow.dataset"),
    ]
)


def _become_dbt(arguments, cwd, environment, log):
    from dbt.cli.main import dbtRunner

    collect_garbage_less_often()
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    with log.open("w") as file:
        for stream in (1, 2):
            os.dup2(file.fileno(), stream)
    result = dbtRunner().invoke(arguments)
    sys.exit(0 if result.success else 2 if result.exception else 1)


def run_dbt(arguments, cwd, environment):
    """The exit code, and all that it printed."""
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch) / "log"
        process = FORKS.Process(target=_become_dbt, args=(list(map(str, arguments)), cwd, environment, log))
        process.start()
        process.join()
        return process.exitcode, log.read_text(encoding="utf-8")
