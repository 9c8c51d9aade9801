"""The reader of every YAML file that a user writes.

A file is read as entries that know their keys and lines, so that a mistake can name both.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, NoReturn

import yaml
from pydantic import AllowInfNan, BeforeValidator, Strict

from hake_omp.lib.errors import Notice, UserError, did_you_mean
from hake_omp.lib.reader.schema import fold
from hake_omp.lib.reader.yaml_text import compose, decoded

_GROUPING = "[ _\xa0\u2009\u202f]"
_NUMBER = re.compile(rf"[+-]?(?=\.?\d)(\d[\d_]*|\d{{1,3}}({_GROUPING}\d{{3}})+)?(\.[\d_]*)?([eE][+-]?\d+)?")
_SWITCHES = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def as_number(value: Any) -> Any:
    """The number that a text spells, as an int if it is whole. Any other value comes back as it is."""
    if not isinstance(value, str):
        return value
    text = value.strip().replace("\u2212", "-")
    if re.fullmatch(r"0x[\da-fA-F]{1,12}|0b[01]{1,48}", text):
        return int(text, 0)
    if not _NUMBER.fullmatch(text):
        return value
    number = float(re.sub(_GROUPING, "", text))
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def as_switch(value: Any) -> Any:
    """True or False, for one of YAML's words for them. Any other value comes back as it is."""
    return _SWITCHES.get(value.strip().lower(), value) if isinstance(value, str) else value


# Types for pydantic, which take a value or the text that spells it. True is no number, and 1 is no switch.
Number = Annotated[float, Strict(), AllowInfNan(False), BeforeValidator(as_number)]
Whole = Annotated[int, Strict(), BeforeValidator(lambda value: as_number(str(value)))]
Switch = Annotated[bool, Strict(), BeforeValidator(as_switch)]


def spelt_as(text: str, known: Collection[str], spellings: Mapping[str, str] | None = None) -> str | None:
    """The known name that a text spells, in any case and punctuation. `spellings` maps other names to known ones."""
    names = {**(spellings or {}), **{name: name for name in known}}
    return names.get(text) or {fold(spelling): name for spelling, name in names.items()}.get(fold(text))


@dataclass(frozen=True)
class Entry:
    """One value of the file. Scalars are kept as typed: YAML would read 010 as 8, and 1e5 as text."""

    file: str
    keys: tuple[str, ...]
    line: int
    node: yaml.Node

    @property
    def key(self) -> str:
        """Its keys from the top of the file, joined by dots."""
        return ".".join(self.keys)

    @property
    def is_mapping(self) -> bool:
        """Whether it holds keys and values."""
        return isinstance(self.node, yaml.MappingNode)

    def message(self, text: str) -> str:
        """The text, after the entry's place."""
        return ": ".join(filter(None, [f"{self.file}, line {self.line}", self.key, text]))

    def notice(self, text: str, *facts: object) -> Notice:
        """A warning about it."""
        return Notice(self.message(text.strip())).about(self.key, *facts)

    def fail(self, problem: str) -> NoReturn:
        """Report a mistake in it."""
        raise UserError(self.message(problem))

    @property
    def is_null(self) -> bool:
        """Whether it is blank, or one of YAML's words for nothing."""
        return self.node.tag.endswith(":null")

    def items(
        self, known: Collection[str] | None = None, kind: str = "key", spellings: Mapping[str, str] | None = None
    ) -> dict[str, "Entry"]:
        """Its entries, by key, with those that `<<` merges in. A key with nothing under it has none."""
        if self.is_null:
            return {}
        if not self.is_mapping:
            self.fail("must hold keys and values, with a space after each colon.")
        merged: dict[str, Entry] = {}
        entries: dict[str, Entry] = {}
        for key, value in self.node.value:
            line = key.start_mark.line + 1
            if key.tag.endswith(":merge"):
                # Of two that are merged, the first has the last word.
                for other in reversed(Entry(self.file, self.keys, line, value).elements()):
                    merged |= other.items(known, kind, spellings)
                continue
            typed = Entry(self.file, self.keys, line, key).text()
            name = typed if known is None else spelt_as(typed, known, spellings)
            entry = Entry(self.file, (*self.keys, name or typed), line, value)
            if name is None:
                choices = known or ()
                entry.fail(
                    f"there is no such {kind}.{did_you_mean(typed, choices)} The choices are: {', '.join(choices)}."
                )
            if name in entries:
                entry.fail(f"is given twice. It is also on line {entries[name].line}.")
            entries[name] = entry
        return merged | entries

    def as_typed(self) -> Any:
        """Its value as lists, dicts and texts. A blank is None."""
        if self.is_mapping:
            return {name: entry.as_typed() for name, entry in self.items().items()}
        if isinstance(self.node, yaml.SequenceNode):
            return [element.as_typed() for element in self.elements()]
        return None if self.is_null and not self.node.value else str(self.node.value).strip()

    def choice(self, known: Collection[str], kind: str) -> str:
        """Its value, which must spell one of these names."""
        text = self.text()
        if name := spelt_as(text, known):
            return name
        self.fail(f"there is no {kind} {text}.{did_you_mean(text, known)} The choices are: {', '.join(known)}.")

    def elements(self) -> list["Entry"]:
        """Its items if it is a list, and otherwise itself."""
        nodes = self.node.value if isinstance(self.node, yaml.SequenceNode) else [self.node]
        return [Entry(self.file, self.keys, self.line, node) for node in nodes]

    def text(self) -> str:
        """Its value, as typed."""
        if not isinstance(self.node, yaml.ScalarNode):
            self.fail("must be one value, not several.")
        if self.is_null or not self.node.value.strip():
            self.fail("has no value. Give one, or leave the key out.")
        return str(self.node.value).strip()

    def number(self, low: float, high: float, hint: str = "") -> float:
        """Its value, which must lie between these two."""
        text = self.text()
        value = as_number(text)
        if isinstance(value, str):
            self.fail(f"{text!r} is not a number. Use a decimal point, and no commas or units. {hint}".strip())
        if not low <= value <= high:
            self.fail(f"must be from {low:,.10g} to {high:,.10g}, not {text}. {hint}".strip())
        return float(value)

    def whole(self, low: int, high: int) -> int:
        """Its value, which must be a whole number between these two."""
        text = self.text()
        value = as_number(text)
        if not (isinstance(value, int) and low <= value <= high):
            self.fail(f"must be a whole number from {low} to {high}, not {text}.")
        return value


def top_entry(content: bytes, file: str) -> Entry | None:
    """The whole file; None if it holds only comments."""
    node = compose(decoded(content, file), file)
    return None if node is None or node.tag.endswith(":null") else Entry(file, (), node.start_mark.line + 1, node)
