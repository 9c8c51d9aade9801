"""How a procedure file differs from its base, as rows of procedure_changes."""

from collections.abc import Iterator, Mapping
from typing import Any

from hake_omp.calculation.procedures import parameters, series
from hake_omp.calculation.procedures.own_terms import Place
from hake_omp.calculation.procedures.parameters import Row
from hake_omp.calculation.tac.names import FIXED_TAC, SPECIES
from hake_omp.lib.reader.yaml_entries import Entry


def change(entry: Entry, before: Any, after: Any, key: str | None = None, species: str | None = None) -> Row:
    """One row. Its key is the entry's, unless another is given."""
    return {
        "key": key or entry.key,
        "species": species,
        "base_value": before,
        "value": after,
        "source_line": entry.line,
    }


def changes(base: Row, own: Row, entries: Mapping[str, Entry], terms: Mapping[Place, Entry]) -> Iterator[Row]:
    """`entries` are the file's keys, and `terms` its terms. The rows of `own` still have their entries."""
    if own["adopted_year"] != base["adopted_year"]:
        yield change(entries["adopted_year"], str(base["adopted_year"]), str(own["adopted_year"]))
    if own["own_schedule_year"] == "tac" and own["parameter_lag_years"]:
        yield change(entries["schedule_year"], "current", "tac")
    for name, entry in {one["parameter"]: one["entry"] for one in own["parameters"] if "entry" in one}.items():
        pairs = {s: tuple(parameters.as_text(row["parameters"], name, s) for row in (base, own)) for s in SPECIES}
        yield from _by_species(entry, name if name == FIXED_TAC else f"parameters.{name}", pairs)
    for name, entry in series.named_entries(entries["series"]).items() if "series" in entries else ():
        before, after = ({species: _settings(row, species, name) for species in SPECIES} for row in (base, own))
        for key in dict.fromkeys(key for settings in after.values() for key in settings):
            pairs = {s: (before[s].get(key), after[s].get(key, before[s].get(key))) for s in SPECIES}
            yield from _by_species(entry, f"series.{name}.{key}", pairs)
    expressions = {(term["scope"], term["term"]): term["expression"] for term in base["terms"]}
    for term in (term for term in own["terms"] if term["is_own"]):
        place = term["scope"], term["term"]
        yield change(terms[place], expressions.get(place), term["expression"])


def _settings(row: Row, species: str, name: str) -> dict[str, str | None]:
    return series.as_text(
        next((one for one in row["series"] if (one["species"], one["series"]) == (species, name)), None)
    )


def _by_species(entry: Entry, key: str, pairs: dict[str, tuple[Any, ...]]) -> list[Row]:
    """One change if it is the same for both species."""
    each: dict[Any, tuple[Any, ...]] = {None: pairs[SPECIES[0]]} if len(set(pairs.values())) == 1 else pairs
    return [change(entry, before, after, key, species) for species, (before, after) in each.items() if before != after]
