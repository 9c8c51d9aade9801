"""South Africa's hake Operational Management Procedure, from logbooks and surveys to a TAC."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hake_omp.lib.errors import UserError

if TYPE_CHECKING:
    from hake_omp.any_fishery.advice.advise import advise
    from hake_omp.any_fishery.standardisation.standardise import standardise
    from hake_omp.calculation.on_frames import calculate_tac
    from hake_omp.calculation.recalculate import Tac
    from hake_omp.runs.meeting.what_if import WhatIf, what_if

__all__ = ["Tac", "UserError", "WhatIf", "__version__", "advise", "calculate_tac", "standardise", "what_if"]
__version__ = "2.0.0"

_HOMES = {
    "advise": "any_fishery.advice.advise",
    "standardise": "any_fishery.standardisation.standardise",
    "calculate_tac": "calculation.on_frames",
    "Tac": "calculation.recalculate",
    "what_if": "runs.meeting.what_if",
    "WhatIf": "runs.meeting.what_if",
}


def __getattr__(name: str) -> Any:
    """These are imported on first use, so that the command line starts quickly."""
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(import_module(f"hake_omp.{_HOMES[name]}"), name)
