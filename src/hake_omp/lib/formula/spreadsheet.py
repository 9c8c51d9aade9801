"""An expression as a spreadsheet's formula, which gives an error wherever the engine gives no value."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from hake_omp.lib.formula.functions import GUARD_DIGITS, is_rising
from hake_omp.lib.formula.syntax import COMPARISONS, Call, Name, Node, Number

NO_VALUE = "NA()"
# Excel allows 8192 characters and 64 levels of functions. A larger part of a formula gets a cell of its own.
_LONGEST, _DEEPEST = 1000, 20
_NAMES = {"normal_cdf": "NORMSDIST", "sd": "STDEV", "highest": "MAX", "lowest": "MIN"}


@dataclass(frozen=True)
class SeriesRanges:
    """The cells of a series' years, in order, of its values, and of their logarithms."""

    years: str
    values: str
    logs: str


@dataclass(frozen=True)
class Translator:
    """`addresses` has the cell of each term and input, and `blanks` the keys of the cells that are empty.

    `own_cell` puts a part of an expression, with its formula, into a new cell and returns the address.
    """

    addresses: Mapping[str, str]
    blanks: frozenset[str]
    own_cell: Callable[[Node, str], str]
    series: Mapping[str, SeriesRanges] = field(default_factory=dict)

    def formula(self, node: Node) -> str:
        """Without the leading equals sign."""
        if isinstance(node, Number):
            return repr(node.value).removesuffix(".0").upper()
        if isinstance(node, Name):
            address = self.addresses.get(node.key, NO_VALUE)
            # A spreadsheet would read an empty cell as 0.
            return f"IF(ISNUMBER({address}),{address},{NO_VALUE})" if node.key in self.blanks else address
        text = self._call(node)
        return self.own_cell(node, text) if len(text) > _LONGEST or node.depth % _DEEPEST == 0 else text

    def _call(self, node: Call) -> str:
        function, arguments = node.function, node.arguments
        if function in ("+", "-", "*", "/", "^"):
            return function.join(map(self._operand, arguments))
        if function == "negative":
            return f"-{self._operand(arguments[0])}"
        if function in (*COMPARISONS, "and", "or", "not", "given"):
            return f"IF({self._condition(node)},1,0)"
        if function == "if":
            return f"IF({self._test(arguments[0])},{self.formula(arguments[1])},{self.formula(arguments[2])})"
        if function == "clamp":
            low, high = map(self._repeatable, arguments[1:])
            return f"IF({low}>{high},{NO_VALUE},MIN(MAX({self.formula(arguments[0])},{low}),{high}))"
        if function == "round":
            digits = self._repeatable(arguments[1]) if len(arguments) > 1 else "0"
            return f"ROUND(ROUND({self.formula(arguments[0])},{digits}+{GUARD_DIGITS}),{digits})"
        if function in ("step", "interpolate"):
            return self._table(function, arguments)
        if node.series:
            return self._of_series(node, self.series[node.series]) if node.series in self.series else NO_VALUE
        return f"{_NAMES.get(function, function.upper())}({','.join(map(self.formula, arguments))})"

    def _operand(self, node: Node) -> str:
        """Every operation is in brackets, because a spreadsheet reads -x^2 and x^y^z in another order."""
        is_operation = isinstance(node, Call) and node.function in ("+", "-", "*", "/", "^", "negative")
        return f"({self.formula(node)})" if is_operation else self.formula(node)

    def _repeatable(self, node: Node) -> str:
        """A short text for a part that the formula must write more than once."""
        return self.own_cell(node, self.formula(node)) if isinstance(node, Call) else self.formula(node)

    def _test(self, node: Node) -> str:
        """TRUE or FALSE. A spreadsheet's AND and OR would need a value on both sides."""
        if isinstance(node, Call) and node.depth % _DEEPEST:
            return self._condition(node) or f"{self._operand(node)}<>0"
        return f"{self._operand(node)}<>0"

    def _condition(self, node: Call) -> str | None:
        first, last = node.arguments[0], node.arguments[-1]
        if node.function in COMPARISONS:
            sign = {"==": "=", "!=": "<>"}.get(node.function, node.function)
            return f"{self._operand(first)}{sign}{self._operand(last)}"
        if node.function == "and":
            return f"IF({self._test(first)},{self._test(last)},FALSE)"
        if node.function == "or":
            return f"IF({self._test(first)},TRUE,{self._test(last)})"
        if node.function == "not":
            return f"NOT({self._test(first)})"
        if node.function == "given" and isinstance(first, Name):
            return f"ISNUMBER({self.addresses.get(first.key, NO_VALUE)})"
        return None

    def _table(self, function: str, arguments: Sequence[Node]) -> str:
        x, *table = map(self._repeatable, arguments)
        edges, values = table[::2], table[1::2]
        pieces = [NO_VALUE, *values]
        if function == "interpolate":
            points = pairwise(zip(edges, values, strict=True))
            lines = [f"{y1}+({y2}-{y1})*({x}-{x1})/({x2}-{x1})" for (x1, y1), (x2, y2) in points]
            pieces = [values[0], *lines, values[-1]]
        chosen = f"CHOOSE(1+{'+'.join(f'({x}>={edge})' for edge in edges)},{','.join(pieces)})"
        numbers = [edge.value for edge in arguments[1::2] if isinstance(edge, Number)]
        if len(edges) == 1 or (len(numbers) == len(edges) and is_rising(numbers)):
            return chosen
        return f"IF(AND({','.join(f'{a}<{b}' for a, b in pairwise(edges))}),{chosen},{NO_VALUE})"

    def _of_series(self, node: Call, ranges: SeriesRanges) -> str:
        years = [self._repeatable(year) for year in node.arguments]
        first, last = years[0], years[-1]
        within = f'{ranges.years},">="&{first},{ranges.years},"<="&{last}'
        if node.function in ("value", "mean"):
            return f"AVERAGEIFS({ranges.values},{within})"
        start, end = f'COUNTIF({ranges.years},"<"&{first})+1', f'COUNTIF({ranges.years},"<="&{last})'
        logs, times, values = (
            f"INDEX({cells},{start}):INDEX({cells},{end})" for cells in (ranges.logs, ranges.years, ranges.values)
        )
        if node.function == "slope":
            return f"IF(COUNTIFS({within})<2,{NO_VALUE},SLOPE({logs},{times}))"
        # MAX and MIN of empty cells would be 0.
        summary = f"IF(COUNT({values})=0,{NO_VALUE},{_NAMES[node.function]}({values}))"
        return f"IF(COUNTIFS({within})=0,{NO_VALUE},{summary})"
