"""Random fields: against a plain dense calculation, against sdmTMB, and through `standardise`."""

import re
from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.optimize import minimize
from scipy.spatial.distance import pdist
from stops import accepted, keys_to_set, names_in, stop_of
from support import reference

from hake_omp import UserError, standardise
from hake_omp.lib.glm.design import build_design
from hake_omp.lib.glm.laplace import LaplaceLikelihood
from hake_omp.lib.glm.mesh import Mesh, Projection, build_mesh
from hake_omp.lib.glm.model import Model, Space
from hake_omp.lib.glm.random_design import RandomDesign
from hake_omp.lib.glm.reml import LinearLikelihood
from hake_omp.lib.glm.row_errors import GammaErrors
from hake_omp.lib.glm.solver import factorise
from hake_omp.lib.glm.variance_search import Loss, Parameter, search

approx = pytest.approx
# A square of side 10, cut along its diagonal into two triangles of area 50.
SQUARE = Mesh(np.array([[0.0, 0], [10, 0], [10, 10], [0, 10]]), np.array([[0, 1, 2], [0, 2, 3]]))
MASS = np.diag([100, 50, 100, 50]) / 3
STIFFNESS = np.array([[2, -1, 0, -1], [-1, 2, -1, 0], [0, -1, 2, -1], [-1, 0, -1, 2]]) / 2
RNG = np.random.default_rng(0)
ROWS = pd.DataFrame({"year": np.repeat([1, 2, 5], 10), "boat": np.tile([0, 1, 2], 10), "rate": RNG.gamma(2, 1, 30)})
ROWS[["x", "y"]] = RNG.uniform(0, 10, (30, 2))


BETWEEN_YEARS = pytest.mark.parametrize("between", ["independent", "random_walk"])


def tiny_design(between):
    space = Space(SQUARE, ("x", "y"), pd.DataFrame(), between_times=between)
    model = Model(("rate",), "year", ("year",), random=("boat",), space=space)
    return RandomDesign.of(model, ROWS, factorise(build_design(model, ROWS).cross_products))


def dense_covariance(between, of_boats, common, yearly, log_range):
    """That of the random part of the rows' predictors, from Lindgren, Rue and Lindström's τ and κ."""
    x, y = ROWS.x.to_numpy() / 10, ROWS.y.to_numpy() / 10
    weights = np.column_stack([1 - np.maximum(x, y), np.maximum(x - y, 0), np.minimum(x, y), np.maximum(y - x, 0)])
    kappa = np.sqrt(8) / np.exp(log_range)
    precision = kappa**4 * MASS + 2 * kappa**2 * STIFFNESS + STIFFNESS @ np.linalg.inv(MASS) @ STIFFNESS
    field = weights @ np.linalg.inv(precision / (4 * np.pi * kappa**2)) @ weights.T
    same_year, same_boat = (np.equal.outer(*[ROWS[name].to_numpy()] * 2) for name in ("year", "boat"))
    # Two years of a walk share every step up to the earlier one.
    shared = np.minimum.outer(*[ROWS.year.to_numpy()] * 2) if between == "random_walk" else same_year
    return of_boats * same_boat + field * (common + yearly * shared)


def dense_gamma_loss(between, parameters):
    *of_covariance, log_shape, mean = parameters
    values, vectors = np.linalg.eigh(dense_covariance(between, *of_covariance))
    root, shape, y = vectors * np.sqrt(values.clip(0)), np.exp(log_shape), ROWS.rate.to_numpy()
    u = np.zeros(30)
    for _ in range(50):
        curvature = shape * y / np.exp(mean + root @ u)
        hessian = root.T * curvature @ root + np.eye(30)
        u += np.linalg.solve(hessian, root.T @ (curvature - shape) - u)
    fit = stats.gamma.logpdf(y, shape, scale=np.exp(mean + root @ u) / shape).sum()
    return -fit + u @ u / 2 + np.linalg.slogdet(hessian)[1] / 2


def dense_normal_loss(between, parameters):
    covariance, y = dense_covariance(between, *parameters) + np.eye(30), np.log(ROWS.rate.to_numpy())
    x, weights = pd.get_dummies(ROWS.year).to_numpy(dtype=float), np.linalg.inv(covariance)
    residuals = y - x @ np.linalg.solve(x.T @ weights @ x, x.T @ weights @ y)
    return -stats.multivariate_normal.logpdf(residuals, cov=covariance * (residuals @ weights @ residuals) / 30)


def slopes(loss, at):
    return [(loss(at + step) - loss(at - step)) / 2e-5 for step in 1e-5 * np.eye(len(at))]


