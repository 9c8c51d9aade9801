"""The model file, as the engine takes it."""

import numpy as np
import pandas as pd

from hake_omp.any_fishery.standardisation.data import EFFORT
from hake_omp.any_fishery.standardisation.levels import level_named
from hake_omp.any_fishery.standardisation.model_file import RATE, SIZE, YEAR, ModelFile
from hake_omp.lib import glm
from hake_omp.lib.glm.model import MEAN, MEDIAN, MODE, Space
from hake_omp.lib.glm.prediction import commonest
from hake_omp.lib.glm.splines import quantile_knots


def engine_model(model: ModelFile, rows: pd.DataFrame, space: Space | None = None) -> glm.Model:
    """Every level that the model file names is looked up in the rows."""
    strata = _strata_of_grid(model, space.grid) if space else _strata(model, rows)
    standard = {name: held for name, held in _standard(model, rows).items() if name not in strata}
    # The index includes a random term if it says which level of each factor it is for.
    placed = {YEAR, *strata, *(name for name in model.standard if standard[name] != MEDIAN)}
    in_index = [parts for parts in model.random_parts if placed.issuperset(parts)]
    standard |= {f: commonest(rows[f]) for parts in in_index for f in parts if standard.get(f) == MODE}
    return glm.Model(
        responses=(RATE,),
        time=YEAR,
        terms=model.expanded(model.terms),
        covariates=tuple(model.covariate_columns),
        standard={name: held for name, held in standard.items() if held != MEDIAN or name in model.terms},
        random=model.random_terms,
        random_in_index=tuple(map(":".join, in_index)),
        strata=strata,
        space=space,
        method=model.method or ("ml" if space else "reml"),
        knots=_knots(model, rows),
        delta_fraction=model.delta_fraction,
        weights=EFFORT if model.weight_by_effort else None,
    )


def _standard(model: ModelFile, rows: pd.DataFrame) -> dict[str, object]:
    interacting = {part for parts in model.interaction_parts for part in parts}
    standard: dict[str, object] = dict.fromkeys(model.covariate_columns, MEAN)
    standard |= {
        name: MODE if name in interacting else MEDIAN for name in model.all_factors if name not in model.stratum_factors
    }
    for name, value in model.standard.items():
        if name in model.covariate_columns:
            if value != MEAN and not (isinstance(value, int | float) and np.isfinite(value)):
                model.fail("standard", f"{name} must be a number or mean, not {value!r}.")
        elif value == MEDIAN and name in interacting:
            model.fail("standard", f"{name} is in an interaction, so it has no median effect. Give a level, or mode.")
        elif value not in (MEDIAN, MODE):
            value = level_named(model, "standard", rows[name], value)
        standard[name] = value
    return standard


def _strata(model: ModelFile, rows: pd.DataFrame) -> pd.DataFrame:
    if not model.strata:
        return pd.DataFrame({"weight": [1.0]})
    levels = {f: [level_named(model, "strata", rows[f], s[f]) for s in model.strata] for f in model.stratum_factors}
    sizes = np.array([stratum[SIZE] for stratum in model.strata])
    strata = pd.DataFrame(levels | {"weight": sizes / sizes.sum()})
    if len(strata) > 1 and (not levels or strata.duplicated(list(levels)).any()):
        model.fail("strata", "lists one stratum twice.")
    return strata


def _strata_of_grid(model: ModelFile, grid: pd.DataFrame) -> pd.DataFrame:
    """The combinations of levels that the grid has."""
    for parts in (parts for parts in model.interaction_parts if YEAR in parts):
        for part in (part for part in parts if part in model.all_factors and part not in (*grid, *model.standard)):
            model.fail(
                "spatial", f"the grid needs the column {part}, because {':'.join(parts)} gives each its own trend."
            )
    factors = [name for name in model.all_factors if name in grid]
    return grid.groupby(factors, as_index=False).weight.sum() if factors else pd.DataFrame({"weight": [1.0]})


def _knots(model: ModelFile, rows: pd.DataFrame) -> dict[str, tuple[float, ...]]:
    knots = {name: quantile_knots(rows[name].to_numpy(), freedom) for name, freedom in model.splines.items()}
    for name, places in knots.items():
        if len(set(places)) < len(places):
            model.fail(
                "splines", f"{name} has too many equal values for {len(places) - 1} degrees of freedom. Give fewer."
            )
    return knots
