"""The indices at each step from one run to another, where one cause changes at a time.

A step needs no calculation if no later cause, or no cause so far, can change the index. Otherwise it is refitted.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from hake_omp.lib.errors import UserError
from hake_omp.runs.history.data_changes import InputChanges, Values, exclusions_differ, revised_keys, values_of
from hake_omp.runs.history.differences import (
    CAUSES,
    EXCLUSIONS,
    NEW_DATA,
    REVISED_DATA,
    SOFTWARE,
    differences,
    software_changes,
)
from hake_omp.runs.history.faults import DamageError
from hake_omp.runs.history.tac_basis import TacBasis

# The fault's own words can name a logbook's file.
_DAMAGED = "A kept file is missing or damaged. `hake-omp verify` names it."

Refit = Callable[[str, str], Values]
"""Gives a source's values once a cause, and those before it, have changed. It raises UserError if it cannot."""


@dataclass
class IndexSteps:
    """One source's values after each cause. The `unseparated` causes could not be told apart, for the `reason`."""

    after: dict[str, Values]
    unseparated: list[str] = field(default_factory=list)
    reason: str = ""


def index_steps(first: TacBasis, second: TacBasis, source: str, refit: Refit) -> IndexSteps:
    """`source` is cpue or survey."""
    old, new = values_of(first.observed, source), values_of(second.observed, source)
    inputs = InputChanges.between(first, second, source)
    is_fitted = source == "cpue" and all("drags" in one.setup.inputs for one in (first, second))
    is_revised = bool(revised_keys(old, new) or old.keys() - new.keys())
    if not is_revised and old.keys() == new.keys():
        return IndexSteps(dict.fromkeys(CAUSES, old))
    causes = _causes(first, second, source, inputs, is_fitted, is_revised)

    # Unless the values come from one fit, each stands alone. So the revised data are the new data of the old years.
    steps = [cause for cause in causes if is_fitted or cause != REVISED_DATA]
    found, unseparated, reason = {steps[-1]: new}, [], ""
    if len(steps) > 1:
        try:
            found = _refitted(first, second, source, steps, inputs, refit)
        except UserError as error:
            carrier = next(cause for cause in (NEW_DATA, REVISED_DATA, *causes) if cause in causes)
            found, unseparated = {carrier: new}, causes
            reason = _DAMAGED if isinstance(error, DamageError) else str(error)
    if REVISED_DATA in causes and not is_fitted:
        found[REVISED_DATA] = {key: value for key, value in found[NEW_DATA].items() if key in old}
    after, values = {}, old
    for cause in CAUSES:
        after[cause] = values = found.get(cause, values)
    return IndexSteps(after, unseparated, reason)


def _causes(
    first: TacBasis, second: TacBasis, source: str, inputs: InputChanges, is_fitted: bool, is_revised: bool
) -> list[str]:
    """Those that can have changed the index, in their order."""
    causes = {one.cause for one in differences(first.setup, second.setup) if one.bears_on & inputs.tables}
    if exclusions_differ(first, second, source):
        causes.add(EXCLUSIONS)
    if not (inputs.have_same_files or inputs.have_same_values):
        if not is_fitted or inputs.has_new_years:
            causes.add(NEW_DATA)
        if not (is_fitted and inputs.has_new_years and inputs.revised == []):
            causes.add(REVISED_DATA)
    if not causes or (is_revised and software_changes(first.setup, second.setup)):
        causes.add(SOFTWARE)
    return [cause for cause in CAUSES if cause in causes]


def _refitted(
    first: TacBasis, second: TacBasis, source: str, steps: list[str], inputs: InputChanges, refit: Refit
) -> dict[str, Values]:
    """Today's code fits the steps between. So it also fits a run that other code made, if that can be done."""
    reading = ("date_order", "decimal_mark")
    is_read_otherwise = any(first.setup.settings[name] != second.setup.settings[name] for name in reading)
    if is_read_otherwise and inputs.have_same_files and not inputs.have_same_values:
        raise UserError("The same files were read in another way.")
    found = {cause: refit(source, cause) for cause in steps[:-1]}
    if SOFTWARE not in steps and not first.setup.has_todays_code:
        with suppress(UserError):
            found[SOFTWARE] = refit(source, SOFTWARE)
    last = values_of(second.observed, source) if second.setup.has_todays_code else refit(source, steps[-1])
    return found | {steps[-1]: last}