@BETWEEN_YEARS
def test_the_laplace_likelihood_and_its_gradient_are_those_of_a_dense_calculation(between):
    at, design = np.array([0.2, 0.5, 0.3, 2.0, 0.7, 0.4]), tiny_design(between)
    coefficients = np.pad(at[-1:], (0, design.size - 1))
    likelihood = LaplaceLikelihood(design, GammaErrors(ROWS.rate.to_numpy()), np.zeros(30), False, coefficients)
    loss, of_columns = likelihood.loss(at[:3], at[3:5])
    assert loss.value == approx(dense_gamma_loss(between, at), abs=1e-8)
    assert [*loss.slopes, of_columns[0]] == approx(slopes(partial(dense_gamma_loss, between), at), abs=1e-6)


@BETWEEN_YEARS
def test_so_are_the_lognormals(between):
    at = np.array([0.2, 0.5, 0.3, 2.0])
    loss = LinearLikelihood(tiny_design(between), np.log(ROWS.rate.to_numpy()), False).loss(at[:3], at[3:])
    assert (loss.value, list(loss.slopes)) == (
        approx(dense_normal_loss(between, at)),
        approx(slopes(partial(dense_normal_loss, between), at), abs=1e-6),
    )


@BETWEEN_YEARS
def test_the_errors_of_predictions_are_those_of_the_dense_inverse(between):
    design = tiny_design(between)
    products, (prior, _) = design.cross_products(np.ones(30)), design.prior(np.array([0.2, 0.5, 0.3]), np.array([2.0]))
    solver, rows = design.solver(products, prior), design.matrix.toarray()
    expected = rows @ np.linalg.pinv((products + prior.precision).toarray()) @ rows.T
    assert solver.whiten(rows) @ solver.whiten(rows).T == approx(expected)
    assert solver.row_variances(design.matrix) == approx(expected.diagonal())


@pytest.mark.parametrize("seed", range(12))
def test_a_mesh_covers_any_positions_and_has_no_vertices_nearer_than_the_cutoff(seed):
    rng = np.random.default_rng(seed)
    points = rng.normal(5000, [100, 100 * (seed % 3)], (rng.integers(1, 40), 2))
    cutoff = rng.uniform(3, 200)
    mesh = build_mesh(points, points, cutoff, rng.random())
    assert (mesh.covers(points).all(), mesh.mass.min() > 0) == (True, True)
    assert pdist(mesh.vertices).min() == approx(cutoff)


def test_a_degree_is_111_km_even_across_the_date_line():
    places = np.array([[179.5, -60], [-179.5, -60], [180, -59.5], [180, -60.5]])
    km = Projection.around(places).km(places)
    assert Projection.around(places).degrees(km) % 360 == approx(places % 360)
    assert [km[1, 0] - km[0, 0], km[2, 1] - km[3, 1]] == approx([111.195 / 2, 111.195], rel=1e-4)


def cod(family):
    folder = reference("real/bc_pacific_cod_spatial")
    spatial = {"x": "X", "y": "Y", "grid": folder / "grid.csv", "mesh": folder / "mesh"}
    return standardise(folder / "tows.csv", {"cpue": "density", "year": "year", "family": family, "spatial": spatial})


@pytest.mark.parametrize(
    ("family", "answers", "log_likelihood", "range_km"),
    [("tweedie", "published_index", -6418.475798, 15.885), ("delta_gamma", "expected_delta_gamma", -6242.791131, 27.4)],
)
def test_pacific_cod_equals_sdmtmb(family, answers, log_likelihood, range_km):
    result, expected = cod(family), pd.read_csv(reference(f"real/bc_pacific_cod_spatial/{answers}.csv"))
    found = result.index[["total", "total_lower", "total_upper"]].to_numpy()
    assert found == approx(expected[["total", "lower", "upper"]].to_numpy(), rel=1e-4)
    assert result.tables["statistics"].log_likelihood.item() == approx(log_likelihood, abs=1e-4)
    assert result.tables["variance_components"].range_km[0] == approx(range_km, abs=0.05)
    assert (list(result.index.cpue), result.warnings) == (approx(list(result.index.total / (7314 * 4))), [])


def density(rows, year):
    """A patch that moves east by 10 km a year."""
    return 5 * np.exp(2 * np.exp(-((rows.x - 10 * (year - 1997)) ** 2 + (rows.y - 50) ** 2) / 800) + rows.depth / 100)


