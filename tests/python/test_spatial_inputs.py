"""The same data give the same spatial index, and a wrong grid or position gives none. The bank is SIMULATED."""

import numpy as np
import pandas as pd
import pytest
from stops import accepted, keys_to_set, names_in, stop_of
from test_fields import GRID, MODEL, SHOTS, SPATIAL

from hake_omp import standardise
from hake_omp.report import maps

approx = pytest.approx
SHOTS = SHOTS[::2]
SPATIAL = SPATIAL | {"cutoff_km": 20}
DEGREES = {"longitude": "lon", "latitude": "lat", "cutoff_km": 20}


def model(**spatial):
    return MODEL | {"spatial": SPATIAL | spatial}


def in_degrees(rows, west=-130):
    longitudes = (west + rows.x / 71.5 + 180) % 360 - 180
    return rows.assign(lon=longitudes, lat=49.55 + rows.y / 111.2).drop(columns=["x", "y"])


def model_in_degrees(west=-130):
    return MODEL | {"spatial": DEGREES | {"grid": in_degrees(GRID, west)}}


def totals(rows, keys):
    return list(standardise(rows, keys).index.total)


@pytest.fixture(scope="module")
def clean():
    return totals(SHOTS, model())


@pytest.mark.parametrize(("seed", "family"), [(0, "lognormal"), (2, "delta_gamma")])
def test_the_order_of_the_rows_and_of_the_grid_changes_no_total(seed, family):
    rng = np.random.default_rng(seed)
    rows = SHOTS.sample(300, random_state=rng)
    rows = in_degrees(rows.assign(rate=rows.rate * (rng.random(300) < (1 if family == "lognormal" else 0.8))))
    keys, grid = MODEL | {"family": family}, in_degrees(GRID)
    first, *others = (
        totals(own, keys | {"spatial": DEGREES | {"grid": grid.sample(frac=1, random_state=rng), "cutoff_km": 25}})
        for own in (rows, rows.sample(frac=1, random_state=rng), rows.sort_values("rate", ascending=False))
    )
    assert others == [approx(first, rel=1e-6)] * 2


def test_the_index_is_the_mean_of_the_written_meshes_and_its_interval_has_their_spread(tmp_path):
    rows, keys = in_degrees(SHOTS), model_in_degrees() | {"family": "gamma"}
    index = standardise(rows, keys, tmp_path / "out").index
    own = {"longitude": "lon", "latitude": "lat", "grid": in_degrees(GRID)}
    meshes = sorted((tmp_path / "out" / "meshes").iterdir())
    each = [standardise(rows, keys | {"spatial": own | {"mesh": mesh}}).index for mesh in meshes]
    spread = np.log([one.total for one in each]).std(axis=0, ddof=1)
    assert (len(meshes), spread.min() > 1e-3) == (3, True)
    assert list(index.total) == approx(list(np.mean([one.total for one in each], axis=0)), rel=1e-4)
    assert list(index.log_se**2 - each[0].log_se ** 2) == approx(list(spread**2), rel=0.02)
    # Another run into the folder leaves no mesh that it did not use.
    standardise(rows, {key: keys[key] for key in keys.keys() - {"spatial"}}, tmp_path / "out")
    assert list((tmp_path / "out").glob("meshes/*")) == []


def test_a_mesh_that_could_show_where_too_few_vessels_fished_is_confidential(tmp_path):
    """Six shots are 25 km beyond the grid's last cells. The cutoff is 20 km."""

    def meshes_of(vessels, keys):
        rows = SHOTS[::3].reset_index(drop=True)
        rows.loc[:5, ["x", "y", "vessel"]] = np.column_stack([[120] * 6, 50 + np.arange(6), vessels])
        standardise(in_degrees(rows), keys | {"random": ["vessel"]}, tmp_path / "out")
        return {path.parent.parent.relative_to(tmp_path / "out").as_posix() for path in tmp_path.glob("out/**/?/*.csv")}

    assert meshes_of([1, 2] * 3, model_in_degrees()) == {"confidential/meshes"}
    assert meshes_of([1, 2, 3] * 2, model_in_degrees()) == {"meshes"}
    own = {"mesh": (tmp_path / "out" / "meshes" / "1").rename(tmp_path / "own"), "grid": in_degrees(GRID)}
    keys = MODEL | {"spatial": own | {"longitude": "lon", "latitude": "lat"}}
    assert meshes_of([1, 2, 3] * 2, keys) == {"confidential/meshes"}


def test_a_mesh_coarser_than_the_range_names_a_cutoff_that_serves(tmp_path):
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.uniform(0, 100, (500, 2)), columns=["x", "y"]).assign(year=np.tile([2000, 2001], 250))
    centres = rng.uniform(0, 100, (300, 2))
    patches = np.exp(-((rows[["x", "y"]].to_numpy()[:, None] - centres) ** 2).sum(axis=2) / 50) @ rng.normal(0, 1, 300)
    rows["rate"] = np.exp(patches + rng.normal(0, 0.3, 500))
    GRID.to_csv(tmp_path / "grid.csv", index=False)
    keys = model(grid=tmp_path / "grid.csv", cutoff_km=30) | {"covariates": []}
    message = stop_of(rows, keys)
    assert names_in(message) == ["mesh_too_coarse:30"]
    assert standardise(rows, keys | keys_to_set(message, "To use a finer mesh")).index.total.notna().all()


def test_noise_with_no_pattern_is_no_reason_to_stop():
    rates = np.random.default_rng(3).lognormal(0, 0.6, len(SHOTS))
    index = standardise(SHOTS.assign(rate=rates), model()).index
    assert list(index.cpue) == approx([np.exp(0.18)] * 3, rel=0.15)


