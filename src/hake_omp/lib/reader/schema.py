"""The input tables. They are declared once, as dbt sources, where the lineage docs also show them."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from hake_omp.lib.dbt_files.project import project_glob, read_yaml

TRACE_COLUMNS = {"source_file": "varchar", "source_line": "bigint", "is_rejected": "boolean"}
# A further column is kept under its header after this mark, so that it can clash with none of ours.
OTHER = "+"
UNSTATED = "unstated"


def fold(name: object) -> str:
    """A name without its case, spacing and punctuation: `Effort (min)` and `effort_min` fold alike."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", unescaped(str(name))).casefold())


def unescaped(text: str) -> str:
    """Excel stores a control character as an escape, such as `_x000D_`. Exports from a workbook often keep it."""
    return re.sub(r"_x(00[01][0-9A-Fa-f]|0020|00[Aa]0)_", lambda escape: chr(int(escape[1], 16)), text)


def words_of(name: str) -> list[str]:
    """The words of a name, in lower case: `HaulValid` and `haul_valid` have the same two."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", unescaped(name)))
    return re.findall(r"[^\W_]+", spaced.casefold())


@dataclass(frozen=True)
class Column:
    """One input column.

    `required` is "value" (no blanks), "header" (the column must be there) or "no". `blank_is_zero`
    marks catches. `codes` names a vocabulary of codes.py, and `choices` closes it. `either_sign`
    applies `min` and `max` to the magnitude. `not_after` names a date column of the same row.
    `named_by` says where a user asked for the column, if it is not one of ours. `notation` names another way
    of writing its numbers, from notations.py. `between_times` names the two columns that give it when it is
    blank. `why_numeric` is said of a value that is no number. `is_alternative` marks a column that is only
    another way of giving one of the others. `when_absent` is what a file without the column is taken to have: the
    columns of that list that it has, joined, or else the word unstated. `if_absent` says how a result changes
    without the column, and `also_called` lists other names by which to suspect an ignored column of being it.
    With `repeats_within`, that column is suspect only if it repeats among rows that agree in those. With `divides`,
    it changes a result only if it varies among such rows. `year_of` names a
    column of dates that gives this one in a file without it, and that is not read otherwise. `is_additive` marks
    amounts, which a copy would count twice.
    """

    name: str
    data_type: str
    description: str = ""
    required: str = "no"
    blank_is_zero: bool = False
    min: float | None = None
    max: float | None = None
    positive: bool = False
    either_sign: bool = False
    codes: str | None = None
    choices: tuple[str, ...] = ()
    not_after: str | None = None
    free_text: bool = False
    named_by: str | None = None
    notation: str | None = None
    between_times: tuple[str, ...] = ()
    why_numeric: str | None = None
    is_alternative: bool = False
    when_absent: tuple[str, ...] | None = None
    if_absent: str | None = None
    also_called: tuple[str, ...] = ()
    repeats_within: tuple[str, ...] = ()
    divides: tuple[str, ...] = ()
    year_of: str | None = None
    is_additive: bool = False

    @property
    def consequence(self) -> str | None:
        """What follows if a file lacks the column; None if no result changes."""
        return self.if_absent or ("Without it, that mass counts as 0 kg." if self.blank_is_zero else None)

    @property
    def is_numeric(self) -> bool:
        """Whether the values are numbers."""
        return self.data_type in ("double", "integer")


@dataclass(frozen=True)
class Table:
    """One input table.

    `one_of` lists sets of alternatives, each a list of columns, of which a file must hold one whole.
    `refers_to` names the tables whose identifiers its rows cite; `parent_required` rejects rows that cite none.
    `needs_one_value` lists columns of which every row must fill one.
    `constant_within` maps a column to those that must have one value for each of its values.
    `others`, if given, is how to read every further header that its name, a pattern, matches.
    `other_amounts` has the folded names of those further columns that are amounts.
    `can_be_raised` says that its catches may be samples, so that an ignored column could be their raising factor.
    `is_widened_by_blanks` says that a blank in `needs_one_value` matches every record.
    `can_be_mapped` says that column_map applies to it.
    """

    name: str
    columns: tuple[Column, ...]
    description: str = ""
    key: tuple[str, ...] = ()
    one_of: tuple[tuple[tuple[str, ...], ...], ...] = ()
    needs_one_value: tuple[str, ...] = ()
    refers_to: tuple[str, ...] = ()
    parent_required: bool = False
    constant_within: Mapping[str, list[str]] = field(default_factory=dict)
    others: Column | None = None
    other_amounts: tuple[str, ...] = ()
    can_be_raised: bool = False
    is_widened_by_blanks: bool = False
    can_be_mapped: bool = False


@cache
def input_tables(project: Path, source: str = "inputs") -> list[Table]:
    """The tables of one dbt source, in the order declared."""
    return [_table(table) for entry in _sources(project) if entry["name"] == source for table in entry["tables"]]


def side_sources(project: Path) -> dict[str, dict[str, Any]]:
    """The sources of the side branches, by name, each with the rules under its meta key `side_branch`."""
    return {entry["name"]: rules for entry in _sources(project) if (rules := _rules(entry).get("side_branch"))}


@cache
def _sources(project: Path) -> list[dict[str, Any]]:
    return [entry for path in project_glob(project, "models/**/_sources.yml") for entry in read_yaml(path)["sources"]]


def _table(entry: dict[str, Any]) -> Table:
    columns = tuple(_column(column) for column in entry["columns"] if column["name"] not in TRACE_COLUMNS)
    return Table(entry["name"], columns, entry["description"], **{"can_be_mapped": True} | _rules(entry))


def _column(entry: dict[str, Any]) -> Column:
    rules = _rules(entry)
    rules.setdefault("is_additive", rules.get("blank_is_zero", False))
    return Column(entry["name"], entry["data_type"], entry["description"], **rules)


def _rules(entry: dict[str, Any]) -> dict[str, Any]:
    meta = entry.get("config", {}).get("meta", {})
    return {name: _frozen(value) for name, value in meta.items()}


def _frozen(value: Any) -> Any:
    return tuple(_frozen(item) for item in value) if isinstance(value, list) else value
