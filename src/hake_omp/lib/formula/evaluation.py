"""A formula's values for given inputs: what each term is, what the result needs, and why a term has no value."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from hake_omp.lib.formula.functions import FUNCTIONS, Values, is_rising, why_no_value
from hake_omp.lib.formula.series import Window
from hake_omp.lib.formula.syntax import Call, Name, Node, Number, keys_in
from hake_omp.lib.formula.terms import Formula, Term

Series = Mapping[str, Mapping[int, float]]


@dataclass(frozen=True)
class Gap:
    """Where a missing value starts. `missing_input` is the key of the input that has none, if that is the cause."""

    term: Term
    cause: str
    missing_input: str | None = None
    is_below_steps: bool = False

    @property
    def message(self) -> str:
        """The place, the term and the cause."""
        return f"{self.term.source}: {self.term.key} has no value, because {self.cause}."


class Evaluation:
    """Every term, computed. An input is a number or an array of draws; one that is left out has no value.

    The methods that follow a branch are for a single draw. The series functions are too.
    """

    def __init__(self, formula: Formula, inputs: Mapping[str, Values], series: Series | None = None) -> None:
        self.formula, self.inputs, self.series = formula, inputs, series or {}
        self._values = {key: _finite(value) for key, value in inputs.items() if value is not None}
        for key, term in formula.terms.items():
            self._values[key] = self.of(term.tree)

    def __getitem__(self, key: str) -> Values:
        """The value of a term or an input. It is NaN in each draw that has none."""
        return self._values.get(key, np.array(np.nan))

    def number(self, key: str) -> float | None:
        """The value of a term or an input, where there is a single draw. It is None if it has none."""
        value = self[key].item()
        return None if np.isnan(value) else value

    def of(self, node: Node) -> Values:
        """The value of any part of an expression."""
        if isinstance(node, Number):
            return np.array(node.value)
        if isinstance(node, Name):
            return self[node.key]
        if node.series:
            has_years = not any(np.isnan(self.of(year)) for year in node.arguments)
            return _finite(self.window(node).value if has_years else np.nan)
        with np.errstate(all="ignore"):
            return _finite(FUNCTIONS[node.function](*map(self.of, node.arguments)))

    def window(self, call: Call) -> Window:
        """What a call of a series function reads."""
        name, years = call.series or "", [self.of(year).item() for year in call.arguments]
        return Window(call.function, name, self.series.get(name), years[0], years[-1])

    def counted_arguments(self, call: Call, unknown: Collection[str] = ()) -> tuple[Node, ...]:
        """Those that count: of `if`, `and` and `or`, the test and the branch taken.

        A test that rests on an `unknown` key could go either way.
        """
        test, *rest = call.arguments
        if call.function not in ("if", "and", "or") or any(key in unknown for key in keys_in(test)):
            return call.arguments
        value = self.of(test).item()
        if np.isnan(value):
            return (test,)
        if call.function == "if":
            return test, rest[0 if value else 1]
        return call.arguments if bool(value) == (call.function == "and") else (test,)

    def counted_nodes(self, node: Node, unknown: Collection[str] = (), inside_given: bool = True) -> Iterator[Node]:
        """The node, and the nodes under it that count."""
        yield node
        if isinstance(node, Call) and (inside_given or node.function != "given"):
            for argument in self.counted_arguments(node, unknown):
                yield from self.counted_nodes(argument, unknown, inside_given)

    def needed(self, keys: Iterable[str], unknown_inputs: Iterable[str] = (), inside_given: bool = True) -> set[str]:
        """These keys, and the terms and inputs that they need, whatever the values of the unknown inputs."""
        needed, unknown = set(keys), self.formula.resting_on(unknown_inputs)
        for key, term in reversed(self.formula.terms.items()):
            if key in needed:
                nodes = self.counted_nodes(term.tree, unknown, inside_given)
                needed.update(node.key for node in nodes if isinstance(node, Name))
        return needed

    def gaps(self, key: str) -> list[Gap]:
        """Every reason why this term has no value, in the first draw that has none."""
        missing = np.flatnonzero(np.isnan(self[key]))
        if not len(missing):
            return []
        inputs = {name: self[name].flat[missing[0] if self[name].size > 1 else 0] for name in self.inputs}
        draw = Evaluation(self.formula, inputs, self.series)
        lacking = {key}
        found: list[Gap] = []
        for term in reversed(self.formula.terms.values()):
            if term.key in lacking:
                found = [*draw._gaps_in(term, term.tree, lacking), *found]
        return list(dict.fromkeys(found))

    def _gaps_in(self, term: Term, node: Node, lacking: set[str]) -> Iterator[Gap]:
        """The gaps that start in this node, which has no value. Other terms with no value are added to `lacking`."""
        if isinstance(node, Name):
            lacking.add(node.key)
            if node.key not in self.formula.terms:
                yield Gap(term, f"{node.text} has none", node.key)
        elif isinstance(node, Call):
            empty = [argument for argument in self.counted_arguments(node) if np.isnan(self.of(argument))]
            for argument in empty:
                yield from self._gaps_in(term, argument, lacking)
            if not empty and node.series:
                yield Gap(term, self.window(node).problem or "a number in it is too large")
            elif not empty:
                values = [self.of(argument).item() for argument in node.arguments]
                is_below = node.function == "step" and bool(is_rising(values[1::2]))
                yield Gap(term, why_no_value(node.function, values), is_below_steps=is_below)


def _finite(values: Values) -> Values:
    """Infinity is no value either. Otherwise min(1 / 0, 3) would give a plausible 3."""
    return np.where(np.isfinite(values), values, np.nan)
