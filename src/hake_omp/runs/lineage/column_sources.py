"""The table columns that each column of a query comes from, by sqlglot."""

import json
import logging
from collections.abc import Iterator
from dataclasses import dataclass

import sqlglot
from sqlglot import exp
from sqlglot.lineage import Node, lineage
from sqlglot.optimizer.qualify import qualify
from sqlglot.optimizer.scope import Scope, traverse_scope

Schema = dict[str, dict[str, dict[str, str]]]
# The schema, the table and the column.
Place = tuple[str, str, str]

_SEEDS = "parameters"
# A column that is added to each select, to carry the columns that choose its rows.
_FILTERS = "_filters"

# It warns of SQL that it can follow only in part, and the user can do nothing about that.
logging.getLogger("sqlglot").setLevel(logging.ERROR)


@dataclass(frozen=True)
class Sources:
    """`is_copy` says that the column is taken from them as it is."""

    places: tuple[Place, ...]
    is_copy: bool


def column_sources(sql: str, schema: Schema) -> dict[str, Sources]:
    """What gives or decides each output column. Empty for SQL that sqlglot cannot follow."""
    try:
        query = sqlglot.parse_one(sql, dialect="duckdb")
        for table in query.find_all(exp.Table):
            table.set("catalog", None)
        _expand_json_records(query)
        query = qualify(query, dialect="duckdb", schema=dict(schema), validate_qualify_columns=False)
        for scope in traverse_scope(query):
            if isinstance(scope.expression, exp.Select):
                _add_conditions(scope.expression, scope)
        _align_unions(query)
        traces = lineage(None, query, dict(schema), dialect="duckdb", trim_selects=False)
    except sqlglot.errors.SqlglotError:
        return {}
    return {name: _sources(list(trace.walk())) for name, trace in traces.items() if name != _FILTERS}


def _sources(steps: list[Node]) -> Sources:
    places = [
        (step.expression.db, step.expression.name, step.name.rpartition(".")[2].strip('"'))
        for step in steps
        if isinstance(step.expression, exp.Table)
    ]
    return Sources(tuple(dict.fromkeys(places)), all(_is_plain(step.expression.unalias()) for step in steps))


def _is_plain(value: exp.Expr) -> bool:
    if isinstance(value, exp.Tuple) and value.expressions:
        # The columns that decide the value follow it.
        value = value.expressions[0]
    return isinstance(value, (exp.Table, exp.Column, exp.Null))


def _add_conditions(select: exp.Select, scope: Scope) -> None:
    """sqlglot follows only the values that are selected. So write into each the columns that decide it.

    A join decides what is taken from the joined table. A filter decides an aggregate, a window and a constant.
    """
    filters = _filters(select, scope)
    joins = {join.alias_or_name: join for join in select.args.get("joins", []) if join.args.get("on")}
    windows = {window.name: window for window in select.args.get("windows", [])}
    selected: list[exp.Expr] = []
    for column in select.selects:
        value = column.unalias()
        deciders = list(filters) if _depends_on_rows(value) else []
        for window in list(value.find_all(exp.Window)):
            if window.alias in windows:
                deciders += windows[window.alias].find_all(exp.Column)
        for part in list(value.find_all(exp.Column)):
            if part.table in scope.sources and part.parent_select is not select:
                # A subquery compares its rows with this column.
                deciders.append(part)
            if part.table in joins:
                deciders += _join_deciders(joins[part.table], part, scope)
        whole = exp.Tuple(expressions=[one.copy() for one in (value, *deciders)])
        selected.append(exp.alias_(whole, column.alias_or_name, quoted=True) if deciders else column)
    selected.append(exp.alias_(exp.Tuple(expressions=[one.copy() for one in filters]), _FILTERS))
    select.set("expressions", selected)


def _depends_on_rows(value: exp.Expr) -> bool:
    is_constant = not value.find(exp.Column, exp.Star, exp.Null)
    return is_constant or bool(value.find(exp.AggFunc, exp.Window))


def _filters(select: exp.Select, scope: Scope) -> list[exp.Column]:
    """The columns that choose the rows of a select, here or in the steps that it reads."""
    clauses = [select.args.get(name) for name in ("where", "having", "qualify")]
    clauses += [join.args.get("on") for join in select.args.get("joins", []) if join.is_semi_or_anti_join]
    columns = [column for clause in clauses if clause for column in clause.find_all(exp.Column)]
    first = select.args["from_"].this.alias_or_name if select.args.get("from_") else ""
    step = scope.sources.get(first)
    if isinstance(step, Scope) and isinstance(step.expression, exp.Query):
        columns.append(exp.column(_FILTERS, first))
    return columns


def _join_deciders(join: exp.Join, taken: exp.Column, scope: Scope) -> list[exp.Column]:
    """The columns that decide what a join gives for `taken`.

    Keys that only pair the rows of two tables are left out, unless they look up a seed or are all that is tested.
    """
    columns = list(join.args["on"].find_all(exp.Column))
    table = scope.sources.get(taken.table)
    if isinstance(table, exp.Table) and table.db == _SEEDS:
        return columns
    keys = [column for column in columns if _is_key(column)]
    conditions = [column for column in columns if not _is_key(column)]
    if isinstance(taken.parent, exp.Is) and taken in keys:
        # A test of whether the key is null asks only whether the join found a row.
        taken.replace(exp.null())
        return conditions or keys
    return conditions


def _is_key(column: exp.Column) -> bool:
    pair = column.parent
    return isinstance(pair, (exp.EQ, exp.NullSafeEQ)) and all(
        isinstance(side, exp.Column) for side in (pair.left, pair.right)
    )


def _expand_json_records(query: exp.Expr) -> None:
    """Spell out the columns that the python_result macro unnests, which sqlglot would take for one."""
    for call in list(query.find_all(exp.Anonymous)):
        if call.name.lower() == "json_transform_strict" and (select := call.parent_select):
            names = json.loads(call.expressions[1].name)
            select.set("expressions", [exp.column("record").as_(name) for name in names])


def _align_unions(query: exp.Expr) -> None:
    """sqlglot follows a union's columns by position, so put those of a union by name in one order."""
    for union in reversed(list(query.find_all(exp.Union))):
        if union.args.get("by_name"):
            branches = list(_branches(union))
            names = list(dict.fromkeys(name for branch in branches for name in branch.named_selects))
            for branch in branches:
                own = {column.alias_or_name: column for column in branch.selects}
                branch.set("expressions", [own.get(name) or exp.null().as_(name) for name in names])


def _branches(query: exp.Query) -> Iterator[exp.Query]:
    if isinstance(query, exp.Union):
        yield from _branches(query.left)
        yield from _branches(query.right)
    else:
        yield query