GRID = pd.DataFrame([(x, y) for x in range(5, 100, 10) for y in range(5, 100, 10)], columns=["x", "y"])
GRID = GRID.assign(depth=(GRID.x * 7 + GRID.y * 3) % 100, size=100)
SHOTS = pd.DataFrame(RNG.uniform(0, 100, (900, 3)), columns=["x", "y", "depth"])
SHOTS = SHOTS.assign(year=np.repeat([2000, 2002, 2004], 300), vessel=RNG.integers(0, 8, 900))
SHOTS["rate"] = density(SHOTS, SHOTS.year) * RNG.lognormal(-0.18, 0.6, 900)
SPATIAL = {"x": "x", "y": "y", "cutoff_km": 12, "grid": GRID}
MODEL = {"cpue": "rate", "year": "year", "covariates": ["depth"], "simulated": True, "spatial": SPATIAL}


@pytest.mark.parametrize("family", ["lognormal", "delta_lognormal"])
def test_a_moving_patch_is_measured_and_mapped(family, tmp_path):
    share = 0.7 if family == "delta_lognormal" else 1
    shots = SHOTS.assign(rate=SHOTS.rate * (np.random.default_rng(1).random(900) < share))
    result = standardise(shots, MODEL | {"family": family, "random": ["vessel"], "vessel": "vessel"}, tmp_path)
    truth = [share * 100 * density(GRID, year).sum() for year in (2000, 2002, 2004)]
    assert (np.abs(np.log(result.index.total / truth)) < 3 * result.index.log_se).all()
    assert result.tables["centre_of_gravity"].x.is_monotonic_increasing
    assert {"vessel", "space", "year:space"} <= set(result.tables["variance_components"].term)
    assert {"density_in_2004.svg", "residuals_in_space.svg"} <= {path.name for path in tmp_path.iterdir()}


def test_a_random_walk_remembers_ground_that_is_no_longer_fished():
    """From 2002 the east has five times its fish, and in the last year nobody goes there."""

    def density(rows):
        return np.exp(np.log(5) * (rows.year >= 2002) / (1 + np.exp((50 - rows.x) / 8)))

    shots = SHOTS.assign(year=2000 + np.arange(900) % 5).query("year < 2004 or x < 30")
    shots = shots.assign(rate=density(shots) * np.random.default_rng(0).lognormal(-0.02, 0.2, len(shots)))
    spatial, truth = SPATIAL | {"cutoff_km": 20}, 100 * density(GRID.assign(year=2004)).sum()
    independent, walk = (
        standardise(shots, MODEL | {"spatial": spatial | keys}).index.iloc[-1]
        for keys in ({}, {"between_years": "random_walk"})
    )
    assert (walk.total, independent.total < 0.8 * truth) == (approx(truth, rel=0.15), True)


def test_degrees_and_a_derived_covariate_give_the_same_index(tmp_path):
    def in_degrees(rows):
        return rows.assign(lon=rows.x / 111.195, lat=rows.y / 111.195, feet=rows.depth * 3).drop(
            columns=["x", "y", "depth"]
        )

    in_degrees(GRID).to_csv(tmp_path / "grid.csv", index=False)
    (tmp_path / "model.yml").write_text(
        "cpue: rate\nyear: year\nderive: {depth: feet / 3}\ncovariates: [depth]\n"
        "spatial: {longitude: lon, latitude: lat, cutoff_km: 12, grid: grid.csv}"
    )
    found = standardise(in_degrees(SHOTS), tmp_path / "model.yml").index.total
    assert list(found) == approx(list(standardise(SHOTS, MODEL).index.total), rel=0.02)


def test_a_position_is_known_by_its_role_and_degrees_are_not_taken_for_km(tmp_path):
    def in_degrees(rows):
        return rows.assign(x=18 + rows.x / 100, y=(-33 - rows.y / 100).round(1)).rename(columns={"y": "lat"})

    in_degrees(GRID).drop_duplicates(["x", "lat"]).to_csv(tmp_path / "grid.csv", index=False)
    shots, spatial = in_degrees(SHOTS), {"x": "x", "y": "lat", "cutoff_km": 12, "grid": tmp_path / "grid.csv"}
    with pytest.raises(UserError, match=r"\[km_or_degrees:x:lat\]") as stop:
        standardise(shots, MODEL | {"spatial": spatial})
    model = MODEL | keys_to_set(str(stop.value), "If they are degrees")
    written = shots.assign(lat=[f"{int(-lat)}°{-lat % 1 * 60:.0f}′S" for lat in shots.lat])
    assert list(standardise(written, model).index.total) == approx(list(standardise(shots, model).index.total))


def failed(rows, run=standardise, **spatial):
    result = run(rows, MODEL | {"spatial": SPATIAL | spatial})
    return set(result.tables["fit_checks"].query("status == 'failed'").check_name), " ".join(result.notices)


