"""A procedure file: what it leaves out comes from the built-in procedure that it is based on."""

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from hake_omp.calculation.procedures import checks, own_terms, parameters, series
from hake_omp.calculation.procedures.changes import change, changes
from hake_omp.calculation.procedures.formula_entries import YEARS, named_entries
from hake_omp.calculation.procedures.parameters import Row
from hake_omp.calculation.settings import CHOICES
from hake_omp.calculation.tac.names import FIXED_TAC
from hake_omp.calculation.tac.procedure import SEEDS, Procedure, procedure_from_row, seed_row
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.errors import Notice, UserError, did_you_mean
from hake_omp.lib.reader.file_kinds import FORMATS, file_format
from hake_omp.lib.reader.yaml_entries import Entry, top_entry
from hake_omp.lib.reader.yaml_text import file_bytes

KEYS = (
    "name",
    "based_on",
    "description",
    "adopted_year",
    "schedule_year",
    "parameters",
    FIXED_TAC,
    "formula",
    "series",
    "tables",
)
LOGBOOK_TABLES = (
    *("offshore_companies", "cpue_thresholds", "stratum_areas"),
    *("split_sizes", "split_year_effects", "split_longshore_effects"),
)
GEAR_FACTORS = "gear_factors"
TABLES = (*LOGBOOK_TABLES, GEAR_FACTORS)
DEFAULT = "omp_2010"
# A base with no level term takes that term from this procedure, if the file gives w.
_WITH_LEVEL = "omp_2010"


@dataclass(frozen=True)
class ProcedureFile:
    """A procedure, as a `row` in the form of procedure_in_force. A built-in one is its own `base`, and has no file.

    `changes` are rows of key, species, base_value, value and source_line. `tables` are the files that replace seeds.
    """

    row: Row
    base: str
    path: Path | None = None
    content: bytes = b""
    changes: list[Row] = field(default_factory=list)
    tables: dict[str, Path] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)

    @property
    def name(self) -> str:
        """The name that results carry."""
        return str(self.row["procedure"])

    @property
    def sha256(self) -> str | None:
        """The file's hash."""
        return hashlib.sha256(self.content).hexdigest() if self.path else None

    def procedure(self, schedule_year: str = "current") -> Procedure:
        """As the control rule takes it. `schedule_year` is the setting, which the file can override."""
        return procedure_from_row(self.row | {"schedule_year": schedule_year})

    def warnings_for(self, tac_year: int | None, schedule_year: str) -> list[Notice]:
        """The file's warnings, with those that depend on the TAC's year."""
        if not (self.path and tac_year):
            return self.warnings
        return [*self.warnings, *checks.warnings_for_year(self.row, self.path.name, tac_year, schedule_year)]


def built_in(project: Path) -> dict[str, ProcedureFile]:
    """The procedures of the seeds, by name."""
    seeds = [read_seed(name, project) for name in SEEDS]
    return {name: ProcedureFile(seed_row(name, *seeds), name) for name in seeds[0].procedure}


def read_procedure(path: Path, project: Path) -> ProcedureFile | None:
    """None if the file holds only comments. A mistake raises UserError, with its key and line."""
    if not path.is_file():
        raise UserError(f"{path} is not a procedure file: there is no such file.")
    return parse_procedure(file_bytes(path), path, project)


