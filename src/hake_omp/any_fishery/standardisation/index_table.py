"""The published index, and the conditions that it stands for."""

import numpy as np
import pandas as pd

from hake_omp.any_fishery.standardisation.data import CATCH, EFFORT, Data
from hake_omp.any_fishery.standardisation.model_file import RATE, YEAR, ModelFile
from hake_omp.lib.glm.diagnostics import contradicted_times
from hake_omp.lib.glm.families import FamilyFit
from hake_omp.lib.glm.model import MEDIAN
from hake_omp.lib.glm.prediction import predict, standard_values

CONTRADICTION = "an index that contradicts its catches"


def index_table(model: ModelFile, fitted: FamilyFit, read: Data) -> pd.DataFrame:
    """A row for each year, those that lost every row included."""
    rows, by_year = read.rows, read.rows.groupby(YEAR)
    nominal = by_year[CATCH].sum() / by_year[EFFORT].sum()
    observations = pd.Series(fitted.is_fitted, rows.index).groupby(rows[YEAR]).sum()
    table = fitted.index.with_intervals().drop(columns="group").rename(columns={"value": RATE}).set_index(YEAR)
    table = table.assign(
        observations=observations,
        zero_share=(rows[RATE] == 0).groupby(rows[YEAR]).mean(),
        nominal=nominal,
        relative_nominal=nominal / nominal.mean(),
    )
    # A year has one effect only in a model of one part, with no fields and no fixed interaction with year.
    if len(fitted.parts) == 1 and not model.spatial and not any(YEAR in parts for parts in model.interaction_parts):
        table = table.join(_year_effects(fitted, table[RATE].notna() & (table[RATE] != 0)))
        corrected = np.exp(table.year_effect + table.year_effect_se**2 / 2)
        table["relative_year_effect"] = corrected / corrected.mean()

    flags = _flags(fitted, rows)
    table["flag"] = [flags.get(year) if pd.notna(value) else None for year, value in table[RATE].items()]
    table["rows_set_aside"] = by_year.size() - observations
    lost = pd.DataFrame({"empty_reason": read.lost_years, "observations": 0, "rows_set_aside": 0})
    return (pd.concat([table, lost]).sort_index() if len(lost) else table).rename_axis(YEAR).reset_index()


def _flags(fitted: FamilyFit, rows: pd.DataFrame) -> dict[object, str]:
    """What each unusual year has. A later entry replaces an earlier one."""
    flags: dict[object, str] = {}
    for uniform in reversed(fitted.separation.uniform if fitted.separation else []):
        factors = uniform.term.factors
        if YEAR not in factors:
            continue
        where = " in some strata" if len(factors) > 1 else ""
        if uniform.limit:
            flag = f"no zero catch{where}, so the chance of a catch is 1"
        else:
            flag = f"no catch{where}, so the rate is 0"
        flags |= {cell[factors.index(YEAR)]: flag for cell in uniform.cells}
    return flags | dict.fromkeys(contradicted_times(fitted.index, rows, fitted.effort), CONTRADICTION)


def _year_effects(fitted: FamilyFit, is_known: pd.Series) -> pd.DataFrame:
    """Against the first year that has one."""
    prediction = predict(fitted.main)
    strata = len(prediction.grid) // len(is_known)
    own = prediction.combinations[::strata][is_known.to_numpy()]
    contrasts = own - own[0]
    for term in fitted.main.model.random:
        contrasts[:, fitted.main.design.block(term).span] = 0
    errors = np.sqrt(fitted.main.variance * (fitted.main.solver.whiten(contrasts) ** 2).sum(axis=1))
    return pd.DataFrame(
        {"year_effect": contrasts @ fitted.main.coefficients, "year_effect_se": errors}, is_known.index[is_known]
    )


def standard_conditions(model: ModelFile, fitted: FamilyFit) -> pd.DataFrame:
    """What the index holds each factor and covariate at, as text."""
    held = {}
    for name, value in standard_values(fitted.main.model, fitted.main.design.data).items():
        if (space := fitted.main.model.space) and name in space.grid:
            held[name] = "its value in each cell"
        elif name in model.covariate_columns:
            held[name] = f"{value:.6g}"
        else:
            held[name] = "the median effect" if value == MEDIAN else f"level {value}"
    held |= {term: "zero" for term in model.random_terms if term not in fitted.main.model.random_in_index}
    return pd.DataFrame({"term": list(held), "held_at": list(held.values())})
