"""The `parameters` and `fixed_tac_t` of a procedure file, as rows of the tuning_parameters seed."""

from dataclasses import dataclass, replace
from typing import Any

from hake_omp.calculation.procedures.formula_entries import corners_of
from hake_omp.calculation.tac.names import FIXED_TAC, SPECIES
from hake_omp.lib.errors import Notice, Reach
from hake_omp.lib.reader.yaml_entries import Entry

Row = dict[str, Any]
_TONNES = "Masses are in tonnes, not thousands of tonnes."
_FRACTION = "It is a fraction: 0.1 is 10%."


@dataclass(frozen=True)
class Range:
    """The values that a parameter can have. One outside `usual` gets a warning, unless it is 0."""

    low: float
    high: float
    usual: tuple[float, float] | None = None
    hint: str = ""


_MASS = Range(1000, 1e7, (5000, 600_000), _TONNES)
_MASS_OR_ZERO = Range(0, 1e7, (1000, 1e6), _TONNES)
BY_SPECIES = {
    "lambda_up": Range(0, 100, (0, 10)),
    "lambda_down": Range(0, 100, (0, 10)),
    "target": Range(-0.5, 0.5, (-0.1, 0.1), _FRACTION),
    "w": Range(0, 1, hint=_FRACTION),
    "theta": Range(0.01, 20, (0.2, 5), "It is a ratio to the reference level."),
    "a_t": _MASS_OR_ZERO,
    "b_t": _MASS_OR_ZERO,
    "c_t": _MASS_OR_ZERO,
    "p": Range(0, 10, (0, 2), _FRACTION),
}
OF_THE_TOTAL = {
    "max_increase": Range(0, 1000, (0, 1), _FRACTION),
    "max_decrease": Range(0, 1, hint=_FRACTION),
    "max_decrease_when_low": Range(0, 1, hint=_FRACTION),
    "q_min": Range(0, 10, (0, 2), _FRACTION),
    "q_width": Range(1e-6, 10, (0, 2), _FRACTION),
    "max_tac_t": Range(0, 1e12, (5000, 1e12), _TONNES),
    "min_tac_t": _MASS_OR_ZERO,
}
ANY_NUMBER = Range(-1e15, 1e15)
RANGES = BY_SPECIES | OF_THE_TOTAL | {FIXED_TAC: replace(_MASS, hint=f"{_TONNES} For no fishing, give max_tac_t: 0.")}


def parameter_rows(name: str, entry: Entry, warnings: list[Notice]) -> list[Row]:
    """One value, a schedule, or either of them for each species. `entry` is kept with each row."""
    parts = entry.items() if entry.is_mapping else {}
    if entry.is_mapping and not parts:
        entry.fail("has no value. Give one, or leave the key out.")
    if name == FIXED_TAC and not parts:
        entry.fail("must give each TAC with its year, as in {2019: 140000}.")
    if not parts or any(key[0].isdigit() for key in parts):
        return _schedule(name, None, entry, warnings)
    if name in (*OF_THE_TOTAL, FIXED_TAC):
        entry.fail("is for the total, not for each species. Give one value, or values by year.")
    return [
        row
        for species, part in entry.items(SPECIES, "species").items()
        for row in _schedule(name, species, part, warnings)
    ]


def _schedule(name: str, species: str | None, entry: Entry, warnings: list[Notice]) -> list[Row]:
    allowed = RANGES.get(name, ANY_NUMBER)
    rows = []
    for year, corner in corners_of(entry).items():
        value = corner.number(allowed.low, allowed.high, allowed.hint)
        if name in ("a_t", "min_tac_t", "max_tac_t") and 0 < value < _MASS.low:
            corner.fail(f"cannot be {value:g}. {_TONNES}")
        if name == "max_tac_t" and not value:
            warnings.append(corner.notice("is 0, so there is no fishing. For no cap, leave it out.", 0))
        if value and allowed.usual and not allowed.usual[0] <= value <= allowed.usual[1]:
            notice = corner.notice(f"{value:.10g} is unusual. {allowed.hint}", f"{value:.10g}")
            warnings.append(notice.stopping(Reach(), _other_readings(value, allowed.usual, allowed.hint)))
        rows.append({"parameter": name, "species": species, "year": year, "value": value, "entry": entry})
    return rows


def _other_readings(value: float, usual: tuple[float, float], hint: str) -> list[str]:
    """An unusual value has a second meaning if it would be a usual one in the unit that people often use."""
    if hint == _FRACTION and 1 <= abs(value) <= 100:
        return [f"If it is a percentage, write {value / 100:.10g} in its place."]
    if hint == _TONNES and usual[0] <= 1000 * value <= usual[1]:
        return [f"If it is in thousands of tonnes, write {1000 * value:.10g} in its place."]
    return []


def as_text(rows: list[Row], name: str, species: str | None) -> str | None:
    """A parameter's value for a species, or for the total, as a file would give it."""
    named = [row for row in rows if row["parameter"] == name]
    own = [row for row in named if row["species"] == species] or [row for row in named if row["species"] is None]
    corners = sorted((row["year"] or 0, row["value"]) for row in own)
    return ", ".join(f"{year}: {value:.12g}" if year else f"{value:.12g}" for year, value in corners) or None
