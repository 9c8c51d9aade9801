"""South Africa's hake Operational Management Procedure, from logbooks and surveys to a TAC."""

from typing import TYPE_CHECKING, Any

from hake_omp.errors import UserError

if TYPE_CHECKING:
    from hake_omp.fishery.standardisation import standardise

__all__ = ["UserError", "__version__", "standardise"]
__version__ = "1.0.0"


def __getattr__(name: str) -> Any:
    """`standardise` is imported on first use, so that the command line starts quickly."""
    if name != "standardise":
        raise AttributeError(name)
    from hake_omp.fishery.standardisation import standardise

    return standardise
