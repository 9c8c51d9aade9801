"""A user's YAML file as entries that know their keys and lines, so that a mistake can name both."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import yaml

from hake_omp.errors import UserError, did_you_mean

_NUMBER = re.compile(r"[+-]?(\d+|\d{1,3}([ _\xa0]\d{3})+)?(\.\d*)?([eE][+-]?\d+)?")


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

    def said(self, text: str) -> str:
        """The text, after the entry's place."""
        return ": ".join(filter(None, [f"{self.file}, line {self.line}", self.key, text]))

    def fail(self, problem: str) -> NoReturn:
        """Report a mistake in it."""
        raise UserError(self.said(problem))

    def items(self, known: Collection[str] | None = None, kind: str = "key") -> dict[str, "Entry"]:
        """Its entries, by key. A key with nothing under it has none."""
        if self.node.tag.endswith(":null"):
            return {}
        if not self.is_mapping:
            self.fail("must hold keys and values, with a space after each colon.")
        entries: dict[str, Entry] = {}
        for key, value in self.node.value:
            name = Entry(self.file, self.keys, key.start_mark.line + 1, key).text()
            entry = Entry(self.file, (*self.keys, name), key.start_mark.line + 1, value)
            if known is not None and name not in known:
                entry.fail(f"there is no such {kind}.{did_you_mean(name, known)} The choices are: {', '.join(known)}.")
            if name in entries:
                entry.fail(f"is given twice. It is also on line {entries[name].line}.")
            entries[name] = entry
        return entries

    def elements(self) -> list["Entry"]:
        """Its items if it is a list, and otherwise itself."""
        nodes = self.node.value if isinstance(self.node, yaml.SequenceNode) else [self.node]
        return [Entry(self.file, self.keys, self.line, node) for node in nodes]

    def text(self) -> str:
        """Its value, as typed."""
        if not isinstance(self.node, yaml.ScalarNode):
            self.fail("must be one value, not several.")
        if self.node.tag.endswith(":null") or not self.node.value.strip():
            self.fail("has no value. Give one, or leave the key out.")
        return str(self.node.value).strip()

    def number(self, low: float, high: float, hint: str = "") -> float:
        """Its value, which must lie between these two."""
        text = self.text()
        if not (_NUMBER.fullmatch(text) and re.search(r"^[^eE]*\d", text)):
            self.fail(f"{text!r} is not a number. Use a decimal point, and no commas or units. {hint}".strip())
        value = float(re.sub(r"[ _\xa0]", "", text))
        if not low <= value <= high:
            self.fail(f"must be from {low:,.10g} to {high:,.10g}, not {text}. {hint}".strip())
        return value

    def whole(self, low: int, high: int) -> int:
        """The same, for a whole number."""
        text = self.text()
        if not (text.isascii() and text.isdecimal() and low <= int(text) <= high):
            self.fail(f"must be a whole number from {low} to {high}, not {text}.")
        return int(text)


def decoded(content: bytes) -> str:
    """Text as an editor saves it."""
    try:
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def top_entry(text: str, file: str) -> Entry | None:
    """The whole file; None if it holds only comments."""
    try:
        node = yaml.compose(text, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        start = f", which starts on line {error.context_mark.line + 1}" if error.context_mark else ""
        raise UserError(
            f"{file}, line {line}: {error.problem}{f' ({error.context}{start})' if error.context else ''}."
        ) from None
    except (yaml.YAMLError, RecursionError):
        raise UserError(f"{file} is not a YAML file. Save it as plain text.") from None
    return None if node is None or node.tag.endswith(":null") else Entry(file, (), node.start_mark.line + 1, node)


class _StrictLoader(yaml.SafeLoader):
    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        """YAML would keep the last of two like keys, and say nothing."""
        names = [key.value for key, _ in node.value]
        for place, (key, _) in enumerate(node.value):
            if key.value in names[:place]:
                raise yaml.MarkedYAMLError(problem=f"{key.value}: is given twice", problem_mark=key.start_mark)
        return super().construct_mapping(node, deep)


def read_values(path: Path) -> object:
    """A file's values as YAML types them, where no line is needed. A key that is given twice is an error."""
    try:
        return yaml.load(path.read_bytes(), Loader=_StrictLoader)
    except OSError as error:
        raise UserError(f"{path} cannot be read: {error.strerror}.") from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else "?"
        raise UserError(f"{path.name}, line {line}: {error.problem}.") from None
    except yaml.YAMLError:
        raise UserError(f"{path.name} cannot be read. Save it as UTF-8.") from None
