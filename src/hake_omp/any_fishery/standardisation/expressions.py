"""A model file's SQL expressions. Each is one expression on the table's own columns, and can reach nothing else."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import duckdb
import pandas as pd

from hake_omp.lib.errors import UserError

Node = dict[str, Any]
Source = Callable[[str, bool], pd.Series]
"""Gives a column by name: as text if the second argument is true, and otherwise as what it mostly holds."""

_CLASSES = {
    *("BETWEEN", "CASE", "CAST", "COLLATE", "COLUMN_REF", "COMPARISON", "CONJUNCTION", "CONSTANT", "FUNCTION"),
    *("OPERATOR", "TYPE", "WINDOW"),
}
# The functions whose result depends on nothing but their arguments.
_PURE = """
    select function_name from duckdb_functions() where internal group by 1
    having bool_or(
        function_type in ('aggregate', 'window')
        or (function_type = 'scalar' and stability = 'CONSISTENT')
        or (function_type = 'macro' and not regexp_matches(macro_definition, 'select|current_|now\\(|random', 'i'))
    )
    and not regexp_matches(
        function_name, '^(current_|pg_|duckdb_|json_.*sql|json_serialize|get(env|var)|in_search|has_|session_|user$)'
    )
"""
_TEXT_FUNCTIONS = re.compile(
    r"\|\||!?~~\*?|\^@|concat.*|[lu]case|lower|upper|[lr]?trim|[lr]pad|left|right|substr.*|len|length|regexp_.*|replace|"
    r"contains|starts_with|ends_with|prefix|suffix|split.*|str(ing_split|ptime|pos)|try_strptime|instr|position|translate"
)


@dataclass(frozen=True)
class Expression:
    """`key` is where it stands in the model file, for messages."""

    key: str
    tree: Node

    @property
    def columns(self) -> list[str]:
        """The names that it reads."""
        return list(
            dict.fromkeys(".".join(n["column_names"]) for n, _ in _walk(self.tree) if n["class"] == "COLUMN_REF")
        )

    @property
    def summands(self) -> list[str]:
        """The names whose values go into the result, and do not only choose or group the rows."""
        return [
            ".".join(node["column_names"])
            for node, parent in _walk(self.tree)
            if node["class"] == "COLUMN_REF" and (parent is None or _passes_on(parent, node))
        ]


def _passes_on(parent: Node, node: Node) -> bool:
    is_arithmetic = parent.get("function_name") in ("+", "-", "*", "/", "sum", "round", "nullif", "greatest", "least")
    is_choice = parent["class"] in ("CASE", "CAST") or parent["type"] == "OPERATOR_COALESCE"
    return (is_arithmetic or is_choice) and node not in parent.get("partitions", ())


def _walk(node: Any, parent: Node | None = None) -> Iterator[tuple[Node, Node | None]]:
    if isinstance(node, dict) and "class" in node:
        yield node, parent
        parent = node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from _walk(child, parent)


class Evaluator:
    """A database of its own, with no access to files or the network, and with its settings locked."""

    def __init__(self) -> None:
        closed = dict.fromkeys(
            ("enable_external_access", "autoinstall_known_extensions", "autoload_known_extensions"), False
        )
        self.con = duckdb.connect(config={**closed, "default_collation": "nocase", "lock_configuration": True})
        self.empty = self._parsed("1")["statements"][0]
        self.pure = {name.lower() for (name,) in self.con.execute(_PURE).fetchall()}

    def _parsed(self, text: str) -> Node:
        return json.loads(self.con.execute("select json_serialize_sql(?)", [f"select {text}"]).fetchall()[0][0])

    def parse(self, key: str, text: str) -> Expression:
        """Raises UserError unless the text is one expression of allowed functions."""
        parsed = self._parsed(text)
        if parsed["error"]:
            raise UserError(f"{key}: {text!r} is not one SQL expression: {parsed['error_message'].splitlines()[0]}.")
        (statement, *more), plain = parsed["statements"], self.empty["node"]
        node = statement["node"]
        rest = [name for name in {*plain, *node} - {"select_list"} if node.get(name) != plain.get(name)]
        if more or rest or len(node["select_list"]) != 1 or node["select_list"][0].get("alias"):
            raise UserError(f"{key}: {text!r} must be one expression, with no clause, name or statement after it.")
        for inner, _ in _walk(node["select_list"]):
            if inner["class"] not in _CLASSES:
                raise UserError(f"{key}: a {inner['class'].lower()} is not allowed. Use only the row's own columns.")
            name = inner.get("function_name", "").lower()
            if name and name not in self.pure:
                raise UserError(f"{key}: there is no function {name} that works on the table's values alone.")
        return Expression(key, node["select_list"][0])

    def conditions(self, expression: Expression) -> Mapping[str, Expression]:
        """The parts that AND joins, by their text."""
        parts = expression.tree["children"] if expression.tree["type"] == "CONJUNCTION_AND" else [expression.tree]
        return {re.sub(r"^\((.*)\)$", r"\1", self._text(part)): Expression(expression.key, part) for part in parts}

    def _text(self, tree: Node) -> str:
        statement = self.empty | {"node": self.empty["node"] | {"select_list": [tree]}}
        wrapped = json.dumps({"error": False, "statements": [statement]})
        return str(self.con.execute("select json_deserialize_sql(?)", [wrapped]).fetchall()[0][0]).removeprefix(
            "SELECT "
        )

    def values(self, expression: Expression, source: Source, index: pd.Index) -> pd.Series:
        """Its value in each row. One that has none, such as the logarithm of zero, is null."""
        tree, table = deepcopy(expression.tree), pd.DataFrame({"position": range(len(index))}, index)
        for node, parent in list(_walk(tree)):
            if node["class"] == "COLUMN_REF":
                column = source(".".join(node["column_names"]), _takes_text(parent))
                node["column_names"] = [f"column {len(table.columns)}"]
                table[node["column_names"][0]] = column
        text = self._text(tree)
        has_window = any(node["class"] == "WINDOW" for node, _ in _walk(tree))
        self.con.register("data", table)
        try:
            found = self.con.sql(
                f"select {text if has_window else f'try({text})'} as value from data order by position"
            )
            if str(found.types[0]).startswith("DECIMAL"):
                found = found.select("cast(value as double) as value")
            if re.search(r"\[|STRUCT|MAP|INTERVAL|BLOB", str(found.types[0])):
                raise UserError(f"{expression.key}: gives a {found.types[0]}, and not a number, a text or a date.")
            return found.df().value.set_axis(index)
        except duckdb.Error as error:
            raise UserError(f"{expression.key}: {str(error).splitlines()[0]}") from None


def _takes_text(parent: Node | None) -> bool:
    """Whether a column in this place is meant as text. One that is mostly numbers can have words in it too."""
    if parent is None or parent["type"] in ("OPERATOR_IS_NULL", "OPERATOR_IS_NOT_NULL"):
        return parent is not None
    if _TEXT_FUNCTIONS.fullmatch(parent.get("function_name", "")):
        return True
    beside = (node["literal"] for node, above in _walk(parent) if above is parent and node["class"] == "CONSTANT")
    words = [one["text"] for one in beside if one["kind"] == "STRING"]
    is_compared = parent["class"] in ("COMPARISON", "OPERATOR") or parent.get("function_name") == "nullif"
    return is_compared and any(not re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?|\d{4}-\d\d-\d\d.*", word) for word in words)
