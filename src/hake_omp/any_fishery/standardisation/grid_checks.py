"""Whether the positions and the grid of a spatial model fit the data: before the fit, and after it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from hake_omp.any_fishery.standardisation.data import CATCH, EFFORT, place_of
from hake_omp.any_fishery.standardisation.model_file import KM, RATE, SIZE, YEAR, ModelFile
from hake_omp.any_fishery.standardisation.remedies import add_filter, in_sql, replace_column, spatial_keys
from hake_omp.any_fishery.standardisation.slips import limits_of
from hake_omp.any_fishery.verdicts import Doubt
from hake_omp.lib.errors import listing
from hake_omp.lib.reader.schema import words_of

_DEGREE_WORDS = {"lon", "long", "longitude", "lat", "latitude"}
# A grid can cut a coast, or reach a little beyond the data. This share of its size only warns.
EDGE_SHARE = 0.01
# Two measurements of one thing have at least this rank correlation.
_SAME_THING = 0.7


def grid_doubts(model: ModelFile, rows: pd.DataFrame, grid: pd.DataFrame) -> Iterator[Doubt]:
    """Both tables have their positions in km."""
    if "x" in model.spatial:
        yield from _degrees_as_km(model, rows)
    points, cells = rows[list(KM)].to_numpy(), np.unique(grid[list(KM)], axis=0)
    width = max(_width(points), _width(cells))
    # A row and a cell are near each other within a quarter of the ground's width, or within the width of a cell.
    reach = max(width / 4, _cell_width(cells))
    to_grid = KDTree(cells).query(points)[0]
    is_off = pd.Series(to_grid > reach, rows.index)
    is_far = _far_from_the_rest(points, to_grid, width) | (is_off.groupby(rows[YEAR]).transform("all") & ~is_off.all())
    if is_far.any():
        yield _far_positions(model, rows[is_far], rows[~is_far])
    if (share := is_off[~is_far].mean()) > limits_of("data_beyond_grid").upper:
        message = (
            f"{share:.0%} of the rows are more than {reach:,.3g} km from every cell of the grid, the first at "
            f"{place_of(rows[is_off & ~is_far])}. The total does not cover that ground. Is the grid complete?"
        )
        yield Doubt("data_beyond_grid", [], message)
    beyond = grid[KDTree(points).query(grid[list(KM)])[0] > reach]
    if (share := beyond[SIZE].sum() / grid[SIZE].sum()) > limits_of("grid_beyond_data").upper:
        message = (
            f"{share:.0%} of the grid is more than {reach:,.3g} km from every row of data, the first cell at "
            f"{place_of(beyond)}. Its density would be a guess. Correct the grid's positions, or remove those cells."
        )
        yield Doubt("grid_beyond_data", [len(beyond)], message)
    for name in (name for name in model.covariate_columns if name in grid and name not in model.position):
        yield from _covariate(model, name, rows, grid)


def _width(points: np.ndarray) -> float:
    """About the side of the square that the points fill. A minority that is far away hardly changes it."""
    return 2.5 * float(np.median(np.linalg.norm(points - np.median(points, axis=0), axis=1)))


def _cell_width(cells: np.ndarray) -> float:
    return float(np.median(KDTree(cells).query(cells, 2)[0][:, 1]))


def _degrees_as_km(model: ModelFile, rows: pd.DataFrame) -> Iterator[Doubt]:
    """Km that are small enough to be degrees are measured from a point on or near the ground."""
    places = rows[model.position]
    is_named = any(_DEGREE_WORDS.intersection(words_of(name)) for name in model.position)
    is_far_from_zero = (places.abs().min() > (places.max() - places.min()) / 2).any()
    if (places.abs() <= [360, 90]).all(axis=None) and (is_named or is_far_from_zero):
        x, y = model.position
        keys: dict[str, object] = {"x": None, "y": None, "longitude": x, "latitude": y}
        # A cutoff that is narrower than the ground was meant as degrees too.
        if (cutoff := model.cutoff_km) and cutoff < (places.max() - places.min()).max() / 2:
            keys["cutoff_km"] = float(f"{cutoff * 111:.2g}")
        message = f"{listing(model.position)}: x and y are read as km, but they could be longitude and latitude."
        yield Doubt("km_or_degrees", model.position, message, spatial_keys(model, "If they are degrees", keys))


def _far_from_the_rest(points: np.ndarray, to_grid: np.ndarray, width: float) -> np.ndarray:
    """Whether each point is more than the ground's width from the grid, and from the main body of the points."""
    is_main = (to_grid <= width) | (np.linalg.norm(points - np.median(points, axis=0), axis=1) <= width)
    return KDTree(points[is_main]).query(points)[0] > width


