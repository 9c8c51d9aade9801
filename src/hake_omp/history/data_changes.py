"""How the data of two runs differ: the values of the indices, the input tables, and the last TAC and catches."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from hake_omp.history.decision import OBSERVED_KEY, Decision
from hake_omp.tac.names import SPECIES
from hake_omp.wording import tonnes, year_spans

Key = tuple[Any, ...]
"""Source, species, coast, season and year."""

# Sums vary in their last digits from run to run.
SAME_WITHIN = 1e-8
_MAPS = ("column_map", "code_map")
_INPUTS = {
    "cpue": ("drags", "landings", "cpue_indices"),
    "survey": ("survey_hauls", "survey_catches", "survey_strata", "survey_indices", "gear_calibration", "haul_limits"),
}
SOURCES = tuple(_INPUTS)


def values_of(decision: Decision) -> dict[Key, float]:
    """The values of its indices."""
    return {tuple(row[name] for name in OBSERVED_KEY): row["value"] for row in decision.observed}


@dataclass(frozen=True)
class IndexChanges:
    """The changes in the CPUE or in the surveys. `tables` are the input tables that either run had for them."""

    source: str
    revised: dict[Key, float]
    withdrawn: list[Key]
    added: dict[Key, float]
    tables: frozenset[str]
    has_same_inputs: bool
    revised_inputs: list[str]

    @classmethod
    def between(cls, first: Decision, second: Decision, source: str) -> "IndexChanges":
        """`source` is cpue or survey."""
        old, new = (
            {key: value for key, value in values_of(one).items() if key[0] == source} for one in (first, second)
        )
        tables = frozenset(_INPUTS[source]) & (first.setup.inputs.keys() | second.setup.inputs.keys())
        has_same_files = all(
            first.setup.inputs.get(name) == second.setup.inputs.get(name) for name in (*tables, *_MAPS)
        )
        before, after = _fingerprints(first, tables), _fingerprints(second, tables)
        return cls(
            source,
            revised={
                key: new[key] for key in old if key in new and not math.isclose(old[key], new[key], rel_tol=SAME_WITHIN)
            },
            withdrawn=[key for key in old if key not in new],
            added={key: new[key] for key in new if key not in old},
            tables=tables,
            has_same_inputs=has_same_files or (bool(before) and before == after),
            revised_inputs=[] if has_same_files else list(_revised_inputs(before, after)),
        )

    @property
    def are_any(self) -> bool:
        """Whether any value differs."""
        return bool(self.revised or self.withdrawn or self.added)

    def named(self, keys: Iterable[Key]) -> str:
        """The published table, and the years of these values."""
        return f"{self.source}_index ({year_spans(key[-1] for key in keys)})"

    def with_revisions(self, values: Mapping[Key, float]) -> dict[Key, float]:
        """The values, with those revised and without those withdrawn."""
        return {key: value for key, value in values.items() if key not in self.withdrawn} | self.revised


def _fingerprints(decision: Decision, tables: Iterable[str]) -> dict[tuple[str, int | None], dict[str, Any]]:
    return {(row["table_name"], row["year"]): row for row in decision.input_years if row["table_name"] in tables}


def _revised_inputs(
    before: Mapping[tuple[str, int | None], Mapping[str, Any]],
    after: Mapping[tuple[str, int | None], Mapping[str, Any]],
) -> Iterator[str]:
    """The tables and years that the first run had, and that the second has changed or lacks."""
    years = defaultdict(list)
    for (table, year), old in before.items():
        new = after.get((table, year))
        is_comparable = new is not None and new["method"] == old["method"]
        if (
            not new
            or new["row_count"] != old["row_count"]
            or (is_comparable and new["fingerprint"] != old["fingerprint"])
        ):
            years[table].append(year)
    for table, own in sorted(years.items()):
        known = [year for year in own if year is not None]
        yield f"{table} ({year_spans(known)})" if known else table


def baseline_changes(first: Decision, second: Decision) -> Iterator[str]:
    """How the TAC year, the TAC in force and the species' shares of the catch differ."""
    if first.tac_year != second.tac_year:
        yield f"The TAC year was {first.tac_year}, and is now {second.tac_year}."
    (old_tac, old_share), (new_tac, new_share) = _baseline(first), _baseline(second)
    if old_tac != new_tac:
        yield f"The TAC in force was {tonnes(old_tac)}, and is now {tonnes(new_tac)}."
    if old_share is not None and new_share is not None and not math.isclose(old_share, new_share, rel_tol=SAME_WITHIN):
        yield f"The share of paradoxus in the catch was {old_share:.2%}, and is now {new_share:.2%}."


def _baseline(decision: Decision) -> tuple[float, float | None]:
    by_year = {row["year"]: row for row in decision.history}
    lag = decision.setup.rule.catch_share_lag_years if decision.setup.rule else 0
    catches: list[Any] = [by_year.get(decision.tac_year - lag, {}).get(f"{species}_t") for species in SPECIES]
    share = catches[0] / sum(catches) if None not in catches and sum(catches) else None
    return by_year[decision.tac_year - 1]["tac_t"], share
