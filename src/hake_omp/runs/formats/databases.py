"""The table tac_terms of a published database, also of one that was built before that table existed."""

from typing import Any

import duckdb
import pandas as pd

from hake_omp.calculation.procedures.procedure_file import built_in
from hake_omp.calculation.tac.names import FIXED_TAC, GIVEN, PREVIOUS_TAC, key_of
from hake_omp.calculation.tac.procedure import procedure_from_row
from hake_omp.calculation.tac.term_table import COLUMNS, fixed_term_table, term_table
from hake_omp.lib.dbt_files.project import project_dir
from hake_omp.lib.errors import UserError
from hake_omp.lib.formula.evaluation import Evaluation
from hake_omp.lib.formula.terms import parameter_key

# The older tables have the values of these terms, but not the parameters behind them.
_AS_PUBLISHED = ("responsiveness", "max_decrease", "mean_level")
_OF_SPECIES = ("target", "w", "a_t", "b_t", "c_t", "p", "theta")
_OF_THE_TOTAL = ("max_decrease", "max_increase", "min_tac_t", "max_tac_t")


def published_terms(con: duckdb.DuckDBPyConnection) -> pd.DataFrame:
    """Without the table, the built-in terms are computed again from tac_by_species and tac_recommendation."""
    if ("tac_terms",) in con.execute("show tables").fetchall():
        return con.table("tac_terms").df()
    totals, species = (
        con.table(name).to_arrow_table().to_pylist() for name in ("tac_recommendation", "tac_by_species")
    )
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
