"""Ctrl-C during publication.

dbt would exit at once, and say that the build was interrupted, even if the results went out. So Ctrl-C is held.
Before the moment of publication it cancels the publication. After that moment it is too late, and is ignored.
"""

import math
import signal
import threading
import time
from types import FrameType
from typing import Any

from hake_omp.lib.errors import UserError

# After the last hook, dbt needs a moment to write its own files and exit.
_SECONDS_FOR_DBT_TO_END = 5


class HeldInterrupts:
    """Notes Ctrl-C from `hold` until shortly after `release`. Later ones go to the usual handler."""

    def __init__(self) -> None:
        self._was_pressed = False
        self._held_until = 0.0
        self._usual_handler: Any = signal.SIG_DFL

    def hold(self) -> bool:
        """Returns whether it could. A dbt that runs outside the main thread gets no Ctrl-C in any case."""
        if threading.current_thread() is not threading.main_thread():
            return False
        self._was_pressed, self._held_until = False, math.inf
        replaced = signal.signal(signal.SIGINT, self._note)
        if replaced != self._note:
            self._usual_handler = replaced
        return True

    def stop_if_pressed(self) -> None:
        """Call this just before the moment of publication."""
        if self._was_pressed:
            raise UserError("The build was interrupted.")

    def release(self) -> None:
        """Call this when the publication has ended, well or badly."""
        self._held_until = time.monotonic() + _SECONDS_FOR_DBT_TO_END

    def _note(self, number: int, _frame: FrameType | None) -> None:
        if time.monotonic() < self._held_until:
            self._was_pressed = True
        else:
            signal.signal(number, self._usual_handler)
            signal.raise_signal(number)
