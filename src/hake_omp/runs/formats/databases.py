"""The published tables of earlier releases. Some lack columns, and there was no tac_terms before release 1.2.0."""

from typing import Any

import duckdb
import pandas as pd

from hake_omp.calculation.procedures.procedure_file import built_in
from hake_omp.calculation.tac.names import FIXED_TAC, GIVEN, PREVIOUS_TAC, key_of
from hake_omp.calculation.tac.procedure import procedure_from_row
from hake_omp.calculation.tac.term_table import COLUMNS, fixed_term_table, term_table
from hake_omp.lib.dbt_files.bundle import rows
from hake_omp.lib.dbt_files.project import declared_types, project_dir
from hake_omp.lib.errors import UserError
from hake_omp.lib.formula.evaluation import Evaluation
from hake_omp.lib.formula.terms import parameter_key
from hake_omp.lib.sql import identifier

# The older tables have the values of these terms, but not the parameters behind them.
_AS_PUBLISHED = ("responsiveness", "max_decrease", "mean_level")
_OF_SPECIES = ("target", "w", "a_t", "b_t", "c_t", "p", "theta")
_OF_THE_TOTAL = ("max_decrease", "max_increase", "min_tac_t", "max_tac_t")


def complete_tables(con: duckdb.DuckDBPyConnection) -> None:
    """Give the tables of the TAC and the CPUE index today's form, for this connection only. An added column is null."""
    for name in ("tac_recommendation", "tac_by_species", "tac_series", "cpue_index"):
        table = con.table(name)
        lacking = {column: kind for column, kind in declared_types(name).items() if column not in table.columns}
        if lacking:
            added = ", ".join(f"cast(null as {kind}) as {identifier(column)}" for column, kind in lacking.items())
            con.register(name, table.select(f"*, {added}").to_arrow_table())


def add_terms(con: duckdb.DuckDBPyConnection) -> None:
    """Give the connection tac_terms, if it has none."""
    if ("tac_terms",) not in con.execute("show tables").fetchall():
        con.register("tac_terms", _computed_terms(con))


def add_product_tables(con: duckdb.DuckDBPyConnection) -> None:
    """Give the connection the audits of catches by product, with no rows, if it has none."""
    for name in ("product_audit", "estimate_audit"):
        if (name,) not in con.execute("show tables").fetchall():
            columns = ", ".join(f"{identifier(column)} {kind}" for column, kind in declared_types(name).items())
            con.execute(f"create temporary table {name} ({columns})")


def _computed_terms(con: duckdb.DuckDBPyConnection) -> pd.DataFrame:
    """The built-in terms, from tac_by_species and tac_recommendation."""
    totals, species = rows(con.table("tac_recommendation")), rows(con.table("tac_by_species"))
    if not totals:
        return pd.DataFrame(columns=COLUMNS).astype({"species": "str", "working": "str", "label": "str"})
    (total,) = totals
    if not species:
        return fixed_term_table(total[FIXED_TAC], total["tac_t"])

    values: dict[tuple[str, str | None], Any] = {(name, None): total.get(name) for name in _OF_THE_TOTAL}
    for one in species:
        values |= {(name, one["species"]): one[name] for name in _OF_SPECIES}
        # A blank here means that the parameter was 0, or played no part.
        values |= {
            (name, one["species"]): one["responsiveness"] or 0
            for name in ("lambda_up", "lambda_down", "responsiveness")
        }
        values |= {(name, one["species"]): one[name] or 0 for name in ("b_t", "c_t")}
    row = built_in(project_dir())["omp_2010"].row
    procedure = procedure_from_row(
        row
        | {
            "terms": [term for term in row["terms"] if term["term"] not in _AS_PUBLISHED],
            "parameters": [
                {"parameter": name, "species": of, "year": None, "value": value}
                for (name, of), value in values.items()
                if value is not None
            ],
        }
    )
    inputs = procedure.inputs(total["tac_year"]) | {
        key_of(name, one["species"]): one[name] for one in species for name in GIVEN
    }
    inputs |= {PREVIOUS_TAC: total[PREVIOUS_TAC], parameter_key(FIXED_TAC): total.get(FIXED_TAC)}
    terms = Evaluation(procedure.rule.formula, inputs)
    if terms.number("tac_t") != total["tac_t"]:
        raise UserError("These results have no table tac_terms, and the built-in formula does not give their TAC.")
    table = term_table(procedure, total["tac_year"], terms, con.table("tac_series").df())
    return table[(table.kind != "parameter") | ~table.term.str.startswith("lambda_")]
