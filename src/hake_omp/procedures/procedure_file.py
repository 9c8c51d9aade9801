"""A procedure file: what it leaves out comes from the built-in procedure that it is based on."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hake_omp.dbt_files.project import read_seed, read_yaml
from hake_omp.errors import UserError, did_you_mean
from hake_omp.inputs.file_kinds import FORMATS, file_format
from hake_omp.inputs.yaml_entries import Entry, top_entry
from hake_omp.inputs.yaml_text import file_bytes
from hake_omp.procedures import parameters, series
from hake_omp.procedures.parameters import BY_SPECIES, OF_THE_TOTAL, YEARS, Row
from hake_omp.tac.procedure import FIXED_TAC, SPECIES, NoTacError, Procedure, procedure_from_row, seed_row

KEYS = ("name", "based_on", "description", "adopted_year", "parameters", FIXED_TAC, "series", "tables")
TABLES = (
    *("offshore_companies", "cpue_thresholds", "stratum_areas"),
    *("split_sizes", "split_year_effects", "split_longshore_effects"),
)
_SEEDS = ("procedures", "series_weights", "tuning_parameters")
_OF_THE_LEVEL = ("theta", "a_t", "b_t", "c_t", "p", "max_decrease_when_low", "q_min", "q_width")


@dataclass(frozen=True)
class Described:
    """A procedure, as a `row` in the form of procedure_in_force. A built-in one is its own `base`, and has no file.

    `changes` are rows of key, species, base_value, value and source_line. `tables` are the files that replace seeds.
    """

    row: Row
    base: str
    path: Path | None = None
    content: bytes = b""
    changes: list[Row] = field(default_factory=list)
    tables: dict[str, Path] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        """The name that results carry."""
        return str(self.row["procedure"])

    @property
    def sha256(self) -> str | None:
        """The file's hash."""
        return hashlib.sha256(self.content).hexdigest() if self.path else None

    def procedure(self, schedule_year: str = "current") -> Procedure:
        """As the control rule takes it."""
        return procedure_from_row(self.row | {"schedule_year": schedule_year})


def built_in(project: Path) -> dict[str, Described]:
    """The procedures of the seeds, by name."""
    seeds = [read_seed(name, project) for name in _SEEDS]
    return {name: Described(seed_row(name, *seeds), name) for name in seeds[0].procedure}


def read_procedure(path: Path, project: Path) -> Described | None:
    """None if the file holds only comments. A mistake raises UserError, with its key and line."""
    if not path.is_file():
        raise UserError(f"{path} is not a procedure file: there is no such file.")
    return parse_procedure(file_bytes(path), path, project)


def parse_procedure(content: bytes, path: Path, project: Path) -> Described | None:
    """The same, from the file's content."""
    top = top_entry(content, path.name)
    if top is None:
        return None
    entries, known, warnings = top.items(KEYS), built_in(project), []
    if "based_on" in entries:
        base_name = entries["based_on"].choice(known, "procedure")
    else:
        base_name = read_yaml(project / "dbt_project.yml")["vars"]["procedure"]
        warnings.append(f"{path.name} has no based_on, so what it leaves out is taken from {base_name}.")
    base = known[base_name].row
    name = entries["name"].text() if "name" in entries else path.name.split(".")[0]
    if re.sub(r"\W", "_", name.lower()) in known or not name.isprintable():
        entries.get("name", top).fail(f"{name!r} cannot be the name of your own procedure. Give it another under name.")

    row = base | {"procedure": name, "parameters": _parameters(base["parameters"], entries, warnings)}
    if "series" in entries:
        row["series"] = series.series_rows(base["series"], entries["series"])
    if "adopted_year" in entries:
        row["adopted_year"] = entries["adopted_year"].whole(*YEARS)
    row["uses_level"] = any(one["parameter"] == "w" for one in row["parameters"])
    _check_whole(row, entries.get("parameters", top), warnings)

    files = entries["tables"].items(TABLES, "table") if "tables" in entries else {}
    changes = [
        *_changes(base, row, entries),
        *(_change(file, None, "the seed's rows", file.text()) for file in files.values()),
    ]
    for part in ("series", "parameters"):
        row[part] = [{key: one.get(key) for key in base[part][0]} | {"procedure": name} for one in row[part]]
    tables = {table: _table_file(file, path.parent) for table, file in files.items()}
    return Described(row, base_name, path, content, changes, tables, warnings)


