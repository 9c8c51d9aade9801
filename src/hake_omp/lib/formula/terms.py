"""A formula: named terms, in an order in which they can be computed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from hake_omp.lib.formula.syntax import FormulaError, Node, keys_in, parse, with_keys

MAX_TERMS = 200
RESULT = "tac_t"


def parameter_key(name: str) -> str:
    """A parameter's key differs from that of a term of the same name."""
    return f"parameter {name}"


def is_parameter(key: str) -> bool:
    """Whether the key is a parameter's."""
    return key.startswith(parameter_key(""))


@dataclass(frozen=True)
class Term:
    """`source` says where it is written: a file and line, or a paper and equation."""

    key: str
    expression: str
    source: str
    tree: Node

    @classmethod
    def read(
        cls,
        key: str,
        expression: str,
        source: str,
        key_of: Callable[[str], str],
        guard: Callable[[Node], Node] = lambda tree: tree,
    ) -> "Term":
        """`key_of` gives the key that a name stands for, or raises FormulaError. `guard` can rewrite the tree."""
        try:
            return cls(key, expression, source, with_keys(guard(parse(expression)), key_of))
        except FormulaError as error:
            raise FormulaError(f"{source}: {key.rpartition('.')[2]}: {error}") from None

    @cached_property
    def uses(self) -> list[str]:
        """The keys that its expression names."""
        return keys_in(self.tree)


class Formula:
    """`terms` has each term after those that it uses, and otherwise in the order given."""

    def __init__(self, terms: Iterable[Term]) -> None:
        given = {term.key: term for term in terms}
        self.terms: dict[str, Term] = {}

        def add(key: str, path: list[str]) -> None:
            if key in path:
                circle = [*path[path.index(key) :], key]
                places = "; ".join(dict.fromkeys(given[one].source for one in circle))
                raise FormulaError(f"{places}: these terms go in a circle: {' needs '.join(circle)}.")
            if key in given and key not in self.terms:
                for used in given[key].uses:
                    add(used, [*path, key])
                self.terms[key] = given[key]

        for key in given:
            add(key, [])

    def reached_from(self, keys: Iterable[str]) -> set[str]:
        """These keys, and all that they use through any branch."""
        reached = set(keys)
        for key, term in reversed(self.terms.items()):
            if key in reached:
                reached.update(term.uses)
        return reached

    def resting_on(self, keys: Iterable[str]) -> set[str]:
        """These keys, and all the terms that use them through any branch."""
        resting = set(keys)
        for key, term in self.terms.items():
            if resting.intersection(term.uses):
                resting.add(key)
        return resting
