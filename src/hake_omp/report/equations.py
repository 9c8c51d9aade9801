"""The rows of tac_terms as equations, in the papers' symbols. Any procedure's formula can be written in this way."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from markupsafe import Markup

from hake_omp.lib.formula.syntax import COMPARISONS, Call, FormulaError, Name, Node, Number, parse
from hake_omp.lib.formula.working import DIGITS
from hake_omp.lib.wording import plain

Row = dict[str, Any]
# What follows an underscore is a subscript. Any other term is shown by its name.
_SYMBOLS = {
    **{"trend": "s", "level": "J", "target": "T", "theta": "θ", "catch_share": "share", "mean_level": "J_mean"},
    **{"responsiveness": "λ", "lambda_up": "λ_up", "lambda_down": "λ_down", "a_t": "a", "b_t": "b", "c_t": "c"},
    **{"previous_catch_t": "C*", "trend_catch_t": "C_trend", "level_catch_t": "C_level", "penalty_t": "Pen"},
    **{"unconstrained_t": "C", "q_min": "Q_min", "q_width": "Q_width", "max_decrease_when_low": "MaxDecr_low"},
    **{"max_increase": "MaxIncr", "max_decrease": "MaxDecr", "lower_limit_t": "TAC_min", "upper_limit_t": "TAC_max"},
    **{"within_change_limits_t": "C_limited", "with_floor_t": "C_floored", "limited_t": "C_final", "tac_t": "TAC"},
    **{"previous_tac_t": "TAC_previous", "min_tac_t": "Floor", "max_tac_t": "Cap", "fixed_tac_t": "TAC_fixed"},
    "recommended_t": "TAC_advised",
}
_SIGNS = {"*": "×", "-": "−", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
# How tightly each holds its arguments. A phrase holds least.
_RANKS = {"or": 1, "and": 2, **dict.fromkeys(COMPARISONS, 4), "+": 5, "-": 5, "*": 6, "/": 6}
_PHRASE, _NEGATIVE, _TIGHTEST = 0, 5, 8
_PHRASES = {
    ("if", 3): "{1} if {0}, and otherwise {2}",
    ("clamp", 3): "{0}, kept between {1} and {2}",
    ("round", 1): "{0}, rounded",
    ("given", 1): "{0} is given",
}
_OPTIONAL = ("min_tac_t", "max_tac_t", "fixed_tac_t")


def equations(terms: Sequence[Row]) -> list[Row]:
    """Each row gains its `symbol`, and as HTML its `equation` and its `numbers`, if it has them.

    A term that only passes on another's value is left out, and that other stands in for it. Unused data go too.
    """
    names = {row["term"] for row in terms}
    trees = {row["position"]: _as_given(parse(row["expression"]), names) for row in terms if row["kind"] == "term"}
    stand_ins = {
        row["term"]: tree.text
        for row in terms
        if isinstance(tree := trees.get(row["position"]), Name) and not row["working"] and not row["species"]
    }

    def symbol(text: str, defined: str = "") -> Markup:
        if text in stand_ins and stand_ins[text] != text:
            return symbol(stand_ins[text])
        return _symbol(text, defined, names)

    def shown(row: Row) -> Row:
        tree = trees.get(row["position"])
        equation = _written(tree, lambda text: symbol(text, row["term"])) if tree else None
        if row["species"] and row["term"] == "unconstrained_t":
            # Its label calls it a blend, which a user's own term need not be.
            row = row | {"meaning": row["meaning"] or "The species' catch before the limits"}
        return row | {"symbol": symbol(row["term"]), "equation": equation, "numbers": _numbers(row, symbol)}

    steps = (row for row in terms if row["value"] is not None and (row["is_needed"] or row["kind"] != "given"))
    return [shown(row) for row in steps if row["term"] not in stand_ins or row["species"]]


def changes_as_equations(changes: Sequence[Row], terms: Sequence[Row]) -> Iterator[Row]:
    """The rows of procedure_changes. The two values of a changed term become equations, as HTML."""
    names = {row["term"] for row in terms}

    def equation(term: str, expression: str) -> Markup:
        right = _written(parse(expression), lambda text: _symbol(text, term, names))
        return Markup("{} = {}").format(_symbol(term, "", names), right)

    for row in changes:
        sides = [side for side in ("base_value", "value") if row["key"].startswith("formula.") and row[side]]
        yield row | {side: equation(row["key"].rpartition(".")[2], row[side]) for side in sides}


def _symbol(text: str, defined: str, names: set[str]) -> Markup:
    """`defined` is the term whose equation it is in, and `names` are all the procedure's terms."""
    species, _, name = text.rpartition(".")
    # A symbol that is also the name of one of the user's terms would be taken for it.
    is_known = name in _SYMBOLS and _SYMBOLS[name] not in names
    letter, _, lower = _SYMBOLS[name].partition("_") if is_known else (name, "", "")
    # A term that names itself means the parameter of that name: its base.
    lower = ", ".join(filter(None, (lower, species, "base" * (text == defined))))
    return Markup("<i>{}</i><sub>{}</sub>" if lower else "<i>{}</i>").format(letter, lower)


