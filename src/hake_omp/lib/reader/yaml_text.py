"""From the bytes of a user's YAML file to its tree of nodes: the encoding, the layout and the limits."""

import re
import unicodedata
from pathlib import Path

import yaml

from hake_omp.lib.errors import UserError
from hake_omp.lib.reader.encoding import encoding_of, require_one_encoding

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
# The characters that aliases may add to a file. A few lines of aliases of aliases can stand for billions.
MAX_ALIASED = 1_000_000

_ODD_SPACES = "\xa0\u2000-\u200a\u202f\u205f\u3000"
_ZERO_WIDTH = "[\u200b\u2060\ufeff]+"
_ZERO_WIDTH_IN_LAYOUT = re.compile(rf"(?<![^\s:,\[{{]){_ZERO_WIDTH}|{_ZERO_WIDTH}(?![^\s:,\]}}])")
_INDENT_OR_TAB = re.compile(r"(^[- ]*\t[ \t]*(?=[^\s#]))|\t", re.MULTILINE)
_TAGS = {None, *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "seq", "map"))}


def file_bytes(path: Path) -> bytes:
    """The file's content, if it is within the limit on size."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise UserError(f"{path} cannot be read: {error.strerror}.") from None
    if len(content) > MAX_BYTES:
        raise UserError(f"{path} is too large: a YAML file can have {MAX_BYTES // 10**6} MB. Is it the right file?")
    return content


def decoded(content: bytes, file: str) -> str:
    """The file's text."""
    encoding = encoding_of(content)
    if encoding.startswith(("utf-8", "cp1252")):
        require_one_encoding(content.splitlines(), file)
    return content.decode(encoding, errors="replace")


def compose(text: str, file: str) -> yaml.Node | None:
    """The file's top node, with every scalar as it was typed. None if the file holds only comments."""
    text = _ZERO_WIDTH_IN_LAYOUT.sub("", re.sub(r"\r\n?", "\n", text))
    try:
        node: yaml.Node | None = yaml.compose(_with_plain_layout(text, file), yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        raise UserError(_syntax_error(error, file)) from None
    except yaml.reader.ReaderError as error:
        character = chr(error.character)
        name = unicodedata.name(character, "a control character").lower()
        raise UserError(
            f"{file}, line {_line_at(text, text.find(character))}: the character U+{error.character:04X} ({name}) "
            "cannot be in a YAML file. Remove it, and save the file as UTF-8 text."
        ) from None
    return node


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _syntax_error(error: yaml.MarkedYAMLError, file: str) -> str:
    line = error.problem_mark.line + 1 if error.problem_mark else 1
    if "character '\\t'" in (error.problem or ""):
        return f"{file}, line {line}: it is indented with a tab. Indent every line with spaces."
    start = f", which starts on line {error.context_mark.line + 1}" if error.context_mark else ""
    context = f" ({error.context}{start})" if error.context else ""
    needs_quotes = re.search("cannot start any token|undefined alias|mapping values are not", error.problem or "")
    hint = " Check the indentation, and put quotes around a value that has such a character." if needs_quotes else ""
    return f"{file}, line {line}: {error.problem}{context}.{hint}"


def _with_plain_layout(text: str, file: str) -> str:
    """The text with ordinary spaces between its values, checked against the limits. A tab in an indent stays."""
    spaced = _INDENT_OR_TAB.sub(lambda found: found[1] or " ", re.sub(f"[{_ODD_SPACES}]", " ", text))
    characters, limits = list(spaced), _Limits(file)
    for event in yaml.parse(spaced, yaml.SafeLoader):
        limits.count(event)
        # An anchor's or a tag's space is layout, and without quotes a value cannot hold a tab.
        if isinstance(event, yaml.ScalarEvent) and not (event.anchor or event.tag):
            start, end = event.start_mark.index, event.end_mark.index  # type: ignore[union-attr]
            inner = "\t" + _ODD_SPACES if event.style else _ODD_SPACES
            for run in re.finditer(rf"(?<=\S)[ {inner}]+(?=\S)", text[start:end]):
                characters[start + run.start() : start + run.end()] = run[0]
    return "".join(characters)


class _Limits:
    """Follows a file's events, and stops at the first that goes beyond a limit. No alias is ever written out."""

    def __init__(self, file: str) -> None:
        self.file, self.size, self.aliased = file, 0, 0
        # Each open list or mapping: its anchor, and the size before it. `deepest` has the depth reached inside each.
        self.open: list[tuple[str | None, int]] = []
        self.deepest: list[int] = [0]
        self.anchors: dict[str | None, tuple[int, int]] = {}

    def count(self, event: yaml.Event) -> None:
        if problem := self._problem(event):
            raise UserError(f"{self.file}, line {event.start_mark.line + 1}: {problem}")  # type: ignore[union-attr]

    def _problem(self, event: yaml.Event) -> str | None:
        depth = len(self.open)
        if isinstance(event, yaml.ScalarEvent | yaml.CollectionStartEvent) and event.tag not in _TAGS:
            return "a value that starts with ! must be in quotes. YAML's tags are not read."
        if isinstance(event, yaml.ScalarEvent):
            self.anchors[event.anchor] = len(event.value) + 1, 0
            self.size += len(event.value) + 1
        elif isinstance(event, yaml.CollectionStartEvent):
            self.open.append((event.anchor, self.size))
            self.deepest.append(depth + 1)
            self.size += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            (anchor, before), reached = self.open.pop(), self.deepest.pop()
            self.anchors[anchor] = self.size - before, reached - len(self.open)
            self.deepest[-1] = max(self.deepest[-1], reached)
        elif isinstance(event, yaml.AliasEvent):
            if any(anchor == event.anchor for anchor, _ in self.open):
                return f"the alias *{event.anchor} is inside the value that it names."
            size, height = self.anchors.get(event.anchor, (0, 0))
            self.size, self.aliased = self.size + size, self.aliased + size
            self.deepest[-1] = max(self.deepest[-1], depth + height)
        if self.aliased > MAX_ALIASED:
            return f"its aliases (*name) stand for more than {MAX_ALIASED // 10**6} MB of text, which is the limit."
        if self.deepest[-1] > MAX_DEPTH:
            return f"its lists and keys are more than {MAX_DEPTH} levels deep, which is the limit."
        return None
