"""The `series` of a procedure file, as rows of the series_weights seed."""

from typing import Any

from hake_omp.calculation.procedures.formula_entries import YEARS
from hake_omp.calculation.procedures.parameters import Row
from hake_omp.calculation.tac.names import SPECIES
from hake_omp.lib.reader.yaml_entries import Entry

_SEASONS = ("summer", "autumn", "winter", "spring")
_WHOLE = {"lag_years": (1, 10), "slope_years": (2, 50), "level_years": (1, 50)}
_REFERENCE = ("first_reference_year", "last_reference_year")
KEYS = ("weight", *_WHOLE, "reference_years", *_REFERENCE)
_COASTS = ("west", "south")
_SURVEYS = {"west_survey": ("west", "summer"), "south_survey": ("south", "autumn")}
# Warnings and the table data_quality name every survey with its season.
_SPELLINGS = {f"{coast}_{season}_survey": name for name, (coast, season) in _SURVEYS.items()}
_SURVEYS |= {
    name: (coast, season)
    for coast in _COASTS
    for season in _SEASONS
    if (name := f"{coast}_{season}_survey") not in _SPELLINGS
}
_KNOWN = {f"{coast}_cpue": {"source": "cpue", "coast": coast, "season": None} for coast in ("combined", *_COASTS)} | {
    name: {"source": "survey", "coast": coast, "season": season} for name, (coast, season) in _SURVEYS.items()
}


def named_entries(entry: Entry) -> dict[str, Entry]:
    """The entries under `series`, by the names that the seed gives the series."""
    return entry.items(_KNOWN, "series", _SPELLINGS)


def series_rows(base: list[Row], entry: Entry) -> list[Row]:
    """The base's rows with the file's changes. A new series takes its windows from the base's of its kind."""
    rows = {(row["species"], row["series"]): dict(row) for row in base}
    for name, settings in named_entries(entry).items():
        alike = next((row for row in base if row["source"] == _KNOWN[name]["source"]), base[0])
        for key, given in settings.items(KEYS).items():
            for species, part in (
                given.items(SPECIES, "species") if given.is_mapping else dict.fromkeys(SPECIES, given)
            ).items():
                new = alike | _KNOWN[name] | {"species": species, "series": name, "weight": None}
                rows.setdefault((species, name), new).update(_values(key, part), entry=settings)
    for row in rows.values():
        if row["weight"] is None and not any(
            r["series"] == row["series"] and r["weight"] is not None for r in rows.values()
        ):
            row["entry"].fail("is not a series of the procedure that this one is based on, so it needs a weight.")
        if (row[_REFERENCE[0]] or 0) > (row[_REFERENCE[1]] or YEARS[1]):
            row["entry"].fail("its reference years end before they start.")
    used = sorted((row for row in rows.values() if row["weight"]), key=lambda row: SPECIES.index(row["species"]))
    for species in SPECIES:
        if not any(row["species"] == species for row in used):
            entry.fail(f"leaves {species} with no series. One must have a weight above 0.")
    return used


def _values(key: str, entry: Entry) -> dict[str, Any]:
    if key == "weight":
        return {key: entry.number(0, 1e6)}
    if key != "reference_years":
        return {key: entry.whole(*_WHOLE.get(key, YEARS))}
    years = [element.whole(*YEARS) for element in entry.elements()]
    if not years or (len(years) > 2 and years != list(range(years[0], years[-1] + 1))):
        entry.fail("must be the first and the last year, as in [2010, 2012].")
    return dict(zip(_REFERENCE, (years[0], years[-1]), strict=True))


def as_text(row: Row | None) -> dict[str, str | None]:
    """A series' settings, as a file would give them."""
    if row is None:
        return {"weight": "0"}
    values = {key: row[key] and f"{row[key]:.12g}" for key in ("weight", *_WHOLE)}
    return values | {"reference_years": row[_REFERENCE[0]] and f"{row[_REFERENCE[0]]} to {row[_REFERENCE[1]]}"}
