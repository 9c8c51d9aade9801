"""How the data of two runs differ: the values of the indices, the input tables, the exclusions, and the last TAC."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from hake_omp.calculation.in_memory import INPUTS
from hake_omp.calculation.past_tables import KEYS
from hake_omp.calculation.tac.names import SPECIES
from hake_omp.lib.dbt_files.bundle import records
from hake_omp.lib.errors import listing
from hake_omp.lib.wording import tonnes, year_spans
from hake_omp.runs.history.kept_exclusions import EXCLUSIONS, WITHHELD, could_match
from hake_omp.runs.history.tac_basis import OBSERVED_KEY, Row, TacBasis

Key = tuple[Any, ...]
"""Source, species, coast, season and year."""
Values = dict[Key, float | None]
"""An excluded value is None."""

# Sums vary in their last digits from run to run.
SAME_WITHIN = 1e-8
_EXCLUSIONS_SHOWN = 5
_MAPS = ("column_map", "code_map")


def values_of(observed: Iterable[Row], source: str) -> Values:
    """Where one survey is excluded and another takes its place, the other's value counts."""
    rows = [row for row in observed if row["source"] == source and (row["value"] is not None or row["is_excluded"])]
    rows.sort(key=lambda row: row["value"] is not None)
    return {tuple(row[name] for name in OBSERVED_KEY): row["value"] for row in rows}


def revised_keys(old: Values, new: Values) -> list[Key]:
    """The values that both have, and that differ."""

    def are_same(one: float | None, other: float | None) -> bool:
        return one == other or (one is not None and other is not None and math.isclose(one, other, rel_tol=SAME_WITHIN))

    return [key for key in old if key in new and not are_same(old[key], new[key])]


def value_changes(old: Values, new: Values) -> Iterator[str]:
    """The published table and the years of the values that differ."""
    changes = {
        "Changed": revised_keys(old, new),
        "Withdrawn": old.keys() - new.keys(),
        "Added": new.keys() - old.keys(),
    }
    for change, keys in changes.items():
        if keys:
            yield f"{change}: {next(iter(keys))[0]}_index ({year_spans(key[-1] for key in keys)})."


@dataclass(frozen=True)
class InputChanges:
    """How the inputs of the CPUE, or of the surveys, differ. `tables` are those that either run had.

    `revised` names the tables and years of the first run that changed. It is None if that cannot be known.
    """

    tables: frozenset[str]
    have_same_files: bool
    have_same_values: bool
    revised: list[str] | None
    has_new_years: bool

    @classmethod
    def between(cls, first: TacBasis, second: TacBasis, source: str) -> "InputChanges":
        """`source` is cpue or survey."""
        old, new = first.setup.inputs, second.setup.inputs
        tables = frozenset(INPUTS[source]) & (old.keys() | new.keys())
        before, after = _fingerprints(first, tables), _fingerprints(second, tables)
        years, is_known = defaultdict(list), bool(before)
        for table, year in (place for place in before | after if place[1] in {year for _, year in before}):
            was, now = before.get((table, year)), after.get((table, year))
            if was and now and was["row_count"] == now["row_count"] and was["method"] != now["method"]:
                is_known = False
            elif was != now and (was or source == "cpue"):
                years[table].append(year)
        revised = [_with_years(table, own) for table, own in sorted(years.items())]
        return cls(
            tables,
            have_same_files=all(old.get(name) == new.get(name) for name in (*tables, *_MAPS)),
            have_same_values=bool(before) and before == after,
            revised=revised if revised or is_known else None,
            has_new_years=bool({year for _, year in after} - {year for _, year in before} - {None}),
        )


def _with_years(table: str, years: list[int | None]) -> str:
    known = [year for year in years if year is not None]
    return f"{table} ({year_spans(known)})" if known else table


def _fingerprints(basis: TacBasis, tables: Iterable[str]) -> dict[tuple[str, int | None], dict[str, Any]]:
    return {(row["table_name"], row["year"]): row for row in basis.input_years if row["table_name"] in tables}


def exclusions_differ(first: TacBasis, second: TacBasis, source: str) -> bool:
    """Whether they may, for this source. Rows with a code withheld can look the same, and yet differ."""
    if first.setup.inputs.get(EXCLUSIONS) == second.setup.inputs.get(EXCLUSIONS):
        return False
    old, new = (_described(could_match(pd.DataFrame(one.exclusions, columns=KEYS), source)) for one in (first, second))
    return old != new or any(WITHHELD in row for row in old)


def exclusion_changes(first: TacBasis, second: TacBasis) -> Iterator[str]:
    """The rows that came and went, as far as the records show them."""
    old, new = (_described(pd.DataFrame(one.exclusions, columns=KEYS)) for one in (first, second))
    for change, rows in (("Now excluded", new - old), ("No longer excluded", old - new)):
        if rows:
            yield f"{change}: {listing((f'({row})' for row in rows.elements()), _EXCLUSIONS_SHOWN)}."


def _described(rows: pd.DataFrame) -> Counter[str]:
    return Counter(", ".join(f"{key} {cell}" for key, cell in row.items() if cell is not None) for row in records(rows))


def baseline_changes(first: TacBasis, second: TacBasis) -> Iterator[str]:
    """How the TAC year, the TAC in force and the species' shares of the catch differ."""
    if first.tac_year != second.tac_year:
        yield f"The TAC year was {first.tac_year}, and is now {second.tac_year}."
    (old_tac, old_share), (new_tac, new_share) = _baseline(first), _baseline(second)
    if old_tac != new_tac:
        yield f"The TAC in force was {tonnes(old_tac)}, and is now {tonnes(new_tac)}."
    if old_share is not None and new_share is not None and not math.isclose(old_share, new_share, rel_tol=SAME_WITHIN):
        yield f"The share of paradoxus in the catch was {old_share:.2%}, and is now {new_share:.2%}."


def _baseline(basis: TacBasis) -> tuple[float, float | None]:
    by_year = {row["year"]: row for row in basis.history}
    lag = basis.setup.rule.catch_share_lag_years if basis.setup.rule else 0
    catches: list[Any] = [by_year.get(basis.tac_year - lag, {}).get(f"{species}_t") for species in SPECIES]
    share = catches[0] / sum(catches) if None not in catches and sum(catches) else None
    return by_year[basis.tac_year - 1]["tac_t"], share
