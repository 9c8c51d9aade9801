"""calculation.xlsx: the control rule as live formulas, each stored with the value that the product found."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hake_omp.calculation.tac.case import Case
from hake_omp.calculation.tac.hake_formula import BINDING
from hake_omp.calculation.tac.limits import LIMITS
from hake_omp.calculation.tac.names import BY_SPECIES, GIVEN, PARAMETERS, PREVIOUS_TAC, SPECIES, TOTAL, key_of, label_of
from hake_omp.calculation.tac.rule import Calculation
from hake_omp.lib.formula.syntax import YEAR
from hake_omp.lib.formula.terms import parameter_key
from hake_omp.report.formula_sheet import PLAIN, RATIO, TONNES, WHOLE, Sheet, new_workbook
from hake_omp.report.index_sheets import IndexSheets
from hake_omp.report.term_cells import TermCells

_EACH_SPECIES, _BOTH = [f"M. {name}" for name in SPECIES], ["Both species"]


def write_calculation(case: Case, path: Path, run: Mapping[str, Any]) -> None:
    """`run` is the row of run_info."""
    title, about = f"Hake TAC for {case.tac_year}, under {case.procedure.name}", f"Run {run['run_id']}."
    if run["is_demo"]:
        title, about = f"SIMULATED: {title}", f"SIMULATED DATA, not the real fishery. {about}"
    headings = [title, about, "Shaded cells are inputs: change one, and the TAC follows."]
    found = case.calculate()
    rule = found.procedure.rule
    with new_workbook(path) as book:
        front = Sheet(book, "TAC", headings, len(SPECIES), label_width=30, has_notes=True)
        answer_row = front.leave_rows(2)
        cells = _lay_out(front, found)
        thetas = {species: cells.addresses.get(rule.key("theta", species)) for species in found.measures.level}
        translator = cells.fill(IndexSheets(book, headings, case, found.measures).write(thetas))

        words = ",".join(f'"{limit}"' for limit in LIMITS)
        binding = f"CHOOSE(1+{translator.formula(rule.formula.terms[BINDING].tree)},{words})"
        front.row = answer_row
        answer = cells.addresses[rule.result], found.total["tac_t"]
        front.line("answer", "TAC, t", [answer], WHOLE, bold=True, font_size=14)
        front.line("binding", "Limit that bound", [(binding, found.total["binding_limit"])], PLAIN)


def _lay_out(front: Sheet, found: Calculation) -> TermCells:
    """A row for each term that has a value or may be needed, and for all that those terms use."""
    procedure, year, rule = found.procedure, found.tac_year, found.procedure.rule
    cells = TermCells(front, found.terms)
    shown = {key for key in rule.rule_of if key in procedure.needs(year) or found.terms.number(key) is not None}
    used = {name for key in shown for name in rule.formula.terms[key].uses}
    shown |= {rule.key("theta", species) for species in found.measures.level}

    def row(label: str, keys: list[str], wanted: set[str], note: str | None, **style: Any) -> None:
        if wanted.intersection(keys):
            form = style.pop("form", TONNES if label.endswith(", t") else RATIO)
            cells.row(label, [key if key in wanted else None for key in keys], form, note or "", **style)

    def parameters(heading: str, columns: list[str], is_by_species: bool) -> None:
        names = [name for name in rule.parameter_names if rule.is_by_species(name) == is_by_species]
        owners = SPECIES if is_by_species else [None]
        keys = {name: [parameter_key(key_of(name, species)) for species in owners] for name in names}
        if (used | shown) & {key for own in keys.values() for key in own}:
            front.heading(heading, columns)
        for name in names:
            notes = [PARAMETERS.get(name, "").rstrip(".")]
            if any(procedure.is_scheduled(name, species) for species in owners):
                notes.append(f"Its schedule is read at {procedure.schedules_read_in(year)}")
            row(label_of(name), keys[name], used | shown, ". ".join(filter(None, notes)), form=PLAIN)

    def terms(scope: str, owners: tuple[str | None, ...]) -> None:
        in_order = dict.fromkeys(rule.rule_of[key] for key in rule.formula.terms if key in rule.rule_of)
        for term in (term for term in in_order if term.scope == scope):
            keys = [key_of(term.term, species) for species in owners]
            note = f"{term.term} = {term.expression}   [{term.source}]"
            row(term.label, keys, shown, note, bold=term.term in ("unconstrained_t", rule.result))

    parameters("Parameters of each species", _EACH_SPECIES, is_by_species=True)
    parameters("Parameters of both", _BOTH, is_by_species=False)
    row("TAC year", [YEAR], used, YEAR, form="0")
    row("previous TAC, t", [PREVIOUS_TAC], {PREVIOUS_TAC}, PREVIOUS_TAC, form=WHOLE)
    front.heading("Each species", _EACH_SPECIES)
    for name, (label, meaning) in GIVEN.items():
        keys = [key_of(name, species) for species in SPECIES]
        row(label, keys, {key for key in keys if found.terms.number(key) is not None}, f"{name}: {meaning}")
    terms(BY_SPECIES, SPECIES)
    front.heading("The total", _BOTH)
    terms(TOTAL, (None,))
    return cells


def write_no_calculation(path: Path, reason: str) -> None:
    """A workbook that says why it is empty, so that an earlier run's is not left looking current."""
    with new_workbook(path) as book:
        book.add_worksheet("TAC").write_string(0, 0, reason)
