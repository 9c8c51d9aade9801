"""What the built-in terms need besides the papers' equations. The engine adds it, so that they read as printed."""

from collections.abc import Mapping
from dataclasses import replace

from hake_omp.calculation.tac.names import PARAMETERS, PREVIOUS_TAC
from hake_omp.lib.formula.syntax import COMPARISONS, Call, Name, Node, Number, call, keys_in

# Sums vary in their last digits. That must not decide the sign of a flat trend, or which way half a tonne is rounded.
_DIGITS_OF_A_TREND, _DIGITS_OF_A_MASS = 12, 6
_ZERO = Number(0)


def guarded(node: Node, built_in: Mapping[str, Node]) -> Node:
    """The same expression, with its guards. `built_in` has the trees of the procedure's built-in terms, by name."""
    if not isinstance(node, Call):
        return node
    first, *rest = arguments = tuple(guarded(argument, built_in) for argument in node.arguments)
    own = call(node.function, *arguments)
    if node.function == "round" and not rest:
        return call("round", _guard("round", first, Number(_DIGITS_OF_A_MASS)))
    if node.function in COMPARISONS and rest == [_ZERO]:
        return call(node.function, _guard("round", first, Number(_DIGITS_OF_A_TREND)), _ZERO)
    # A parameter of 0 needs no other factor, and so asks for no data.
    if node.function == "*" and (is_zero := _is_zero(first, built_in)) and _needs_indices(rest[0]):
        return _guard("if", is_zero, _ZERO, own)
    # A line that is level, or that has no first value, needs no x.
    if node.function == "interpolate":
        _, first_value, _, last_value = rest
        return _guard(
            "if", call("and", call("given", first_value), call("!=", first_value, last_value)), own, last_value
        )
    return own


def _guard(function: str, *arguments: Node) -> Call:
    return replace(call(function, *arguments), is_guard=True)


def _needs_indices(node: Node) -> bool:
    return any(name not in (*PARAMETERS, PREVIOUS_TAC) for name in keys_in(node))


def _is_zero(node: Node, built_in: Mapping[str, Node]) -> Node | None:
    """A test that the parameters alone make this 0, if they can."""
    if keys_in(node) and set(keys_in(node)) <= PARAMETERS.keys():
        return call("==", node, _ZERO)
    if isinstance(node, Name) and node.text in built_in:
        return _is_zero(built_in[node.text], built_in)
    if isinstance(node, Call) and node.function == "if":
        one, other = (_is_zero(branch, built_in) for branch in node.arguments[1:])
        return call("and", one, other) if one and other else None
    return None