def _far_positions(model: ModelFile, far: pd.DataFrame, rest: pd.DataFrame) -> Doubt:
    """The remedies are offered only where they would put every far row right."""
    low, high = np.floor(rest[model.position].min()), np.ceil(rest[model.position].max())
    is_inside, remedies = (far[model.position] >= low) & (far[model.position] <= high), []
    for name, other in (model.position, model.position[::-1]):
        if is_inside[other].all() and (-far[name]).between(low[name], high[name]).all() and low[name] * high[name] >= 0:
            signed = f"{'-' if low[name] < 0 else ''}abs({in_sql(model, name)})"
            remedies.append(replace_column(model, f"If {name} has the wrong sign", name, signed))
    if not is_inside.all(axis=1).any():
        box = " and ".join(f"{in_sql(model, name)} between {low[name]:.0f} and {high[name]:.0f}" for name in low.index)
        remedies.append(add_filter(model, "To leave them out", box))
    years = sorted(set(far[YEAR]))
    message = (
        f"Rows that are far from the grid and from the other rows: {len(far):,}, in {listing(years)}. The first is "
        f"{place_of(far)}, at {', '.join(f'{name} {far[name].iloc[0]:g}' for name in model.position)}."
    )
    return Doubt("far_positions", [len(far), *years], message, remedies)


def _covariate(model: ModelFile, name: str, rows: pd.DataFrame, grid: pd.DataFrame) -> Iterator[Doubt]:
    """The grid's values against the range and the sign of the data's, and against the rows that are in each cell."""
    own, cells = rows[name], grid[name]
    low, high = own.min(), own.max()
    least, most = 2 * low - high, 2 * high - low
    is_wild = ~cells.between(max(least, 0) if low >= 0 else least, min(most, 0) if high <= 0 else most)
    wild, outside = (np.average(flags, weights=grid[SIZE]) for flags in (is_wild, ~cells.between(low, high)))
    paired = _at_rows(rows, grid, name).dropna()
    correlation = paired.rank().corr(own[paired.index].rank()) if paired.nunique() > 1 < own.nunique() else 0
    is_shifted = abs((paired - own).median()) > (own.quantile(0.75) - own.quantile(0.25)) / 2 > 0
    is_other_scale = outside > 0.5 or correlation < -_SAME_THING or (correlation > _SAME_THING and is_shifted)
    if not (is_other_scale or wild):
        return
    message = f"{name} is from {cells.min():.4g} to {cells.max():.4g} in the grid, "
    message += f"and from {low:.4g} to {high:.4g} in the data."
    if is_other_scale:
        message += " The two do not agree. Give the grid's values in the data's unit, and with the data's sign."
    else:
        message += (
            f" {wild:.2%} of the grid has the other sign, or is far outside the data's range, the first cell at "
            f"{place_of(grid[is_wild])}. Correct those cells, or remove them."
        )
    is_negated = (low >= 0 and cells.max() <= 0) or (high <= 0 and cells.min() >= 0)
    unsigned = f"abs({in_sql(model, name)})"
    remedies = [replace_column(model, "If only the sign differs", name, unsigned)] if is_negated else []
    yield Doubt("grid_covariate", [name], message, remedies, could_be_real=not is_other_scale and wild < EDGE_SHARE)


def _at_rows(rows: pd.DataFrame, cells: pd.DataFrame, column: str) -> pd.Series:
    """The value of the cell that each row is in, in its year if the cells have years. NaN for a row in no cell."""
    found = pd.Series(np.nan, rows.index)
    for year, own in cells.groupby(YEAR) if YEAR in cells else [(None, cells)]:
        asked = rows if year is None else rows[rows[YEAR] == year]
        values = own.groupby(list(KM))[column].mean()
        places = values.index.to_frame().to_numpy()
        distances, nearest = KDTree(places).query(asked[list(KM)])
        found[asked.index] = np.where(distances <= _cell_width(places), values.to_numpy()[nearest], np.nan)
    return found


def prediction_doubts(rows: pd.DataFrame, cells: pd.DataFrame) -> Iterator[Doubt]:
    """`cells` has each year's density in `value`. The standard conditions can move it from the catches, but not far."""
    limit = limits_of("grid_contradicts_catches").upper
    predicted = _at_rows(rows, cells, "value").dropna()
    caught = rows[CATCH][predicted.index].sum()
    ratio = (predicted * rows[EFFORT]).sum() / caught if caught else 1
    causes = "Check the grid's covariates and levels, and the values under standard."
    if not 1 / limit <= ratio <= limit:
        message = f"The density in the grid's cells is {ratio:.3g} times the catch rate of the rows in them. {causes}"
        yield Doubt("grid_contradicts_catches", ["level"], message)
    elif (peak := cells.value.max() / rows[RATE].max()) > limit:
        message = f"The highest density in the grid is {peak:.3g} times the highest catch rate of any row. {causes}"
        yield Doubt("grid_contradicts_catches", ["peak"], message)
