"""The published TAC beside that of another procedure on the same indices."""

from typing import Any

import duckdb
import pandas as pd

from hake_omp.calculation.given import Given
from hake_omp.calculation.procedures.procedure_file import GEAR_FACTORS, TABLES, ProcedureFile
from hake_omp.calculation.recalculate import Tac
from hake_omp.calculation.tac.names import SPECIES
from hake_omp.lib.errors import UserError, listing
from hake_omp.lib.files import sha256_of
from hake_omp.runs.formats.databases import add_terms
from hake_omp.runs.history.reopening import OpenRun
from hake_omp.runs.history.setup import Setup

_TAC = "TAC, t"


def compare(con: duckdb.DuckDBPyConnection, kept: OpenRun, asked: str) -> list[str]:
    """Both calculations as lines of text. `con` is to the run's published tables."""
    add_terms(con)
    tables = ("tac_recommendation", "tac_by_species", "tac_series", "tac_terms")
    total, species, series, terms = (con.table(name).df() for name in tables)
    own = Tac(total, species, series, [], terms)
    if own.total.empty:
        raise UserError("This build has no TAC, because its inputs had no catch_history table.")
    year, file = int(own.total.tac_year.item()), Given.chosen(None, {"procedure": asked}).procedure
    with kept.recalculated(kept.recorded_indices, {"procedure": asked}) as done:
        other = done.tac()

    names = (f"{kept.setup.settings['procedure']} (published)", file.name)
    width = max(14, *map(len, names)) + 2
    lines = [f"The TAC for {year}, from the published indices", "", " " * 26 + "".join(n.rjust(width) for n in names)]
    for heading, rows in _sections(own, other).items():
        lines += [
            heading,
            *(f"  {label:<24}" + "".join(_shown(label, v).rjust(width) for v in pair) for label, pair in rows),
        ]
    change = other.tac_t - own.tac_t
    lines += ["", f"Under {file.name} the TAC would differ by {change:+.0f} t ({100 * change / own.tac_t:+.2f}%)."]
    if other.total.review_required.item():
        lines.append(f"It would call for a review: {other.total.review_reasons.item()}.")
    if causes := _would_change_indices(kept.setup, file):
        lines.append(
            f"CAUTION: {file.name} would also have changed the indices, through its {listing(causes)}. "
            "This is its control rule alone. `hake-omp what-if --procedure` gives its own TAC."
        )
    return lines + [f"Warning: {warning}" for warning in file.warnings_for(year, kept.setup.settings["schedule_year"])]


def _sections(*calculations: Tac) -> dict[str, list[tuple[str, list[Any]]]]:
    """Under each heading, a row for each quantity that either calculation has."""
    sections = {}
    for species in (*SPECIES, None):
        columns = [_quantities(one, species) for one in calculations]
        labels = dict.fromkeys(label for column in columns for label in column)
        # The answer comes last, after any terms that only the second procedure has.
        ordered = sorted(labels, key=lambda label: label == _TAC)
        if ordered:
            heading = f"M. {species}" if species else "Both species"
            sections[heading] = [(label, [column.get(label) for column in columns]) for label in ordered]
    return sections


def _quantities(tac: Tac, species: str | None) -> dict[str, Any]:
    series = [row for row in tac.series.to_dict("records") if row["species"] == species]
    found = {f"{row['series']} {of}": row[of] for of in ("slope", "level") for row in series}
    terms = tac.terms[tac.terms.species == species if species else tac.terms.species.isna()]
    found |= dict(zip(terms.label, terms.value, strict=True))
    if not species:
        found["binding limit"] = tac.total.binding_limit.item()
    return {label: value for label, value in found.items() if pd.notna(value)}


def _shown(label: str, value: Any) -> str:
    if isinstance(value, str) or value is None:
        return value or "-"
    return f"{value:.{0 if label == _TAC else 1 if label.endswith(', t') else 6}f}"


def _would_change_indices(setup: Setup, other: ProcedureFile) -> list[str]:
    """What the other procedure would have done differently with the surveys, and with the logbooks if there are any."""
    given = {f"own_{name}": [sha256_of(path)] for name, path in other.tables.items()}
    tables = [name for name in TABLES if setup.inputs.get(f"own_{name}") != given.get(f"own_{name}")]
    if "drags" not in setup.inputs:
        return [name for name in tables if name == GEAR_FACTORS]
    is_same_version = (setup.procedure or {}).get("logbook_version") == other.row["logbook_version"]
    return ([] if is_same_version else ["logbook rules and species split"]) + tables
