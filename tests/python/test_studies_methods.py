"""The thesis's iterations and models, against statsmodels, arithmetic and the thesis's own figures."""

from dataclasses import replace

import duckdb
import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from glm_cases import FORMULA, MODEL, fishery
from scipy.optimize import minimize
from study_cases import random_rows, study_seeds
from support import reference

from hake_omp.extras.studies import bycatch, simulations
from hake_omp.extras.studies.forcing import force
from hake_omp.extras.studies.power import effective_power
from hake_omp.extras.studies.replay import fit_hoopnets, printed_index
from hake_omp.extras.studies.reweighting import reweight, variance_parameters
from hake_omp.extras.studies.study_batch import run_studies
from hake_omp.extras.studies.study_seeds import Limits, describe
from hake_omp.lib import glm
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.glm.diagnostics import slope_pct

LIMITS = Limits(85, 1e-6)


@pytest.fixture
def seeds():
    return study_seeds()


def test_each_iteration_corrects_the_recorded_bycatch():
    data, seen = fishery(), []
    base = glm.fit(MODEL, data)["rate"]
    found = bycatch.correct(base, "bycatch", 0.5, Limits(3, 1e-12), vessel="vessel", observe=seen.append)
    assert len(seen) == 4
    assert found.outcome == "unfinished"

    corrected = data.assign(y=np.log(data.rate + 0.1 * data.rate.mean()))
    for fit in seen:
        other = smf.ols(f"y ~ {FORMULA}", corrected).fit()
        assert bycatch.effect(fit, "bycatch") == pytest.approx(other.params["bycatch"])
        assert fit.statistics()["r_squared"] == pytest.approx(other.rsquared)
        assert list(glm.index(fit).series()) == pytest.approx(
            list(glm.index(glm.fit(MODEL, corrected)["rate"]).series())
        )
        effects = np.array([0, *other.params.filter(like="vessel")])
        corrected["bycatch"] = data.bycatch * np.exp(np.median(effects) - effects[data.vessel] - 0.5 * other.resid)


@pytest.mark.parametrize(
    ("gaps", "expected"),
    [
        (0.5 ** np.arange(12), "converged"),
        (0.97 ** np.arange(40), "unfinished"),
        ([1, *[0.2, 0.3] * 20], "oscillated"),
        (1.05 ** np.arange(40), "diverged"),
        ([1, *[0.2] * 30, 5, 0.3, 0.1], "diverged"),
        ([1, float("nan")], "diverged"),
    ],
)
def test_the_outcome_is_named_from_the_gaps(gaps, expected):
    assert bycatch.outcome(list(gaps), 1e-3) == expected


def test_forcing_holds_the_mean_curve_and_then_frees_it():
    data = fishery().rename(columns={"vessel": "vessel_code", "bycatch": "bycatch_kg_per_min"})
    rest, curve = ("year", "vessel_code"), ["bycatch_kg_per_min", "bycatch_kg_per_min^2"]
    model = glm.Model(("rate",), "year", (*rest, *curve), (curve[0],), {"vessel_code": "median", curve[0]: "mean"})
    steps = list(force(glm.fit(model, data)["rate"], 0.75, (2, 2, 1)))
    assert [step.stage for step in steps] == ["free", "free", "free", "fixed", "fixed", "freed"]
    rows, curves = data.assign(y=np.log(data.rate), b=data.bycatch_kg_per_min), []
    for step in steps:
        if step.stage == "fixed":
            a, b = np.mean(curves[1:3], axis=0)
            other = smf.ols("I(y - a * x - b * x**2) ~ C(year) + C(vessel_code)", rows.assign(x=rows.b, a=a, b=b)).fit()
        else:
            other = smf.ols("y ~ C(year) + C(vessel_code) + b + I(b**2)", rows).fit()
            a, b = other.params.iloc[-2:]
        curves.append((a, b))
        assert step.curve == pytest.approx((a, b))
        assert step.fit.residuals == pytest.approx(other.resid.to_numpy())
        effects = np.array([0, *other.params.filter(like="vessel")])
        wanted = effects[data.vessel_code] - np.median(effects) + 0.75 * other.resid
        rows["b"] = data.bycatch_kg_per_min * np.exp(-wanted)


def test_a_tiny_step_does_not_pass_for_convergence():
    base = glm.fit(MODEL, fishery())["rate"]
    assert bycatch.correct(base, "bycatch", 0.5, Limits(10, 1e-3), step=1e-6).outcome != "converged"


