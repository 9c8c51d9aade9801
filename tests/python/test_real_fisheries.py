"""Other people's files, as they saved them, against their published models or R's."""

import numpy as np
import pandas as pd
import pytest
from support import reference

from hake_omp import standardise


def assert_year_effects(result, expected, tolerance, errors=True):
    found = result.index.set_index("year").loc[expected.year]
    np.testing.assert_allclose(found.year_effect, expected.year_effect, atol=tolerance, rtol=0)
    if errors:
        np.testing.assert_allclose(found.year_effect_se, expected.year_effect_se, atol=tolerance, rtol=0)


def test_the_published_tweedie_model_of_lithuanian_gillnets(tmp_path):
    folder = reference("real/kaunas_gillnet")
    model = {
        "cpue": "Catch_g",
        "year": "Year",
        "factors": ["season", "Location", "Gillnet_category", "Net.mesh.gr", "Net_length_Or", "Soak_time_Or"],
        "filter": "Gillnet_category <> 'other'",
        "max_reject_share": 0.01,
        "family": "tweedie",
        "tweedie_power": 1.1,
    }
    result = standardise(folder / "stockC2.csv", model, tmp_path)
    assert result.tables["statistics"].observations.item() == 2287
    assert_year_effects(result, pd.read_csv(folder / "published_tweedie.csv"), 1e-4, errors=False)
    assert {"influence_of_each_term.svg", "index_as_each_term_is_added.svg", "residual_quantiles.svg"} <= {
        p.name for p in tmp_path.iterdir()
    }


def test_the_ccsbt_workbook():
    folder = reference("real/ccsbt_longline")
    model = {
        "catch": "number_of_sbt_retained",
        "effort": "number_of_hooks",
        "year": "year",
        "derive": {"cell": "latitude || ' ' || longitude"},
        "filter": "country_code = 'JP' and ccsbt_statistical_area between 4 and 9 and month between 4 and 9 "
        "and year >= 1969 and number_of_hooks > 0",
        "factors": ["month", "cell"],
        "blank_catch": "zero",
        "delta_fraction": 0.1,
    }
    result, expected = (
        standardise(folder / "CEData_Longline.xlsx", model),
        pd.read_csv(folder / "expected_lognormal.csv"),
    )
    assert list(result.index.year) == list(expected.year)
    assert_year_effects(result, expected, 1e-5)
    assert (result.index.observations.sum(), result.tables["exclusion_summary"].rows.sum()) == (8279, 45_654 - 8279)
    assert set(result.tables["excluded_rows"].kind) == {"filtered"}


def test_wcpfc_bigeye_with_the_cells_that_never_caught_it():
    folder = reference("real/wcpfc_longline")
    model = {
        "catch": "bet_n",
        "effort": "hhooks",
        "year": "yy",
        "factors": ["flag_id", "cwp_grid"],
        "filter": "hhooks > 0",
        "family": "negative_binomial",
    }
    result = standardise(folder / "WCPFC_L_PUBLIC_BY_FLAG_YR.CSV.gz", model)
    assert_year_effects(result, pd.read_csv(folder / "expected.csv"), 1e-5)
    fit = result.tables["statistics"].iloc[0]
    assert (fit.observations, fit.alpha) == (12_933, pytest.approx(0.40388, abs=1e-5))
    assert any("cwp_grid has no catch in 6 of its levels" in note and "36 rows" in note for note in result.notices)


@pytest.mark.parametrize("family", ["delta_lognormal", "delta_gamma"])
def test_pacific_cod(family):
    folder = reference("real/bc_pacific_cod")
    model = {
        "cpue": "density",
        "year": "year",
        "derive": {"log_depth": "ln(depth)"},
        "covariates": ["log_depth", "log_depth^2"],
    }
    result = standardise(folder / "tows.csv", model | {"family": family})
    np.testing.assert_allclose(result.index.cpue, pd.read_csv(folder / "expected.csv")[family], rtol=1e-5)
