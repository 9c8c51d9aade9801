"""A second Python process, for the core that dbt leaves idle. Where none was started, the work is done in this one.

multiprocessing is of no use here: it would run the user's main script again, or fork a process that has threads.
"""

import atexit
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from threading import Lock
from typing import Any, TypeVar

Result = TypeVar("Result")
_lock = Lock()
_process: "subprocess.Popen[bytes] | None" = None


def start(modules: Sequence[str]) -> None:
    """Start it, importing these modules. It ends when this process does, however that ends."""
    global _process
    if is_running():
        return
    with suppress(OSError):
        _process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, *modules],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        atexit.register(stop)


def is_running() -> bool:
    """Whether `call` will use it."""
    return _process is not None and _process.poll() is None


def stop() -> None:
    """End it, if there is one."""
    global _process
    if _process is not None:
        with suppress(OSError), _process:
            _process.kill()
        _process = None


def call(function: Callable[..., Result], *arguments: Any) -> Result:
    """The function's result. If anything goes wrong there, it is called again here, and raises what it raises.

    Paths among the arguments must be absolute.
    """
    with _lock:
        if _process is not None and _process.stdin and _process.stdout:
            try:
                pickle.dump((function, arguments), _process.stdin)
                _process.stdin.flush()
                return pickle.load(_process.stdout)
            except (OSError, EOFError, pickle.PickleError):
                stop()
            except BaseException:
                # An answer that is left in the pipe would be taken for the next call's.
                stop()
                raise
    return function(*arguments)


def _serve(modules: Sequence[str]) -> None:
    """Answer calls until one fails, or the pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    for name in modules:
        import_module(name)
    while True:
        function, arguments = pickle.load(sys.stdin.buffer)
        pickle.dump(function(*arguments), answers)
        answers.flush()


if __name__ == "__main__":
    _serve(sys.argv[1:])