def parse_procedure(content: bytes, path: Path, project: Path, with_tables: bool = True) -> ProcedureFile | None:
    """A procedure from a file's content. Without `with_tables`, the files of its tables need not exist."""
    top = top_entry(content, path.name)
    if top is None:
        return None
    entries, known = top.items(KEYS), built_in(project)
    warnings: list[Notice] = []
    base_name = _base_name(entries, path.name, project, warnings)
    name = entries["name"].text() if "name" in entries else path.name.split(".")[0]
    if re.sub(r"\W", "_", name.lower()) in known or not name.isprintable():
        entries.get("name", top).fail(f"{name!r} cannot be the name of your own procedure. Give it another under name.")

    base, given, terms = (
        known[base_name].row,
        _parameter_entries(entries),
        own_terms.term_entries(entries.get("formula")),
    )
    row = base | {"procedure": name, "parameters": _parameter_rows(base["parameters"], given, warnings)}
    if "series" in entries:
        row["series"] = series.series_rows(base["series"], entries["series"])
    if "adopted_year" in entries:
        row["adopted_year"] = entries["adopted_year"].whole(*YEARS)
    year = entries.get("schedule_year")
    row["own_schedule_year"] = year.choice(CHOICES["schedule_year"], "schedule_year") if year else None
    row["uses_level"] = base["uses_level"] or "w" in given or any(term == "w" for _, term in terms)
    if row["uses_level"] and not base["uses_level"]:
        base = base | {"terms": own_terms.with_level_terms(base["terms"], known[_WITH_LEVEL].row["terms"])}
    row["terms"] = own_terms.term_rows(base["terms"], terms)
    row["terms"] = own_terms.without_replaced(row, base, terms)

    procedure = procedure_from_row(row)
    warnings += checks.check_use(procedure, given, terms)
    warnings += checks.check_every_year(procedure, given, entries.get("parameters", top))

    files = entries["tables"].items(TABLES, "table") if "tables" in entries else {}
    changed = [
        *changes(base, row, entries, terms),
        *(change(file, "the seed's rows", Path(file.text()).name) for file in files.values()),
    ]
    for part in ("series", "parameters", "terms"):
        row[part] = [{key: one.get(key) for key in base[part][0]} | {"procedure": name} for one in row[part]]
    tables = {table: _table_file(file, path.parent) for table, file in files.items() if with_tables}
    return ProcedureFile(row, base_name, path, content, changed, tables, warnings)


def with_parameters(row: Row, values: Mapping[str, object], place: str) -> tuple[Row, list[Notice]]:
    """A procedure's row with other values, checked as in a file, and its warnings. `place` is for the messages.

    A name such as paradoxus.a_t sets one species. The value holds in every year.
    """
    warnings: list[Notice] = []
    given: dict[str, Entry] = {}
    rows = row["parameters"]
    for key in sorted(values, key=lambda key: "." in key):
        species, _, name = key.rpartition(".")
        value = {species: str(values[key])} if species else str(values[key])
        top = top_entry(json.dumps({name: value}, ensure_ascii=False).encode(), place)
        entries = _parameter_entries({"parameters": top} if top else {})
        rows, given = _parameter_rows(rows, entries, warnings), given | entries
    columns = row["parameters"][0]
    changed = row | {"parameters": [{key: one.get(key) for key in columns} for one in rows]}
    procedure = procedure_from_row(changed)
    warnings += checks.check_use(procedure, given, {})
    warnings += checks.check_every_year(procedure, given, next(iter(given.values())))
    return changed, warnings


def _base_name(entries: dict[str, Entry], file_name: str, project: Path, warnings: list[Notice]) -> str:
    if "based_on" in entries:
        return entries["based_on"].choice(built_in(project), "procedure")
    notice = Notice(f"{file_name} has no based_on, so what it leaves out is taken from {DEFAULT}.")
    warnings.append(notice.about("based_on", DEFAULT))
    return DEFAULT


def _parameter_entries(entries: dict[str, Entry]) -> dict[str, Entry]:
    given = named_entries(entries.get("parameters"), "parameter")
    for name, entry in given.items():
        if name == FIXED_TAC:
            entry.fail("is a key of its own. Write it outside parameters.")
        if name in own_terms.FROM_THE_DATA:
            entry.fail(f"{name} comes from the data, and cannot be set. Give your parameter another name.")
    if FIXED_TAC in entries and entries[FIXED_TAC].node.value:
        given[FIXED_TAC] = entries[FIXED_TAC]
    return given


def _parameter_rows(base: list[Row], given: dict[str, Entry], warnings: list[Notice]) -> list[Row]:
    own = [row for name, entry in given.items() for row in parameters.parameter_rows(name, entry, warnings)]
    replaced = {(row["parameter"], row["species"]) for row in own}
    return own + [row for row in base if not {(row["parameter"], row["species"]), (row["parameter"], None)} & replaced]


def _table_file(entry: Entry, folder: Path) -> Path:
    path = (folder / entry.text()).resolve()
    if not path.is_file():
        others = [other.name for other in folder.iterdir()]
        entry.fail(f"there is no file {entry.text()} beside the procedure.{did_you_mean(entry.text(), others)}")
    if not file_format(path):
        entry.fail(f"{path.name} must be of one of the kinds {' '.join(FORMATS)}.")
    return path
