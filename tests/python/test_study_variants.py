"""Each row of study_variants, against statsmodels on terms written out here, and against the thesis's p."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from study_cases import random_rows, study_seeds

from hake_omp.extras.studies.study_seeds import describe
from hake_omp.extras.studies.variants import prepared, run_variant
from hake_omp.lib import glm
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.errors import UserError

pytestmark = pytest.mark.filterwarnings("ignore:The design matrix is rank-deficient")

SEEDS = study_seeds()
VARIANTS = {
    row["variant"]: row
    for row in SEEDS.study_variants.astype(object).where(SEEDS.study_variants.notna(), None).to_dict("records")
}
PLACE, BYCATCH = "C(year) + depth_band + season + area", "bycatch_kg_per_min"
CASE_2 = f"{PLACE} + C(vessel_code) + nozzle + {BYCATCH}"
CASE_3 = f"{CASE_2} + (C(year) + depth_band + area) ** 2"
GEAR = "C(vessel_code) + depth_band + echo_sounder + gps + video_plotter"
ZONE = f"C(year) * C(zone) + season + {GEAR}"
GRID = f"season + C(grid) + soak_band + {GEAR}"
QUARTERS, DEVICES = "C(year):interacting_season", "(C(year) + echo_sounder + gps + video_plotter)"
# Each has its terms, and its δ as a share of the mean.
EXPECTED = {
    "base_case_1": ("C(year) + season + depth_band + length_m + I(length_m**2) + nozzle + propeller", 0.5),
    "base_case_2": (CASE_2, 0.5),
    "base_case_3": (CASE_3, 0.5),
    "base_case_4": (f"{CASE_3} + I({BYCATCH}**2)", 0.5),
    "year_only": ("C(year)", 0.5),
    "environment": (PLACE, 0.5),
    "vessels": (f"{PLACE} + C(vessel_code)", 0.5),
    "nozzles": (f"{PLACE} + C(vessel_code) + nozzle", 0.5),
    "no_interaction": (CASE_2, 0.5),
    "year_by_depth": (f"{CASE_2} + C(year):depth_band", 0.5),
    "year_by_latitude": (f"{CASE_2} + C(year):area", 0.5),
    "depth_by_latitude": (f"{CASE_2} + depth_band:area", 0.5),
    "all_interactions": (CASE_3, 0.5),
    "undeclared": (f"{CASE_3} + undeclared_kg_per_min", 0.5),
    "bycatch_by_season": (f"{CASE_3} + undeclared_kg_per_min + {BYCATCH}:season", 0.5),
    "bycatch_by_depth": (f"{CASE_3} + undeclared_kg_per_min + {BYCATCH}:depth_band", 0.5),
    "depth_by_season": (f"{CASE_3} + depth_band:season", 0.5),
    "delta_10": (CASE_3, 0.1),
    "delta_100": (CASE_3, 1),
    "without_nozzle": (CASE_3.replace(" + nozzle", ""), 0.5),
    "finer_latitudes": (CASE_3.replace("area", "C(degree)"), 0.5),
    "months": (f"C(year) * C(zone) + C(zone) * month_group + {GEAR} + interacting_month:{DEVICES}", 0.1),
    "without_july_to_september": (f"{ZONE} + C(zone):season + interacting_season:{DEVICES}", 0.1),
    "year_by_zone_only": (ZONE, 0.1),
    "year_as_covariate": (f"year + {GRID} + traps", 0.1),
    "year_as_covariate_no_traps": (f"year + {GRID}", 0.1),
    "year_by_traps": (f"C(year) * traps + {GRID} + {QUARTERS}", 0.1),
    "log_traps": (f"C(year) + {GRID} + {QUARTERS} + np.log(traps)", 0.1),
    "year_by_method": ("(C(year) + C(month)) * C(area) + pull + C(year) * method", 0.35),
}
SEASONS = ["summer", "autumn", "winter", "spring"]


def hake(rows=1500, years=4, vessels=6):
    bands = {"depth_band": [f"d{n}" for n in range(5)], "area": [f"l{n}" for n in range(4)], "degree": range(6)}
    amounts = dict.fromkeys([BYCATCH, "undeclared_kg_per_min", "length_m"], np.linspace(0.1, 5, 50))
    kinds = {"season": SEASONS, "nozzle": ["absent", "present"], "propeller": ["fixed", "variable"]}
    return random_rows(rows, year=range(years), vessel_code=range(vessels), **bands, **amounts, **kinds)


def south_lobster():
    devices = dict.fromkeys(["echo_sounder", "gps", "video_plotter"], ("absent", "installed"))
    bands = {"depth_band": ["d125", "d175"], "soak_band": ["soak1", "soak2"], "traps": range(200, 2000)}
    sizes = {"year": range(4), "zone": range(3), "grid": range(5), "vessel_code": range(5), "month": range(1, 13)}
    rows = random_rows(2500, **sizes, **bands, **devices).merge(read_seed("south_lobster_seasons"))
    return rows.assign(log_traps=np.log(rows.traps))


def west_lobster():
    kinds = {"method": ["bakkie", "deck_boat", "trap"], "pull": ["single", "double"]}
    return random_rows(1500, year=range(4), month=range(1, 5), area=range(3, 7), **kinds)


def base_and_rows(variant, strata=None):
    (entry,) = SEEDS.study_catalogue[SEEDS.study_catalogue.study == variant["study"]].itertuples()
    rows = {"hake_west": hake, "west_lobster": west_lobster}.get(entry.study, south_lobster)()
    return SEEDS.model(entry, strata), rows


def test_no_variant_goes_untested():
    named = {name.removesuffix("_every_depth") for name in VARIANTS if "_rho_" not in name}
    assert named == {*EXPECTED, "traps_by_grid"}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_variant_matches_statsmodels(name):
    formula, share = EXPECTED[name]
    model, rows, _ = prepared(SEEDS, *base_and_rows(VARIANTS[name]), VARIANTS[name])
    fit = glm.fit(model, rows)["cpue"]
    other = smf.ols(f"y ~ {formula}", rows.assign(y=np.log(rows.cpue + share * rows.cpue.mean()))).fit()
    assert fit.parameters == other.df_model + 1
    assert fit.residuals == pytest.approx(other.resid.to_numpy(), abs=1e-7)


def run(name, strata=None, change=lambda rows: rows):
    base, rows = base_and_rows(VARIANTS[name], strata)
    return run_variant(SEEDS, base, change(rows), VARIANTS[name], "kg", False), change(rows)


def test_equation_8_averages_over_the_seasons_too():
    strata = pd.DataFrame({"depth_band": ["d2", "d3"], "area": ["l1", "l2"], "weight": [0.3 / 4, 0.7 / 4]})
    strata = strata.merge(pd.DataFrame({"season": SEASONS}), how="cross")
    tables, rows = run("depth_by_season", strata)
    delta = 0.5 * rows.cpue.mean()
    other = smf.ols(f"np.log(cpue + delta) ~ {EXPECTED['depth_by_season'][0]}", rows).fit()
    grid = pd.DataFrame({"year": range(4)}).merge(strata, how="cross")
    linear = other.predict(grid.assign(vessel_code=0, nozzle="absent", **{BYCATCH: rows[BYCATCH].mean()}))
    linear += np.median([0, *other.params.filter(like="vessel_code")])
    expected = ((np.exp(linear) - delta) * grid.weight).groupby(grid.year).sum()
    assert list(tables["index"].cpue) == pytest.approx(list(expected))


def test_the_tests_of_confounding_match_statsmodels():
    def trending(rows):
        return rows.assign(traps=rows.traps + 150 * rows.year * (rows.grid == 2))

    tables, rows = run("traps_by_grid", change=trending)
    other = smf.ols("traps ~ C(year) * C(grid)", rows).fit()
    assert tables["fits"].r_squared.item() == pytest.approx(other.rsquared)
    significant = other.pvalues.filter(like=":") < 0.05
    assert significant.any()
    assert tables["fits"].significant_pct.item() == pytest.approx(100 * significant.mean())

    tables, rows = run("year_as_covariate", pd.DataFrame({"season": ["seas1"], "weight": [1.0]}))
    other = smf.ols(f"np.log(cpue + 0.1 * cpue.mean()) ~ year + {GRID} + traps", rows).fit()
    assert tables["fits"].tested_cv_pct.item() == pytest.approx(100 / abs(other.tvalues["year"]))


def test_without_vessel_characteristics_what_can_be_fitted_is():
    def unknown(rows):
        return rows.assign(nozzle=None, length_m=np.nan, propeller=None)

    strata = pd.DataFrame({"depth_band": ["d2"], "area": ["l1"], "weight": [1.0]})
    for name in ("base_case_1", "base_case_2", "base_case_3", "base_case_4"):
        with pytest.raises(UserError, match="needs vessel_characteristics"):
            run(name, strata, unknown)
    assert "nozzle is left out" in run("all_interactions", strata, unknown)[0]["fits"].note.item()


def printed_p(study, variant):
    printed = read_seed("thesis_results").query("study == @study and variant == @variant and quantity == 'parameters'")
    return printed.printed_value.item()


@pytest.mark.parametrize(
    ("name", "beyond"),
    [
        *((name, 0) for name in ("year_only", "environment", "vessels", "nozzles", "base_case_2", "year_by_depth")),
        *((name, 0) for name in ("year_by_latitude", "depth_by_latitude", "base_case_3", "undeclared", "delta_10")),
        *((name, 0) for name in ("bycatch_by_season", "bycatch_by_depth", "depth_by_season")),
        ("base_case_4", 1),
        ("finer_latitudes", 2),
    ],
)
def test_the_west_coast_models_have_the_thesis_s_parameters(name, beyond):
    """17 years and 101 vessels. Seven years have no fishing in the shallowest band: see studies_hake.md."""
    rows = hake(12_000, years=17, vessels=101).query("depth_band != 'd0' or year < 10")
    model, rows, _ = prepared(SEEDS, base_and_rows(VARIANTS[name])[0], rows, VARIANTS[name])
    assert glm.fit(model, rows)["cpue"].parameters == printed_p("hake_west", name) + beyond


def test_the_south_coast_hake_model_has_the_thesis_s_parameters_with_two_empty_cells():
    rows = hake(12_000, years=17, vessels=114).query("depth_band < 'd3' and area < 'l2'")
    model = describe(read_seed("study_terms").query("model == 'hake'"))
    assert glm.fit(model, rows)["cpue"].parameters == 1 + 16 + 3 + 1 + 2 + 113 + 2 + 32 + 16 + 2
    fished = rows.query("depth_band != 'd0' or year < 15")
    assert glm.fit(model, fished)["cpue"].parameters == printed_p("hake_south", "base")
