"""The grid and the mesh that a model file names, read by the one reader."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from hake_omp.any_fishery.standardisation.data import PLACE, binned, place_of
from hake_omp.any_fishery.standardisation.expressions import Evaluator
from hake_omp.any_fishery.standardisation.grid_checks import EDGE_SHARE, grid_doubts
from hake_omp.any_fishery.standardisation.levels import level_named
from hake_omp.any_fishery.standardisation.model_file import KM, SIZE, YEAR, ModelFile
from hake_omp.any_fishery.standardisation.raw_rows import RawRows, position_rules, read_table
from hake_omp.any_fishery.verdicts import Doubt, key_to_set
from hake_omp.lib.errors import UserError, listing
from hake_omp.lib.glm.mesh import MAX_VERTICES, SHIFTS, Mesh, Projection, build_mesh
from hake_omp.lib.glm.model import INDEPENDENT, MEDIAN, Floats, Space
from hake_omp.lib.reader.codes import read_code
from hake_omp.lib.reader.schema import OTHER, Column, fold


@dataclass(frozen=True)
class SpatialInputs:
    """The grid has the cells that are in the meshes. A year's weights add up to 1. `projection` is None for km."""

    space: Space
    projection: Projection | None
    files: pd.DataFrame


def read_spatial(model: ModelFile, rows: pd.DataFrame, doubts: list[Doubt]) -> tuple[SpatialInputs, pd.DataFrame]:
    """Also returns the rows with their positions in km. What is found on the way is added to `doubts`."""
    projection = Projection.around(rows[model.position].to_numpy(dtype=float)) if "longitude" in model.spatial else None

    def in_km(places: pd.DataFrame) -> Floats:
        given = places.to_numpy(dtype=float)
        return projection.km(given) if projection else given

    points = in_km(rows[model.position])
    rows = rows.assign(**dict(zip(KM, points.T, strict=True)))
    grid, raw = _read_grid(model, rows)
    grid = _of_the_years(model, grid, set(rows[YEAR]), doubts)
    grid[list(KM)] = cells = in_km(grid[model.position])
    doubts += [*_held_elsewhere(model, grid), *grid_doubts(model, rows, grid)]
    if model.cutoff_km:
        meshes, read = [build_mesh(points, cells, model.cutoff_km, shift) for shift in SHIFTS], [raw]
    else:
        vertices, triangles = _read_mesh(model)
        corners = triangles.rows[["v1", "v2", "v3"]].to_numpy(dtype=np.intp) - 1
        meshes = [_checked(Mesh(in_km(vertices.rows[["x", "y"]]), corners), vertices, triangles)]
        read = [raw, vertices, triangles]
    doubts += [notice.as_doubt() for one in read for notice in one.notices]
    if len(outside := rows[~meshes[0].covers(points)]):
        model.fail("spatial", f"{len(outside):,} rows of data are outside the mesh, the first at {place_of(outside)}.")

    is_inside = np.all([mesh.covers(cells) for mesh in meshes], axis=0)
    if not is_inside.any():
        model.fail("spatial", "every cell of the grid is outside the mesh. Are its positions in the data's unit?")
    if len(outside := grid[~is_inside]):
        share = outside[SIZE].sum() / grid[SIZE].sum()
        message = (
            f"{len(outside):,} cells of the grid, with {share:.2%} of its size, are outside the mesh, the first at "
            f"{place_of(outside)}. The index would not cover them. Remove them, or give a mesh that covers them."
        )
        doubts.append(Doubt("cells_outside_mesh", [len(outside)], message, could_be_real=share < EDGE_SHARE))
    if len(again := grid[grid.duplicated([name for name in grid if name not in PLACE])]):
        message = (
            f"{len(again):,} cells of the grid repeat others, the first at {place_of(again)}. Each would be counted "
            f"again. List each cell once, or give each year's cells their year in a column {model.year or YEAR}."
        )
        doubts.append(Doubt("repeated_cells", [len(again)], message))
    grid = grid[is_inside].drop(columns=PLACE).reset_index(drop=True)
    grid["weight"] = grid[SIZE] / (grid.groupby(YEAR)[SIZE].transform("sum") if YEAR in grid else grid[SIZE].sum())
    space = Space(meshes[0], KM, grid, tuple(meshes[1:]), model.spatial.get("between_years", INDEPENDENT))
    return SpatialInputs(space, projection, pd.concat([one.files for one in read])), rows


def _of_the_years(model: ModelFile, grid: pd.DataFrame, years: set[int], doubts: list[Doubt]) -> pd.DataFrame:
    """A grid with several years gives each its own cells. Any other grid serves for all years."""
    if YEAR not in grid or grid[YEAR].nunique() == 1:
        return grid.drop(columns=YEAR, errors="ignore")
    if lacking := sorted(years - set(grid[YEAR])):
        model.fail("spatial", f"the grid has cells for each year, but none for {listing(lacking)}. Add them.")
    if unused := sorted(set(grid[YEAR]) - years):
        message = f"The grid's cells for {listing(unused)} are not used, because no row of data is fitted there."
        doubts.append(Doubt("unused_grid_years", unused, message))
    grid = grid[grid[YEAR].isin(years)].copy()
    sizes = grid.groupby(YEAR)[SIZE].sum()
    if sizes.min() < (1 - EDGE_SHARE) * sizes.max():
        message = (
            f"The grid's size is {sizes.min():,.6g} in {sizes.idxmin()} and {sizes.max():,.6g} in {sizes.idxmax()}. "
            "So the years' totals would not be of the same ground. Give each year the same cells."
        )
        doubts.append(Doubt("grid_changes_size", [sizes.idxmin(), sizes.idxmax()], message))
    return grid