def test_negative_depths_in_the_grid(clean):
    keys = model(grid=GRID.assign(depth=-GRID.depth))
    message = stop_of(SHOTS, keys)
    assert names_in(message) == ["grid_covariate:depth"]
    assert totals(SHOTS, keys | keys_to_set(message, "If only the sign differs")) == approx(clean)


def test_a_covariate_in_another_unit_stops_even_within_the_range_of_the_data():
    rows, grid = (table.assign(depth=20 + 2 * table.x) for table in (SHOTS, GRID))
    assert names_in(stop_of(rows, model(grid=grid.assign(depth=grid.depth / 1.83)))) == ["grid_covariate:depth"]


def test_the_predictions_are_compared_with_the_catches():
    one_wild_cell = GRID.assign(
        depth=GRID.depth.mask(GRID.index == 44, 999), size=GRID["size"].mask(GRID.index == 44, 1)
    )
    assert "grid_contradicts_catches:level" in names_in(stop_of(SHOTS, model(grid=one_wild_cell)))
    unfished = pd.concat([GRID, GRID[9:10].assign(x=-15, depth=999, size=1)])
    assert names_in(stop_of(SHOTS, model(grid=unfished))) == ["grid_contradicts_catches:peak"]
    assert accepted(SHOTS, model() | {"standard": {"depth": 300}}).index.total.notna().all()


def test_a_grid_and_data_that_cover_different_ground():
    assert names_in(stop_of(SHOTS, model(grid=GRID.assign(x=GRID.x + 60))))[0].startswith("grid_beyond_data:")
    (warning,) = standardise(SHOTS, model(grid=GRID[GRID.x < 50])).warnings
    assert warning.endswith("[data_beyond_grid]")


def test_a_grid_by_year_gives_each_year_its_own_rows(clean, tmp_path):
    by_year = pd.concat([GRID.assign(year=year) for year in (2000, 2002, 2004)], ignore_index=True)
    assert totals(SHOTS, model(grid=by_year)) == approx(clean)
    assert totals(SHOTS, model(grid=GRID.assign(year=2017))) == approx(clean)
    deeper = by_year.assign(depth=by_year.depth + 10 * (by_year.year == 2002)).sample(frac=1, random_state=0)
    result = standardise(SHOTS, model(grid=pd.concat([deeper, GRID.assign(year=2005)])))
    slope = result.tables["coefficients"].query("term == 'depth'").estimate.item()
    assert list(result.index.total / clean) == approx([1, np.exp(10 * slope), 1], rel=2e-3)
    assert list(result.tables["notices"].name) == ["unused_grid_years:2005"]
    assert "none for 2004" in stop_of(SHOTS, model(grid=by_year[:200]))
    assert names_in(stop_of(SHOTS, model(grid=by_year[:-10]))) == ["grid_changes_size:2004:2000"]


def test_longitudes_that_lost_their_sign_and_a_tow_at_zero():
    rows, keys = in_degrees(SHOTS), model_in_degrees()
    right = totals(rows, keys)
    unsigned = rows.assign(lon=rows.lon.mask(rows.year == 2004, -rows.lon))
    message = stop_of(unsigned, keys)
    assert "[far_positions:150:2004]" in message
    assert totals(unsigned, keys | keys_to_set(message, "If lon has the wrong sign")) == approx(right)
    at_zero = pd.concat([rows, rows[:1].assign(lon=0.0, lat=0.0)])
    message = stop_of(at_zero, keys)
    assert "line 452, at lon 0, lat 0. [far_positions:1:2000]" in message
    assert totals(at_zero, keys | keys_to_set(message, "To leave them out")) == approx(right)


def test_degrees_as_x_and_y_with_a_cutoff_in_degrees(tmp_path):
    rows, grid = (in_degrees(table).rename(columns={"lon": "x", "lat": "y"}) for table in (SHOTS, GRID))
    grid.to_csv(tmp_path / "grid.csv", index=False)
    keys = model(grid=tmp_path / "grid.csv", cutoff_km=0.18)
    message = stop_of(rows, keys)
    assert names_in(message) == ["km_or_degrees:x:y"]
    answered = keys | keys_to_set(message, "If they are degrees")
    assert totals(rows, answered) == approx(totals(in_degrees(SHOTS), model_in_degrees()))


def test_small_km_from_a_corner_are_not_taken_for_degrees(clean):
    rows, grid = (table.assign(x=table.x / 2, y=table.y / 2) for table in (SHOTS, GRID))
    assert totals(rows, model(grid=grid, cutoff_km=10)) == approx(clean, rel=1e-4)


def test_a_grid_across_180_degrees_is_mapped(monkeypatch, tmp_path):
    images = []
    monkeypatch.setattr(maps, "colour_bar", lambda _, image, label: images.append((label, image)))
    result = standardise(in_degrees(SHOTS, 179.3), model_in_degrees(179.3), tmp_path)
    densities = [image for label, image in images if label == "density"]
    assert [image.get_array().count() / image.get_array().size > 0.8 for image in densities] == [True] * 3
    assert densities[0].get_extent()[:2] == approx([179.3, 180.7], abs=0.1)
    assert result.tables["centre_of_gravity"].lon.between(179.3, 180.7).all()


def test_a_fit_that_has_not_converged_gives_no_index_whatever_is_accepted(monkeypatch):
    monkeypatch.setattr("hake_omp.lib.glm.variance_search._MAX_ITERATIONS", 1)
    message = stop_of(SHOTS, model() | {"accept": {"fit_did_not_converge": "It is near enough"}})
    assert ("did not converge" in message, names_in(message)) == (True, [])
