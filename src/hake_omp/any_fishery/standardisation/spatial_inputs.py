"""The grid and the mesh that a model file names, read by the one reader."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from hake_omp.any_fishery.standardisation.data import PLACE, binned, place_of
from hake_omp.any_fishery.standardisation.expressions import Evaluator
from hake_omp.any_fishery.standardisation.levels import level_named
from hake_omp.any_fishery.standardisation.model_file import SIZE, ModelFile
from hake_omp.any_fishery.standardisation.raw_rows import RawRows, position_rules, read_table
from hake_omp.any_fishery.verdicts import Doubt, key_to_set
from hake_omp.lib.errors import UserError, listing
from hake_omp.lib.glm.mesh import MAX_VERTICES, Mesh, build_mesh, projected
from hake_omp.lib.glm.model import MEDIAN, Floats, Space
from hake_omp.lib.reader.codes import read_code
from hake_omp.lib.reader.schema import OTHER, Column, fold
from hake_omp.lib.reader.yaml_entries import as_number

KM = ("x km ", "y km ")
"""The columns that hold a position in km. No name from a model file ends in a space."""
# A mesh that follows a coast cuts a few cells from the edge of the grid.
_EDGE_SHARE = 0.01


@dataclass(frozen=True)
class SpatialInputs:
    """`size` is that of the grid's cells that are in the mesh. Their weights add up to 1."""

    space: Space
    size: float
    files: pd.DataFrame
    doubts: list[Doubt]


def read_spatial(model: ModelFile, rows: pd.DataFrame) -> tuple[SpatialInputs, pd.DataFrame]:
    """Also returns the rows with their positions in km."""
    own, source = rows[model.position].to_numpy(dtype=float), model.spatial["grid"]

    def in_km(places: pd.DataFrame) -> Floats:
        given = places.to_numpy(dtype=float)
        return projected(given, own) if "longitude" in model.spatial else given

    rows = rows.assign(**dict(zip(KM, in_km(rows[model.position]).T, strict=True)))
    points = rows[list(KM)].to_numpy()
    grid, raw = _read_grid(model, rows)
    grid[list(KM)] = in_km(grid[model.position])
    if "mesh" in model.spatial:
        vertices, triangles = read = _read_mesh(model)
        corners = triangles.rows[["v1", "v2", "v3"]].to_numpy(dtype=np.intp) - 1
        mesh = _checked(Mesh(in_km(vertices.rows[["x", "y"]]), corners), vertices, triangles)
    else:
        mesh, read = (
            build_mesh(points, grid[list(KM)].to_numpy(), as_number(model.spatial["cutoff_km"])),
            (),
        )
    if len(outside := rows[~mesh.covers(points)]):
        model.fail("spatial", f"{len(outside):,} rows of data are outside the mesh, the first at {place_of(outside)}.")

    doubts = [*(notice.as_doubt() for one in (raw, *read) for notice in one.notices), *_held_elsewhere(model, grid)]
    if (
        "x" in model.spatial
        and (np.abs(own) <= [360, 90]).all()
        and (np.ptp(own, axis=0) < 2 * mesh.spacing_at(points)).all()
    ):
        names = {"x": "longitude", "y": "latitude"}
        # A grid that is a data frame has no form in YAML.
        keys = {names.get(key, key): str(value) for key, value in model.spatial.items()}
        remedies = [key_to_set("If they are degrees", "spatial", keys)] if isinstance(source, str | Path) else []
        message = f"{listing(model.position)}: x and y are read as km, but they could be longitude and latitude."
        doubts.append(Doubt("km_or_degrees", model.position, message, remedies))
    is_inside = mesh.covers(grid[list(KM)].to_numpy())
    if not is_inside.any():
        model.fail("spatial", "every cell of the grid is outside the mesh. Are its positions in the data's unit?")
    if len(outside := grid[~is_inside]):
        share = outside[SIZE].sum() / grid[SIZE].sum()
        message = (
            f"{len(outside):,} cells of the grid, with {share:.2%} of its size, are outside the mesh, the first at "
            f"{place_of(outside)}. The index would not cover them. Remove them, or give a mesh that covers them."
        )
        doubts.append(Doubt("cells_outside_mesh", [len(outside)], message, could_be_real=share < _EDGE_SHARE))
    if len(again := grid[grid.duplicated([name for name in grid if name not in PLACE])]):
        message = (
            f"{len(again):,} cells of the grid repeat others, the first at {place_of(again)}. Each would be counted "
            "again. List each cell once, and not once for each year."
        )
        doubts.append(Doubt("repeated_cells", [len(again)], message))
    grid = grid[is_inside].drop(columns=PLACE).reset_index(drop=True)
    space = Space(mesh, KM, grid.assign(weight=grid[SIZE] / grid[SIZE].sum()))
    return SpatialInputs(space, grid[SIZE].sum(), pd.concat([one.files for one in (raw, *read)]), doubts), rows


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
    raw = _read(
        model,
        source if isinstance(source, pd.DataFrame) else model.folder / source,
        [*own, Column(SIZE, "double", positive=True)],
    )
    evaluator, given = Evaluator(), {fold(name.removeprefix(OTHER)) for name in raw.rows}
    for name, text in model.derive.items():
        expression = evaluator.parse(f"{model.where}: derive: {name}", str(text))
        if expression.columns and given.issuperset(map(fold, expression.columns)):
            raw.derived[name] = evaluator.values(expression, raw.column, raw.rows.index)
            given.add(fold(name))

    grid = raw.rows[[*PLACE, SIZE]].copy()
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