def test_each_named_check_fails_when_it_should():
    assert failed(SHOTS) == (set(), "")
    _, notices = failed(SHOTS, grid=pd.concat([GRID, GRID[:2].assign(x=[235, 5000])]))
    assert "1 cells of the grid, with 0.98% of its size, are outside the mesh" in notices
    twins = pd.concat([SHOTS[:300].assign(year=year) for year in (2000, 2001, 2002)])
    assert "fields_have_variance" in failed(twins, accepted)[0]
    noise = np.random.default_rng(2).lognormal(0, 0.2, 900)
    assert "range_is_within_area" in failed(SHOTS.assign(rate=np.exp(SHOTS.x / 30) * noise))[0]
    rough = SHOTS.assign(rate=np.exp(np.sin(SHOTS.x / 4) * np.sin(SHOTS.y / 4)) * noise)
    assert {"mesh_is_finer_than_range", "grid_is_near_data"} <= failed(
        rough, accepted, grid=pd.concat([GRID, GRID[:1].assign(x=200)])
    )[0]


def test_a_grid_that_would_give_a_wrong_total_stops():
    grid = pd.concat([GRID, GRID[:1], GRID[:5].assign(x=range(5000, 5005))])
    message = stop_of(
        SHOTS.assign(slope=SHOTS.x), MODEL | {"spatial": SPATIAL | {"grid": grid}, "bins": {"slope": 500}}
    )
    assert names_in(message) == ["grid_lacks_column:slope", "cells_outside_mesh:5", "repeated_cells:1"]
    held = MODEL | {"bins": {"slope": 500}} | keys_to_set(message, "If that is meant")
    assert list(standardise(SHOTS.assign(slope=SHOTS.x), held).index.total) == approx(
        list(standardise(SHOTS, MODEL).index.total)
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"grid": GRID.drop(columns="depth")}, "the grid has no column depth"),
        ({"grid": GRID.assign(size=GRID["size"].mask(GRID.index == 3))}, "line 5: size is blank"),
        ({"between_years": "ar1"}, "between_years must be independent or random_walk"),
        ({"cutoff": 3}, "Did you mean cutoff_km"),
        ({"mesh": "somewhere"}, "either cutoff_km or mesh"),
        ({"cutoff_km": 0.01}, "more than 1,500 vertices"),
    ],
)
def test_a_mistake_in_spatial_is_named(keys, message):
    with pytest.raises(UserError, match=re.escape(message)):
        standardise(SHOTS, MODEL | {"spatial": SPATIAL | keys})


def test_method_ml_is_the_maximum_of_the_full_likelihood():
    """With one random term, the normal likelihood can be written out."""
    shots = SHOTS[::5].assign(rate=lambda d: d.rate * np.exp(d.vessel / 4))
    same, x = np.equal.outer(*[shots.vessel.to_numpy()] * 2), pd.get_dummies(shots.year).to_numpy(dtype=float)

    def loss(at):
        return -stats.multivariate_normal.logpdf(
            np.log(shots.rate), x @ at[2:], at[0] ** 2 * same + at[1] ** 2 * np.eye(180)
        )

    model = {"cpue": "rate", "year": "year", "random": ["vessel"]}
    ml, reml = (
        standardise(shots, model | {"method": name}).tables["variance_components"].sd for name in ("ml", "reml")
    )
    assert list(ml) == approx(list(minimize(loss, [0.5, 0.8, 3, 3, 3]).x[:2]), abs=1e-4)
    assert reml[0] > 1.03 * ml[0]


def test_seven_thousand_random_levels():
    rng = np.random.default_rng(0)
    shots = pd.DataFrame({"year": rng.integers(2000, 2010, 21_000), "trip": np.arange(21_000) % 7000})
    shots["rate"] = np.exp(rng.normal(0, 0.4, 7000)[shots.trip] + rng.normal(0, 0.6, 21_000))
    found = standardise(shots, {"cpue": "rate", "year": "year", "random": ["trip"]}).tables["variance_components"]
    assert list(found.sd) == approx([0.4, 0.6], abs=0.02)


def test_the_search_steps_back_from_a_field_that_cannot_be_solved():
    """A steep bowl with its bottom at 3. The first step goes far beyond it."""

    def loss_at(_, others):
        if others[0] > 10:
            raise UserError("It cannot be solved.")
        return Loss(50 * (others[0] - 3) ** 2, 100 * (others - 3), np.zeros(1))

    design = SimpleNamespace(terms=[], unidentified=[], matern=True)
    found = search(loss_at, design, np.zeros(0), np.zeros(0), [Parameter(0, 1, -500, 500)], with_spread=False)
    assert found.others[0] == pytest.approx(3, abs=1e-5)
