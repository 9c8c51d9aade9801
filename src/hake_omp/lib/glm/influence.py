"""Each term's influence on the index, and the data of coefficient-distribution-influence plots.

As in Bentley's R package influ, influence is exp of the mean, over one time's rows, of the term's effect less its
mean over all rows. Above 1, the term raised that time's nominal CPUE, and standardising takes it off again.
"""

from dataclasses import replace
from functools import reduce
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import sparse

from hake_omp.lib.glm.design import Block, finite_column
from hake_omp.lib.glm.diagnostics import quantile_groups, without_basis, without_interactions
from hake_omp.lib.glm.least_squares import Fit

_COVARIATE_GROUPS = 10


def influence(full: Fit, step_index: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Tables `influence` (term and time), `effects` (term and level) and `distribution` (term, level and time).

    A covariate's powers count as one term. A term that is also in an interaction has no effect of its own in
    the full model, so it is measured in the model of main effects. An interaction is measured by how much
    adding it moves the index, from `step_index`.
    """
    model = full.model
    interacting = {part.partition("^")[0] for term in model.terms if ":" in term for part in term.split(":")}
    main_effects = without_interactions(full) if interacting else full
    main_terms = [term for term in model.all_terms if ":" not in term and term != model.time]
    columns = dict.fromkeys(term.partition("^")[0] for term in main_terms)
    parts = [
        _main_effect(main_effects, column, "main effects")
        if column in interacting
        else _main_effect(full, column, "full model")
        for column in columns
    ]
    tables = {name: [part[name] for part in parts] for name in ("influence", "effects", "distribution")}

    relative = step_index.pivot(index=model.time, columns="step", values="relative")
    for before, step in pairwise(relative):
        if ":" in (term := without_basis(model.all_terms[step - 1])):
            moved = relative[before] / relative[step].where(relative[step] > 0)
            tables["influence"].append(moved.rename("influence").reset_index().assign(term=term, measured_in="step"))
    return {name: pd.concat(found, ignore_index=True) if found else pd.DataFrame() for name, found in tables.items()}


def _main_effect(fit: Fit, column: str, measured_in: str) -> dict[str, pd.DataFrame]:
    design, time = fit.design, fit.model.time
    blocks = [
        block for block in design.blocks if block.term.name.partition("^")[0] == column and ":" not in block.term.name
    ]
    codes, levels = _levels(fit, column, blocks[0])
    rows = np.bincount(codes, minlength=len(levels))

    # Each level's mean row of the design, less the overall mean row, in this term's columns only.
    in_level = sparse.csr_array((1 / rows[codes], (codes, np.arange(len(codes)))), (len(levels), len(codes)))
    means = in_level @ replace(design, blocks=blocks).sparse(np.arange(len(codes)), design.size)
    overall = rows / rows.sum() @ means
    effects = pd.DataFrame(
        {
            "level": levels,
            "position": np.arange(len(levels)) + 1,
            "observations": rows,
            "effect": np.exp(means @ fit.coefficients - overall @ fit.coefficients),
            "log_se": np.sqrt(fit.variance * fit.solver.variances(means, overall)),
        }
    )

    when = design.block(time)
    times, time_codes = [cell[0] for cell in when.cells], when.codes
    counts = np.bincount(time_codes * len(levels) + codes, minlength=when.size * len(levels)).reshape(when.size, -1)
    own = reduce(np.add, (block.times(fit.coefficients) for block in blocks))
    by_time = np.exp(np.bincount(time_codes, own - own.mean()) / counts.sum(axis=1))
    i, j = np.nonzero(counts)
    distribution = {
        time: np.array(times)[i],
        "level": np.array(levels)[j],
        "observations": counts[i, j],
        "share": counts[i, j] / counts.sum(axis=1)[i],
    }
    tables = {
        "influence": pd.DataFrame({time: times, "influence": by_time, "measured_in": measured_in}).sort_values(time),
        "effects": effects,
        "distribution": pd.DataFrame(distribution).sort_values(time, kind="stable"),
    }
    return {name: table.assign(term=column) for name, table in tables.items()}


def _levels(fit: Fit, column: str, block: Block) -> tuple[np.ndarray, list[str]]:
    """A factor's levels in order, or a covariate's values in groups."""
    if block.term.factors:
        levels = fit.design.levels[column]
        place = {level: i for i, level in enumerate(levels)}
        # A random term can end with cells that have no rows.
        return np.array([place.get(cell[0], -1) for cell in block.cells])[block.codes], [str(level) for level in levels]
    values = finite_column(fit.design.data, column)
    groups = quantile_groups(values, _COVARIATE_GROUPS)
    ranges = pd.Series(values).groupby(groups).agg(["min", "max"])
    return groups, [f"{low:.6g}" if low == high else f"{low:.6g} to {high:.6g}" for low, high in ranges.to_numpy()]
