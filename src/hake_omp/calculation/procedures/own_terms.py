"""The `formula` of a hake procedure file, as rows of the formula_terms seed."""

from collections.abc import Collection

from hake_omp.calculation.procedures.formula_entries import expression_of, named_entries
from hake_omp.calculation.procedures.parameters import Row
from hake_omp.calculation.tac.hake_formula import BINDING, RECOMMENDED
from hake_omp.calculation.tac.names import BY_SPECIES, GIVEN, PREVIOUS_TAC, SPECIES, TOTAL, key_of, label_of
from hake_omp.calculation.tac.procedure import procedure_from_row
from hake_omp.lib.formula.syntax import FormulaError, parse
from hake_omp.lib.reader.yaml_entries import Entry

Place = tuple[str, str]
"""A term's scope and name."""

FROM_THE_DATA = (*GIVEN, PREVIOUS_TAC)
_DERIVED = (
    *(BINDING, RECOMMENDED, "limit_scale", "change_pct", "review_required", "review_reasons"),
    *("metarule_kind", "metarule_tac_t", "metarule_reason"),
)


def term_entries(entry: Entry | None) -> dict[Place, Entry]:
    """The file's terms."""
    scopes = entry.items((BY_SPECIES, TOTAL), "part of a hake procedure's formula") if entry else {}
    terms = {(scope, name): one for scope, part in scopes.items() for name, one in named_entries(part, "term").items()}
    for (scope, name), one in terms.items():
        if name in FROM_THE_DATA:
            one.fail(f"{name} comes from the data, and cannot be replaced. Give your term another name.")
        if name in _DERIVED or (scope, name) == (BY_SPECIES, "tac_t"):
            one.fail(f"{name} is not a term here: hake-omp derives it from the TAC. Give your term another name.")
    return terms


def with_level_terms(base: list[Row], of_level_rule: list[Row]) -> list[Row]:
    """The terms of a base that has no level, such as OMP-2006, with those that `w` brings from OMP-2010."""
    kept = {_place(row): row for row in base if _place(row) not in ((BY_SPECIES, "w"), (BY_SPECIES, "unconstrained_t"))}
    return list(({_place(row): row for row in of_level_rule} | kept).values())


def term_rows(base: list[Row], own: dict[Place, Entry]) -> list[Row]:
    """The base's terms, with the file's in their places and its new ones after them."""
    rows = {_place(row): row for row in base}
    for (scope, name), entry in own.items():
        expression, before = expression_of(entry), rows.get((scope, name))
        try:
            tree = parse(expression)
        except FormulaError as error:
            entry.fail(str(error))
        if not (before and parse(before["expression"]) == tree):
            label = before["label"] if before else label_of(name)
            row = {"scope": scope, "term": name, "expression": expression, "label": label, "meaning": None}
            rows[scope, name] = row | {"source": f"{entry.file}, line {entry.line}", "is_own": True}
    return list(rows.values())


def without_replaced(row: Row, base: Row, own: Collection[Place]) -> list[Row]:
    """The procedure's terms, without those of the base that only served a term that the file has replaced."""
    rule, base_rule = procedure_from_row(row).rule, procedure_from_row(base).rule
    wanted = rule.in_use | rule.formula.reached_from(key for place in own for key in keys_of(place))
    # A term of the base that is only for information stays, with all that it uses.
    wanted |= rule.formula.reached_from(base_rule.rule_of.keys() - base_rule.in_use)
    return [term for term in row["terms"] if wanted.intersection(keys_of(_place(term)))]


def keys_of(place: Place) -> list[str]:
    """A term's keys in the formula: one for each species, or one for the total."""
    scope, name = place
    return [key_of(name, species) for species in SPECIES] if scope == BY_SPECIES else [name]


def _place(row: Row) -> Place:
    return row["scope"], row["term"]