def _parameters(base: list[Row], entries: dict[str, Entry], warnings: list[str]) -> list[Row]:
    given = entries["parameters"].items([*BY_SPECIES, *OF_THE_TOTAL], "parameter") if "parameters" in entries else {}
    if FIXED_TAC in entries and entries[FIXED_TAC].node.value:
        given[FIXED_TAC] = entries[FIXED_TAC]
    own = [row for name, entry in given.items() for row in parameters.parameter_rows(name, entry, warnings)]
    replaced = {(row["parameter"], row["species"]) for row in own}
    return own + [row for row in base if not {(row["parameter"], row["species"]), (row["parameter"], None)} & replaced]


def _check_whole(row: Row, entry: Entry, warnings: list[str]) -> None:
    """Every year's rule must have all that it needs, and every parameter given must be part of it."""
    procedure = procedure_from_row(row)
    given = {one["parameter"]: one["entry"] for one in row["parameters"] if "entry" in one}
    for name in given.keys() & _OF_THE_LEVEL if not row["uses_level"] else ():
        given[name].fail("has no effect, because the base has no level term. Give w too.")
    corners = {one["year"] + lag for one in row["parameters"] if one["year"] for lag in (0, row["parameter_lag_years"])}
    for year in sorted({*corners, *YEARS}):
        floor, cap = (procedure.optional(name, year) for name in ("min_tac_t", "max_tac_t"))
        if floor and cap and floor > cap:
            given["min_tac_t"].fail("is above max_tac_t.")
        try:
            needed = ["q_min", "q_width"] * procedure.has_sliding_limit(year)
            for rule in procedure.series:
                has_level = procedure.needs_level(rule.species, year)
                needed += ["a_t"] * (procedure.trend_weight(rule.species, year) < 1) + list(
                    _OF_THE_LEVEL[:5]
                ) * has_level
                if has_level and None in (rule.level_years, rule.first_reference_year, rule.last_reference_year):
                    entry.fail(f"the level term needs level_years and reference_years under series, for {rule.series}.")
                for name in needed:
                    procedure.parameter(name, year, rule.species)
                needed = []
        except NoTacError as error:
            entry.fail(
                str(error).replace("tuning_parameters has", "neither the file nor its base has").replace(" no ", " ", 1)
            )
    when_low, usual = (given.get(name) for name in ("max_decrease_when_low", "max_decrease"))
    if (culprit := when_low or usual) and procedure.has_sliding_limit(YEARS[1]):
        limits = [procedure.parameter(name, YEARS[1]) for name in ("max_decrease_when_low", "max_decrease")]
        if limits[0] < limits[1]:
            warnings.append(
                culprit.message(f"the TAC may fall by {limits[1]:g}, but only by {limits[0]:g} when the level is low.")
            )


def _table_file(entry: Entry, folder: Path) -> Path:
    path = (folder / entry.text()).resolve()
    if not path.is_file():
        others = [other.name for other in folder.iterdir()]
        entry.fail(f"there is no file {entry.text()} beside the procedure.{did_you_mean(entry.text(), others)}")
    if not file_format(path):
        entry.fail(f"{path.name} must be of one of the kinds {' '.join(FORMATS)}.")
    return path


def _change(entry: Entry, species: str | None, before: Any, after: Any, key: str | None = None) -> Row:
    return {
        "key": key or entry.key,
        "species": species,
        "base_value": before,
        "value": after,
        "source_line": entry.line,
    }


def _by_species(entry: Entry, key: str, pairs: dict[str, tuple[Any, ...]]) -> list[Row]:
    """One change if it is the same for both species."""
    each: dict[Any, tuple[Any, ...]] = {None: pairs[SPECIES[0]]} if len(set(pairs.values())) == 1 else pairs
    return [_change(entry, species, before, after, key) for species, (before, after) in each.items() if before != after]


def _changes(base: Row, own: Row, entries: dict[str, Entry]) -> Iterator[Row]:
    if own["adopted_year"] != base["adopted_year"]:
        yield _change(entries["adopted_year"], None, str(base["adopted_year"]), str(own["adopted_year"]))
    for name, entry in {one["parameter"]: one["entry"] for one in own["parameters"] if "entry" in one}.items():
        pairs = {s: tuple(parameters.worded(row["parameters"], name, s) for row in (base, own)) for s in SPECIES}
        yield from _by_species(entry, name if name == FIXED_TAC else f"parameters.{name}", pairs)
    for name, entry in series.named_entries(entries["series"]).items() if "series" in entries else ():
        before, after = (
            {
                s: series.worded(next((r for r in row["series"] if (r["species"], r["series"]) == (s, name)), None))
                for s in SPECIES
            }
            for row in (base, own)
        )
        for key in dict.fromkeys(key for settings in after.values() for key in settings):
            pairs = {s: (before[s].get(key), after[s].get(key, before[s].get(key))) for s in SPECIES}
            yield from _by_species(entry, f"series.{name}.{key}", pairs)