@pytest.mark.parametrize("rho", [0.75, 1])
def test_damping_finds_a_solution_where_the_thesis_found_none(rho):
    (design,) = read_seed("simulation_designs").query("simulation == 'refined'").itertuples()
    rates = np.arange(0, 8, 0.5)
    frequencies = pd.DataFrame({"relative_rate": rates, "days": np.exp(-rates), "resolution": 0.001})
    data = simulations.fishery(design, 0.01, 0.5, 0, frequencies)
    model = replace(describe(read_seed("study_terms").query("model == 'refined_simulation'")), delta_fraction=0.1)
    base = glm.fit(model, data)["cpue"]
    assert bycatch.correct(base, "bycatch_cpue", rho, LIMITS).outcome in ("oscillated", "diverged")

    damped = bycatch.correct(base, "bycatch_cpue", rho, Limits(200, 1e-6), step=0.2)
    assert damped.outcome == "converged"
    used = damped.fit.design.data.assign(y=np.log(data.cpue + 0.1 * data.cpue.mean()))
    residuals = smf.ols("y ~ year + bycatch_cpue + I(bycatch_cpue**2)", used).fit().resid
    assert list(used.bycatch_cpue) == pytest.approx(list(data.bycatch_cpue * np.exp(-rho * residuals)), rel=1e-5)


def test_appendix_b_interpolates_between_the_observed_rates():
    example = pd.DataFrame(
        {"relative_rate": [0.25, 0.5, 0.8, 1.2, 2], "days": [20, 50, 15, 35, 10], "resolution": 0.05}
    )
    rates, chances = simulations.relative_rate_chances(example)
    heights = dict(zip(rates.round(2), chances / chances.max(), strict=True))
    assert [heights[rate] for rate in (0.25, 0.5, 0.8, 1.0, 1.2, 2.0)] == pytest.approx([0.4, 1, 0.3, 0.5, 0.7, 0.2])


def test_the_variance_parameters_minimise_equation_44():
    rng = np.random.default_rng(0)
    effort = rng.uniform(100, 2000, 3000)
    residuals = rng.normal(0, np.sqrt(0.2 + 100 / effort))

    def equation_44(parameters):
        variance = parameters[0] + parameters[1] / effort
        return (np.log(variance) / 2 + residuals**2 / (2 * variance)).sum()

    best = minimize(equation_44, [0.3, 50], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-10})
    assert variance_parameters(residuals, effort) == pytest.approx(best.x, rel=1e-5)


def test_neither_variance_parameter_goes_below_zero():
    effort = np.array([1.0, 2, 4, 8])
    assert variance_parameters(effort, effort) == pytest.approx(((1 + 4 + 16 + 64) / 4, 0))
    assert variance_parameters(1 / effort, effort) == pytest.approx((0, (1 + 1 / 2 + 1 / 4 + 1 / 8) / 4))


def test_reweighting_recovers_the_planted_variance_and_is_weighted_least_squares():
    """The planted values are those of the thesis's Table 39."""
    rng = np.random.default_rng(0)
    data = random_rows(100_000, year=range(5), effort=range(100, 2000))
    data["cpue"] = np.exp(-0.1 * data.year + rng.normal(0, np.sqrt(0.213 + 107.08 / data.effort)))
    base = glm.fit(glm.Model(("cpue",), "year", ("year",)), data)["cpue"]
    found = reweight(base, data.effort.to_numpy(), LIMITS)
    last = found.iterations.iloc[-1]
    assert found.has_converged
    assert (last.a, last.b) == pytest.approx((0.213, 107.08), rel=0.04)
    other = smf.wls("np.log(cpue) ~ C(year)", data, weights=1 / (last.a + last.b / data.effort)).fit()
    expected = np.exp(other.predict(pd.DataFrame({"year": range(5)})))
    assert list(glm.index(found.fit).series()) == pytest.approx(list(expected))
    assert not reweight(base, data.effort.to_numpy(), Limits(1, 1e-12)).has_converged


