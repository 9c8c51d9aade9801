"""A calculation as the table tac_terms: the inputs, the parameters and each term, with its working."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from hake_omp.calculation.tac.names import GIVEN, PARAMETERS, PREVIOUS_TAC, SPECIES, key_of, label_of
from hake_omp.calculation.tac.procedure import Procedure
from hake_omp.lib.formula.evaluation import Evaluation
from hake_omp.lib.formula.syntax import Call, Name
from hake_omp.lib.formula.terms import parameter_key
from hake_omp.lib.formula.working import chosen_branch, figure, working

COLUMNS = [
    "position",
    "kind",
    "species",
    "term",
    "label",
    "expression",
    "working",
    "value",
    "is_needed",
    "is_scheduled",
    "meaning",
    "source",
]
_SOURCES = {"trend": "tac_series", "level": "tac_series", "catch_share": "catch_history"}


def term_table(procedure: Procedure, tac_year: int, terms: Evaluation, series: pd.DataFrame) -> pd.DataFrame:
    """`terms` is of a single draw, and `series` is its table tac_series."""
    rule = procedure.rule
    needed = terms.needed([rule.result])
    needed |= terms.needed(rule.key("theta", one) for one in SPECIES if key_of("level", one) in needed)
    rows = [
        {"is_scheduled": False, **row} | {"value": terms.number(key), "is_needed": key in needed}
        for key, row in (*_given(series), *_parameters(procedure, tac_year, terms), *_terms(procedure, terms))
    ]
    rows.sort(key=lambda row: [*SPECIES, None].index(row["species"]))
    return pd.DataFrame(rows).assign(position=range(1, len(rows) + 1)).reindex(columns=COLUMNS)


def _given(series: pd.DataFrame) -> Iterator[tuple[str, dict[str, Any]]]:
    row: dict[str, Any]
    for species in SPECIES:
        own = series[series.species == species].sort_values("series")
        sums = {"trend": _weighted_sum(own.weight, own.slope), "level": _weighted_sum(own.level_weight, own.level)}
        for name, (label, meaning) in GIVEN.items():
            row = {"kind": "given", "species": species, "term": name, "label": label, "expression": name}
            yield key_of(name, species), row | {"working": sums.get(name), "meaning": meaning, "source": _SOURCES[name]}
    row = {
        "kind": "given",
        "species": None,
        "term": PREVIOUS_TAC,
        "label": "previous TAC, t",
        "expression": PREVIOUS_TAC,
    }
    yield PREVIOUS_TAC, row | {"meaning": "Last year's TAC", "source": "catch_history"}


def _weighted_sum(weights: pd.Series, values: pd.Series) -> str | None:
    pairs = [(weight, value) for weight, value in zip(weights, values, strict=True) if pd.notna(value)]
    return " + ".join(f"{weight:.6f} * {value:.6f}" for weight, value in pairs) or None


def _parameters(procedure: Procedure, tac_year: int, terms: Evaluation) -> Iterator[tuple[str, dict[str, Any]]]:
    """Those that the terms use. One that shares its name with a term is seen in that term's working."""
    rule = procedure.rule
    used = rule.formula.reached_from(rule.rule_of) | rule.in_use
    for name in rule.parameter_names:
        for species in SPECIES if rule.is_by_species(name) else (None,):
            key = parameter_key(key_of(name, species))
            if key in used and key == rule.key(name, species) and terms.number(key) is not None:
                is_scheduled = procedure.is_scheduled(name, species)
                source = f"Its schedule, at {procedure.schedules_read_in(tac_year)}" if is_scheduled else "Parameter"
                row = {
                    "kind": "parameter",
                    "species": species,
                    "term": name,
                    "label": label_of(name),
                    "expression": name,
                }
                yield key, row | {"meaning": PARAMETERS.get(name), "source": source, "is_scheduled": is_scheduled}


def _terms(procedure: Procedure, terms: Evaluation) -> Iterator[tuple[str, dict[str, Any]]]:
    for key, term in terms.formula.terms.items():
        if rule := procedure.rule.rule_of.get(key):
            value, branch = terms.number(key), chosen_branch(terms, term.tree)
            # A built-in term that only passes on another term's value is no step of the calculation.
            is_step = (
                rule.is_own
                or isinstance(branch, Call)
                or (isinstance(branch, Name) and branch.key not in terms.formula.terms)
            )
            yield (
                key,
                {
                    "kind": "term",
                    "species": key.rpartition(".")[0] or None,
                    "term": rule.term,
                    "label": rule.label,
                    "expression": rule.expression,
                    "working": working(terms, term.tree) if is_step and value is not None else None,
                    "meaning": rule.meaning,
                    "source": rule.source,
                },
            )


def fixed_term_table(fixed_t: float, tac_t: float) -> pd.DataFrame:
    """The one row of a TAC that was fixed in advance, when the data for the formula are missing."""
    row = {"position": 1, "kind": "term", "term": "tac_t", "label": "TAC, t", "expression": "round(fixed_tac_t)"}
    row |= {
        "working": f"round({figure(fixed_t)})",
        "value": tac_t,
        "is_needed": True,
        "is_scheduled": False,
        "source": "Fixed in advance",
    }
    return pd.DataFrame([row]).reindex(columns=COLUMNS)