def _as_given(tree: Node, names: set[str]) -> Node:
    """Without the choices that ask whether there is a floor, a cap or a fixed TAC."""
    match tree:
        case Call("if", (Call("given", (Name(name),)), then, otherwise)) if name in _OPTIONAL:
            return _as_given(then if name in names else otherwise, names)
        case Call():
            return replace(tree, arguments=tuple(_as_given(argument, names) for argument in tree.arguments))
    return tree


def _numbers(row: Row, symbol: Callable[[str], Markup]) -> Markup | None:
    """A working is SQL, which differs from a formula only in the names of three functions."""
    if not (text := row["working"]):
        return None
    if "clamp(" in row["expression"]:
        text = re.sub(r"least\(greatest\(([^()]+)\), ", r"clamp(\1, ", text)
    try:
        return _written(parse(text.replace("least(", "min(").replace("greatest(", "max(")), symbol)
    except FormulaError:
        # Its numbers have made it longer than a formula may be.
        return Markup.escape(row["working"])


def _written(node: Node, symbol: Callable[[str], Markup], least_rank: int = _PHRASE) -> Markup:
    """In brackets, if it holds less tightly than `least_rank`."""
    if isinstance(node, Number):
        return Markup.escape(plain(node.value, DIGITS))
    if isinstance(node, Name):
        return symbol(node.text)

    def parts(rank: int) -> Iterator[Markup]:
        return (_written(argument, symbol, rank) for argument in node.arguments)

    function, first, last = node.function, node.arguments[0], node.arguments[-1]
    if rank := _RANKS.get(function, _PHRASE):
        sides = _written(first, symbol, rank), _SIGNS.get(function, function), _written(last, symbol, rank + 1)
        text = Markup(" ").join(sides)
    elif function == "^":
        text = Markup("{}<sup>{}</sup>").format(_written(first, symbol, _TIGHTEST), _written(last, symbol))
        rank = _TIGHTEST - 1
    elif function in ("negative", "not"):
        text = ("−" if function == "negative" else "not ") + _written(first, symbol, _TIGHTEST)
        rank = _NEGATIVE if function == "negative" else _RANKS["and"]
    elif phrase := _PHRASES.get((function, len(node.arguments))):
        text = Markup(phrase).format(*parts(1))
    elif function in ("interpolate", "step"):
        x, *table = parts(1)
        point = Markup("{2} at {0} = {1}" if function == "interpolate" else "{2} from {0} = {1}")
        text = Markup("; ").join(point.format(x, *pair) for pair in zip(table[::2], table[1::2], strict=True))
        text += "; linear between these, and constant beyond" * (function == "interpolate")
    else:
        text, rank = Markup("{}({})").format(function, Markup(", ").join(parts(1))), _TIGHTEST
    return text if rank >= least_rank else Markup("({})").format(text)
