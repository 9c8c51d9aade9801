"""Reading an expression into a tree. The text is only ever parsed: it is never run as code."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import lark

from hake_omp.lib.errors import UserError, did_you_mean

MAX_LENGTH = 2000
MAX_DEPTH = 50
MAX_ARGUMENTS = 101
YEAR = "Y"
SERIES_FUNCTIONS = ("value", "mean", "slope", "sd", "highest", "lowest")
COMPARISONS = ("<", "<=", "==", "!=", ">=", ">")

_NAME = r"[^\W\d]\w*"
_GRAMMAR = rf"""
    ?start: either
    ?either: both | either OR both -> infix
    ?both: denial | both AND denial -> infix
    ?denial: comparison | "not" denial -> denied
    ?comparison: sum | sum COMPARE sum -> infix
    ?sum: product | sum (PLUS | MINUS) product -> infix
    ?product: signed | product (TIMES | OVER) signed -> infix
    ?signed: power | (PLUS | MINUS) signed -> sign
    ?power: atom | atom POWER signed -> infix
    ?atom: NUMBER -> number | NAME -> name | NAME "(" (either ("," either)*)? ")" -> call | "(" either ")"
    OR: "or"
    AND: "and"
    COMPARE: "<=" | ">=" | "==" | "!=" | "<" | ">"
    PLUS: "+"
    MINUS: "-" | "−"
    TIMES: "*"
    OVER: "/"
    POWER: "^"
    NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?/
    NAME: /{_NAME}(\.{_NAME})?/
    %ignore /\s+/
"""

_TABLE = range(3, MAX_ARGUMENTS + 1, 2)
_SEVERAL = range(2, MAX_ARGUMENTS + 1)
# Each function's counts of arguments, and how it is written.
SIGNATURES: dict[str, tuple[range | tuple[int, ...], str]] = {
    "min": (_SEVERAL, "a, b, ..."),
    "max": (_SEVERAL, "a, b, ..."),
    "abs": ((1,), "x"),
    "exp": ((1,), "x"),
    "ln": ((1,), "x"),
    "sqrt": ((1,), "x"),
    "normal_cdf": ((1,), "x"),
    "clamp": ((3,), "x, low, high"),
    "round": ((1, 2), "x, digits"),
    "if": ((3,), "test, a, b"),
    "given": ((1,), "name"),
    "interpolate": (_TABLE, "x, x1, y1, x2, y2, ..."),
    "step": (_TABLE, "x, x1, y1, x2, y2, ..."),
    "value": ((2,), "series, year"),
    **dict.fromkeys(SERIES_FUNCTIONS[1:], ((3,), "series, first year, last year")),
}
_HINTS = {
    r"\*\s*\*": "Write a power as x^2.",
    r"(?<![<>=!])=(?!=)|<>": "Compare with == or !=.",
    r"%": "Write 10% as 0.1.",
    r";": "Put commas between a function's arguments.",
    r"\b\d+[ _,]\d+\b": "Write a number with a decimal point, and with no spaces or commas.",
    r"[<>]=?[^<>,]+[<>]": "Join two comparisons with `and`.",
}


class FormulaError(UserError):
    """A mistake in a formula."""


@dataclass(frozen=True)
class Number:
    """A number, as typed in the expression."""

    value: float


@dataclass(frozen=True)
class Name:
    """`text` is as typed. `key` names the term or the input that it stands for."""

    text: str
    key: str


@dataclass(frozen=True)
class Call:
    """A function or an operator, with its arguments. A minus sign before a value is the function `negative`.

    `series` is the first argument of a function of a series, which is not among `arguments`. A call that
    `is_guard` was added by the engine, and is not shown.
    """

    function: str
    arguments: tuple["Node", ...]
    depth: int
    series: str | None = None
    is_guard: bool = False


Node = Number | Name | Call


def is_name(text: str) -> bool:
    """Whether a term or a parameter can be called this."""
    return bool(re.fullmatch(_NAME, text)) and text not in ("and", "or", "not", YEAR)


@lru_cache(maxsize=1024)
def parse(text: str) -> Node:
    """The expression's tree. Raises FormulaError with the cause."""
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"it has more than {MAX_LENGTH} characters. Split it into several terms.")
    try:
        tree = _parser().parse(text)
    except lark.UnexpectedInput as error:
        if isinstance(error, lark.UnexpectedToken) and error.token.type == "$END":
            raise FormulaError("it ends too soon. A bracket or a value is missing.") from None
        hint = next((f" {hint}" for pattern, hint in _HINTS.items() if re.search(pattern, text)), "")
        start = error.pos_in_stream or 0
        raise FormulaError(
            f"it cannot be read from character {start + 1}: {text[start : start + 20]!r}.{hint}"
        ) from None
    assert isinstance(tree, Node)
    return tree


def walk(node: Node) -> Iterator[Node]:
    """The node, and every node under it."""
    yield node
    if isinstance(node, Call):
        for argument in node.arguments:
            yield from walk(argument)


def keys_in(node: Node) -> list[str]:
    """The terms and inputs that it names, from left to right."""
    return list(dict.fromkeys(one.key for one in walk(node) if isinstance(one, Name)))


def with_keys(node: Node, key_of: Callable[[str], str]) -> Node:
    """The same tree, with the key that each name stands for."""
    if isinstance(node, Call):
        return replace(node, arguments=tuple(with_keys(argument, key_of) for argument in node.arguments))
    return Name(node.text, key_of(node.text)) if isinstance(node, Name) else node


def call(function: str, *arguments: Node, series: str | None = None) -> Call:
    depth = 1 + max((argument.depth for argument in arguments if isinstance(argument, Call)), default=0)
    if depth > MAX_DEPTH:
        raise FormulaError(f"it is more than {MAX_DEPTH} operations deep. Split it into several terms.")
    return Call(function, arguments, depth, series)


@lark.v_args(inline=True)
class _Builder(lark.Transformer[lark.Token, Node]):
    """One method for each rule of the grammar that has a name after its arrow."""

    def number(self, token: lark.Token) -> Node:
        if not math.isfinite(float(token)):
            raise FormulaError(f"{token} is too large a number.")
        return Number(float(token))

    def name(self, token: lark.Token) -> Node:
        return Name(str(token), str(token))

    def infix(self, left: Node, operator: lark.Token, right: Node) -> Node:
        return call(operator.replace("−", "-"), left, right)

    def denied(self, test: Node) -> Node:
        return call("not", test)

    def sign(self, sign: lark.Token, value: Node) -> Node:
        return value if sign == "+" else call("negative", value)

    def call(self, token: lark.Token, *arguments: Node) -> Node:
        function = str(token)
        if function not in SIGNATURES:
            hint = (
                " For the natural logarithm, write ln."
                if function == "log"
                else did_you_mean(function.lower(), SIGNATURES)
            )
            raise FormulaError(f"there is no function {function}.{hint} The functions are: {', '.join(SIGNATURES)}.")
        counts, usage = SIGNATURES[function]
        if len(arguments) not in counts:
            raise FormulaError(f"{function} cannot take {len(arguments)} arguments. Write {function}({usage}).")
        if function in (*SERIES_FUNCTIONS, "given"):
            if not isinstance(arguments[0], Name):
                raise FormulaError(f"the first argument of {function} must be a name. Write {function}({usage}).")
            if function in SERIES_FUNCTIONS:
                return call(function, *arguments[1:], series=arguments[0].text)
        return call(function, *arguments)


@cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_Builder())