def _read(model: ModelFile, source: Path | pd.DataFrame, columns: list[Column]) -> RawRows:
    """No row of a grid or a mesh can be left out."""
    named = [replace(column, required="value", named_by=f"spatial in {model.where}") for column in columns]
    raw = read_table(source, replace(model, missing_values=[]), named)
    for fault in raw.faults.head(1).itertuples():
        raise UserError(
            f"{fault.source_file}, line {fault.source_line}: {fault.column_name or 'the row'} {fault.reason}."
        )
    return raw


def _read_grid(model: ModelFile, rows: pd.DataFrame) -> tuple[pd.DataFrame, RawRows]:
    """With each column of a term that the grid has, or that derive can make from its columns."""
    source = model.spatial["grid"]
    own = [Column(name, "double", **rules) for name, rules in position_rules(model).items() if name not in model.derive]
    source = source if isinstance(source, pd.DataFrame) else model.folder / source
    raw = _read(model, source, [*own, Column(SIZE, "double", positive=True)])
    evaluator, given = Evaluator(), {fold(name.removeprefix(OTHER)) for name in raw.rows}
    for name, text in model.derive.items():
        expression = evaluator.parse(f"{model.where}: derive: {name}", str(text))
        if expression.columns and given.issuperset(map(fold, expression.columns)):
            raw.derived[name] = evaluator.values(expression, raw.column, raw.rows.index)
            given.add(fold(name))

    grid = raw.rows[[*PLACE, SIZE]].copy()
    for name in (name for name in (YEAR, model.year) if name and fold(name) in given):
        years = pd.to_numeric(raw.column(name, as_text=False), errors="coerce").astype(float)
        if len(unusable := grid[years % 1 != 0]):
            raise UserError(f"{place_of(unusable)}: {name} is not a year.")
        grid[YEAR] = years.astype(int)
    for name in dict.fromkeys([*model.position, *model.covariate_columns, *model.all_factors]):
        if fold(name) not in given or (name in model.standard and name not in model.position):
            if name in model.position or (name in model.covariate_columns and name not in model.standard):
                model.fail("spatial", f"the grid has no column {name}. Add it, or hold it at a value under standard.")
            continue
        is_level = name in model.all_factors and name not in model.bins
        values = raw.column(name, as_text=is_level)
        values = (
            values
            if is_level
            else pd.to_numeric(values, errors="coerce").astype(float).replace([np.inf, -np.inf], np.nan)
        )
        if values.isna().any():
            raise UserError(f"{place_of(grid[values.isna()])}: {name} has no usable value.")
        if name in model.all_factors:
            values = (
                values.map(lambda level, name=name: read_code(level, Column(name, "varchar")))
                if is_level
                else binned(values, model.bins[name])
            )
            values = values.map({one: level_named(model, "spatial: grid", rows[name], one) for one in values.unique()})
        grid[name] = values
    return grid, raw


def _held_elsewhere(model: ModelFile, grid: pd.DataFrame) -> list[Doubt]:
    """A bin is of a measure such as depth, so it is likely to differ between cells."""
    lacking = [name for name in model.bins if name not in grid and name not in model.standard]
    message = f"The grid has no column {listing(lacking)}, so every cell would have the same level of it."
    remedy = key_to_set("If that is meant", "standard", model.standard | dict.fromkeys(lacking, MEDIAN))
    return [Doubt("grid_lacks_column", lacking, message, [remedy])] if lacking else []


def _read_mesh(model: ModelFile) -> tuple[RawRows, ...]:
    folder = model.folder / model.spatial["mesh"]
    vertices = _read(model, folder / "vertices.csv", [Column(name, "double") for name in "xy"])
    corners = [Column(f"v{number}", "integer", min=1, max=len(vertices.rows)) for number in (1, 2, 3)]
    triangles = _read(model, folder / "triangles.csv", corners)
    if len(vertices.rows) > MAX_VERTICES:
        model.fail("spatial", f"the mesh has {len(vertices.rows):,} vertices. The limit is {MAX_VERTICES:,}.")
    return vertices, triangles


def _checked(mesh: Mesh, vertices: RawRows, triangles: RawRows) -> Mesh:
    is_repeated = pd.DataFrame(np.sort(mesh.triangles)).duplicated().to_numpy()
    for rows, problem in (
        (triangles.rows[~(mesh.areas > 0)], "this triangle has no area"),
        (triangles.rows[is_repeated], "this triangle is listed twice"),
        (vertices.rows[mesh.mass == 0], "this vertex is in no triangle"),
    ):
        if len(rows):
            raise UserError(f"{place_of(rows)}: {problem}. Vertices are counted from 1, in the order of their file.")
    return mesh