def test_effective_power_is_weighted_by_effort():
    years, effort = pd.Series([1, 1, 2, 2, 3, 3]), pd.Series([3.0, 1, 1, 3, 1, 1])
    found = effective_power(years, effort, np.array([1, 2, 1, 2, 1, np.nan]))
    assert list(found) == pytest.approx([1, 7 / 5, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("model", "years", "vessels", "parameters"),
    [("zone_company", 15, 1, 116), ("zone_company", 18, 1, 134), ("zone_vessel", 19, 40, 176), ("grid", 19, 41, 253)],
)
def test_the_south_coast_models_have_the_thesis_s_parameters(model, years, vessels, parameters):
    sizes = {"zone": 4, "company_code": 4, "depth_band": 5, "soak_band": 5, "grid": 144, "traps": 99}
    sizes |= {"year": years, "vessel_code": vessels, "echo_sounder": 2, "gps": 2, "video_plotter": 2}
    data = random_rows(5000, month=range(1, 13), **{name: range(size) for name, size in sizes.items()})
    terms = read_seed("study_terms").query("model == @model")
    assert glm.fit(describe(terms), data.merge(read_seed("south_lobster_seasons")))["cpue"].parameters == parameters


def west_coast(seeds):
    months, areas = [1, 2, 3, 4, 5, 11, 12], read_seed("west_lobster_areas")
    strata = pd.DataFrame({"month": months}).merge(areas, how="cross")
    strata["weight"] = strata.area_km2 / strata.area_km2.sum()
    (entry,) = seeds.study_catalogue.query("study == 'west_lobster'").itertuples()
    methods, pulls = ["bakkie", "deck_boat", "trap"], ["single", "double"]
    data = random_rows(3000, year=range(1993, 1997), month=months, area=range(3, 9), method=methods, pull=pulls)
    return seeds.model(entry, strata), data


@pytest.mark.filterwarnings("ignore:The design matrix is rank-deficient")
@pytest.mark.parametrize("is_empty", [True, False])
def test_area_3_borrows_the_may_interaction_of_area_4_only_if_it_has_none(seeds, is_empty):
    model, data = west_coast(seeds)
    data = data.query("not (area == 3 and month == 5)") if is_empty else data
    fit, delta = glm.fit(model, data)["cpue"], 0.35 * data.cpue.mean()
    assert fit.parameters == (62 if is_empty else 63)

    area = "C(area, Treatment(8))"
    other = smf.ols(f"np.log(cpue + delta) ~ (C(year) + C(month)) * {area} + method + pull", data).fit()
    grid = pd.DataFrame({"year": range(1993, 1997)}).merge(model.strata, how="cross")
    linear = other.predict(grid.assign(method="bakkie", pull="single"))
    if is_empty:
        own, donor = (other.params[f"C(month)[T.5]:{area}[T.{number}]"] for number in (3, 4))
        linear += ((grid.area == 3) & (grid.month == 5)) * (donor - own)
    total_km2 = 1774 + 318 + 1392 + 643 + 2855 + 2621
    expected = ((np.exp(linear) - delta) * grid.area_km2).groupby(grid.year).sum() / total_km2 / 7
    assert list(glm.index(fit).series()) == pytest.approx(list(expected))


def test_no_other_empty_cell_is_borrowed(seeds):
    model, data = west_coast(seeds)
    table = glm.index(glm.fit(model, data.query("not (area == 5 and month == 5)"))["cpue"]).table
    assert set(table.empty_reason) == {"no fishing with month 5 and area 5"}


def test_one_delta_for_unlike_methods_flattens_the_trend(seeds):
    model, data = west_coast(seeds)
    data["cpue"] = np.where(data.method == "bakkie", 45, 5) * np.exp(0.08 * (data.year - 1993))
    assert slope_pct(glm.index(glm.fit(replace(model, delta_fraction=0), data)["cpue"]).series()) == pytest.approx(8)
    # ln(CPUE + δ) moves by CPUE ÷ (CPUE + δ) of the trend. The year effect averages that over the methods.
    response = data.cpue / (data.cpue + 0.35 * data.cpue.mean())
    flattened = 8 * response.mean() / response[data.method == "bakkie"].mean()
    assert flattened == pytest.approx(5.3, abs=0.1)
    assert slope_pct(glm.index(glm.fit(model, data)["cpue"]).series()) == pytest.approx(flattened, abs=0.1)


def test_a_term_that_names_no_column_is_a_problem_row(seeds):
    model, data = west_coast(seeds)
    mistaken = replace(seeds, study_terms=seeds.study_terms.replace({"term": {"method": "metod"}}))
    rows, strata = (duckdb.from_df(table.assign(dataset="west_lobster")) for table in (data, model.strata))
    (problem,) = run_studies(mistaken, rows, strata, {"empty_stratum": "leave_empty"})["problems"].problem
    assert problem == "study_terms, west_lobster: The data have no column metod. Did you mean method?"


def test_the_hoopnet_index_is_exp_of_intercept_and_year():
    data = read_seed("hoopnet_cpue")
    other = smf.ols("np.log(cpue) ~ C(year) + area + C(method, Treatment('deck_boat'))", data).fit()
    expected = np.exp(other.params["Intercept"] + np.array([0, *other.params.filter(like="year")]))
    assert list(glm.index(fit_hoopnets(read_seed("hoopnet_terms"), data)).series()) == pytest.approx(expected)


@pytest.mark.parametrize("bycatch_kg_per_min", [0, 8])
def test_the_printed_slope_does_not_turn_on_the_unprinted_mean_bycatch(bycatch_kg_per_min):
    (printout,) = read_seed("thesis_printout").assign(bycatch_kg_per_min=bycatch_kg_per_min).to_dict("records")
    index = printed_index(read_seed("thesis_coefficients"), read_seed("thesis_areas"), printout)
    assert round(slope_pct(index), 2) == -0.37


@pytest.mark.parametrize(
    ("seed", "file"),
    [("thesis_coefficients", "thesis_base_case_5_coefficients"), ("hoopnet_cpue", "west_lobster_hoopnet_cpue")],
)
def test_the_real_tables_are_as_published(seed, file):
    assert read_seed(seed).to_numpy().tolist() == pd.read_csv(reference(f"published/{file}.csv")).to_numpy().tolist()
