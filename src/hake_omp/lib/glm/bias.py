"""How far taking logarithms has moved an index, measured against one that needs no logarithm and no δ."""

import numpy as np

from hake_omp.lib.glm.design import finite_column
from hake_omp.lib.glm.indices import Index
from hake_omp.lib.glm.model import Floats
from hake_omp.lib.glm.prediction import median_blocks

_TOLERANCE, _MAX_ROUNDS = 1e-7, 3000


def log_bias(index: Index) -> Floats:
    """ln(index ÷ check index), for each row of the index's table.

    The check is a quasi-Poisson model of the mean response: a level for each time and stratum, times an effect of the
    factor that is held at its median. It is unbiased whatever the errors' spread and however many zeros there are.
    The other terms are taken from the fit, as an offset. A stratum with no rows at a time keeps the fit's value.
    """
    ((prediction, rates),) = index.slopes
    fit, grid = prediction.fit, prediction.grid
    design, (unit,) = fit.design, median_blocks(fit)
    placing = [name for name in grid if name in design.levels]

    offset, standard_offset = np.zeros(len(design.data)), 0.0
    for block in design.blocks[1:]:
        if block is not unit and not set(block.term.factors) & set(placing):
            offset += block.times(fit.coefficients)
            standard_offset += float(prediction.combinations[0, block.span] @ fit.coefficients[block.span])

    shape = [len(design.levels[name]) for name in placing]
    cells = np.ravel_multi_index([_level_numbers(index, name) for name in placing], shape)
    pairs, pair_of_row = np.unique(cells * unit.size + unit.codes, return_inverse=True)
    cell_of, unit_of = np.divmod(pairs, unit.size)
    caught = np.bincount(pair_of_row, finite_column(design.data, fit.response))
    exposure = np.bincount(pair_of_row, np.exp(offset - standard_offset))

    # Iterative proportional fitting, which converges to the quasi-Poisson estimates.
    size = int(np.prod(shape))
    by_cell, by_unit = np.bincount(cell_of, caught, size), np.bincount(unit_of, caught)
    power = np.exp(fit.coefficients[unit.span])
    with np.errstate(invalid="ignore", divide="ignore"):
        for _ in range(_MAX_ROUNDS):
            levels = by_cell / np.bincount(cell_of, exposure * power[unit_of], size)
            before, power = (
                power,
                np.nan_to_num(by_unit / np.bincount(unit_of, exposure * np.nan_to_num(levels)[cell_of])),
            )
            if np.abs(power - before).max() <= _TOLERANCE * power.max():
                break
        places = [{level: i for i, level in enumerate(design.levels[name])} for name in placing]
        known = np.all([grid[name].isin(list(place)) for name, place in zip(placing, places, strict=True)], axis=0)
        numbers = [
            grid[name][known].map(place).to_numpy(dtype=np.intp) for name, place in zip(placing, places, strict=True)
        ]
        check = np.full(len(grid), np.nan)
        check[known] = levels[np.ravel_multi_index(numbers, shape)] * np.median(
            power[prediction.median_columns[unit.term.name] - unit.start]
        )
        summed = index.operator @ np.nan_to_num(np.where(np.isfinite(check), check, rates - fit.delta))
        bias = np.log(index.table.value.to_numpy() / summed)
    return np.where(np.isfinite(bias), bias, np.nan)


def _level_numbers(index: Index, factor: str) -> np.ndarray:
    """Each row's level of a factor, as its place in the design's levels."""
    design = index.slopes[0][0].fit.design
    block = design.block(factor)
    return np.array([design.levels[factor].index(cell[0]) for cell in block.cells])[block.codes]
