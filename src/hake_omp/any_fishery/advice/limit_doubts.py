"""Shares and limits of a formula that seem to be percentages, or to be in another unit."""

from collections.abc import Iterator

from hake_omp.any_fishery.advice.series_doubts import is_far
from hake_omp.any_fishery.verdicts import Doubt
from hake_omp.lib.formula.evaluation import Evaluation
from hake_omp.lib.formula.syntax import Call, Name, Node, Number
from hake_omp.lib.formula.terms import Term, is_parameter

# As a fraction, a rise of this much would be 300%.
_IMPOSSIBLE_RISE = 3
# A limit can bind from far away in a collapse, but not from this far. Tonnes and kilograms differ by 1000.
_OTHER_UNIT = 200


def limit_doubts(evaluation: Evaluation, term: Term, call: Call) -> Iterator[Doubt]:
    """The doubts about one call in a term."""
    if call.function in ("*", "clamp", "min", "max"):
        for argument in call.arguments:
            yield from _percentage(evaluation, term, argument)
    if call.function in ("clamp", "min", "max"):
        yield from _far_limit(evaluation, term, call)


def _is_given(node: Node) -> bool:
    return isinstance(node, Number) or (isinstance(node, Name) and is_parameter(node.key))


def _as_fraction(evaluation: Evaluation, node: Node) -> str:
    value = float(evaluation.of(node))
    if isinstance(node, Name):
        return f"If {value:g} is a percentage, set the parameter {node.text}: {value / 100:g}"
    return f"If {value:g} is a percentage, write {value / 100:g} in its place."


def _percentage(evaluation: Evaluation, term: Term, call: Node) -> Iterator[Doubt]:
    """A multiplier or a limit such as 1 - cap, with a cap of 20."""
    while isinstance(call, Name) and call.key in evaluation.formula.terms:
        term = evaluation.formula.terms[call.key]
        call = term.tree
    if not isinstance(call, Call) or call.function not in ("+", "-"):
        return
    one, share = call.arguments
    if call.function == "+" and share == Number(1):
        one, share = share, one
    if one != Number(1) or not _is_given(share):
        return
    value = float(evaluation.of(share))
    if value > 1 if call.function == "-" else value >= _IMPOSSIBLE_RISE:
        name = share.text if isinstance(share, Name) else term.key
        message = f"{term.source}: {name}: {value:g} is used as a fraction, so it means {100 * value:g}%."
        yield Doubt("percentage_as_fraction", [name, f"{value:g}"], message, [_as_fraction(evaluation, share)])


def _far_limit(evaluation: Evaluation, term: Term, call: Call) -> Iterator[Doubt]:
    """A limit that binds from very far away."""
    limited = [call.arguments[0]] if call.function == "clamp" else [one for one in call.arguments if not _is_given(one)]
    if len(limited) != 1:
        return
    before, after = float(evaluation.of(limited[0])), float(evaluation.of(call))
    if before <= 0 or after <= 0 or not is_far(after, before):
        return
    facts, message = (
        [term.key, f"{after:g}"],
        f"{term.source}: {term.key}: {call.function} turns {before:g} into {after:g}.",
    )
    limits = call.arguments[1:] if call.function == "clamp" and all(map(_is_given, call.arguments[1:])) else ()
    low, high = (float(evaluation.of(limit)) for limit in limits) if limits else (0, 0)
    if 50 <= low <= 100 <= high <= 200:
        remedies = [_as_fraction(evaluation, limit) for limit in limits]
        yield Doubt("far_limit", facts, message, remedies, could_be_real=after < before)
    else:
        # Limits on either side of 1 are for a ratio, which has no unit.
        could_be_real = low <= 1 <= high or not is_far(after, before, _OTHER_UNIT)
        yield Doubt("far_limit", facts, message, ["If the limit is in another unit, convert it."], could_be_real)
