"""The procedure file of one stock: its parameters, and its terms directly under `formula`."""

import hashlib
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from hake_omp.any_fishery.verdicts import Doubt
from hake_omp.calculation.procedures.formula_entries import (
    UNUSED_PARAMETER,
    UNUSED_TERM,
    comma_warnings,
    corners_of,
    expression_of,
    named_entries,
    refuse_unused,
)
from hake_omp.calculation.procedures.parameters import ANY_NUMBER
from hake_omp.lib.errors import Notice, UserError, did_you_mean
from hake_omp.lib.formula.syntax import YEAR, Call, FormulaError, walk
from hake_omp.lib.formula.terms import RESULT, Formula, Term, parameter_key
from hake_omp.lib.reader.yaml_entries import Entry, top_entry
from hake_omp.lib.reader.yaml_text import file_bytes

KEYS = ("name", "description", "parameters", "formula", "accept")


@dataclass(frozen=True)
class RuleFile:
    """`schedules` has each parameter's values by year. A value for all years is under 0.

    `accept` has the reason for each accepted finding. `commas` has each doubtful comma, with its term.
    """

    path: Path
    sha256: str
    name: str
    description: str | None
    schedules: dict[str, dict[int, float]]
    formula: Formula
    accept: dict[str, str]
    commas: list[tuple[str, Notice]]
    unused: list[Doubt]

    def parameters(self, year: int) -> dict[str, float]:
        """Each parameter's value in this year: linear between the years of its schedule, and constant outside."""
        return {name: float(np.interp(year, list(own), list(own.values()))) for name, own in self.schedules.items()}

    @property
    def series(self) -> list[str]:
        """The series that the terms name."""
        nodes = (node for term in self.formula.terms.values() for node in walk(term.tree))
        return list(dict.fromkeys(node.series for node in nodes if isinstance(node, Call) and node.series))


def read_rule(path: Path) -> RuleFile:
    """A mistake raises UserError, with its line."""
    content = file_bytes(path)
    top = top_entry(content, path.name)
    if top is None:
        raise UserError(f"{path.name} describes no procedure: it is empty, or all comments.")
    if based_on := top.items().get("based_on"):
        based_on.fail(
            "is for a hake procedure, which `hake-omp build` runs. For advise, give every term under formula."
        )
    entries = top.items(KEYS)
    parameters, terms = (
        named_entries(entries.get("parameters"), "parameter"),
        named_entries(entries.get("formula"), "term"),
    )
    if RESULT not in terms:
        entries.get("formula", top).fail(f"needs a term {RESULT} directly under formula. That term is the advice.")

    def key_of(within: str, name: str) -> str:
        if name == YEAR or (name in terms and name != within):
            return name
        if name in parameters:
            return parameter_key(name)
        if name == within:
            raise FormulaError(
                f"inside its own expression, {name} means the parameter of that name, but there is none."
            )
        hint = (
            did_you_mean(name, [YEAR, *terms, *parameters]) or f" For a column of the data, write value({name}, Y-1)."
        )
        raise FormulaError(f"there is no term or parameter {name}.{hint}")

    formula = Formula(
        Term.read(name, expression_of(entry), f"{path.name}, line {entry.line}", partial(key_of, name))
        for name, entry in terms.items()
    )
    used = formula.reached_from(terms)
    for name, entry in parameters.items():
        if parameter_key(name) not in used:
            refuse_unused(entry, [other for other in parameters if parameter_key(other) in used])
    title, description = (entries[key].text() if key in entries else None for key in ("name", "description"))
    schedules = {name: _schedule(entry) for name, entry in parameters.items()}
    in_use = formula.reached_from([RESULT])
    accept = {name: entry.text() for name, entry in (entries["accept"].items() if "accept" in entries else {}).items()}
    commas = [(name, notice) for name, entry in terms.items() for notice in comma_warnings(entry)]
    notices = [
        *(entry.notice(UNUSED_TERM) for name, entry in terms.items() if name not in in_use),
        *(entry.notice(UNUSED_PARAMETER) for name, entry in parameters.items() if parameter_key(name) not in in_use),
    ]
    unused = [Doubt("unused_in_formula", notice.facts, notice) for notice in notices]
    digest = hashlib.sha256(content).hexdigest()
    return RuleFile(path, digest, title or path.stem, description, schedules, formula, accept, commas, unused)


def _schedule(entry: Entry) -> dict[int, float]:
    return dict(
        sorted((year or 0, one.number(ANY_NUMBER.low, ANY_NUMBER.high)) for year, one in corners_of(entry).items())
    )
