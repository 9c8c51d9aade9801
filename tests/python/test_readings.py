"""The doubtful readings, their prices, the intervals, and the comparison with the papers."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from control_cases import history, indices, procedure
from support import copy_of, edit

from hake_omp.calculation.tac.case import Case
from hake_omp.lib import glm
from hake_omp.lib.dbt_files.project import read_seed
from hake_omp.lib.glm.bias import log_bias
from hake_omp.lib.glm.clusters import clustered_log_error
from verification.chain import Chain


def test_each_reading_effect_equals_a_build_with_that_setting(small_input, tmp_path):
    """One stratum is unfished in 2011, so that every reading but the hauls' variance matters."""
    folder = copy_of(small_input, tmp_path / "in")
    edit(folder, "drags", lambda d: d[~(d.drag_date.str.startswith("2011") & (d.latitude < 31.2))])
    settings = {"empty_stratum": "interpolate", "tac_year": 2014}
    effects = Chain(folder, **settings).table("reading_effects").set_index("reading")
    assert set(effects.index) == set(read_seed("readings").reading)
    assert "no fishing with year 2011" in effects.no_tac_reason["empty_stratum"]
    assert (effects.unconstrained_change_pct[["coast_boundary", "schedule_year", "quantile_source"]].abs() > 1e-3).all()
    for reading, row in effects.iterrows():
        built = Chain(folder, **settings | {reading: row.alternative}).table("tac_recommendation")
        assert built[["unconstrained_t", "tac_t"]].to_numpy().ravel() == pytest.approx(
            row[["unconstrained_t", "tac_t"]].dropna().tolist()
        )


@pytest.mark.parametrize(("schedule_year", "w", "target"), [("current", 1 - 0.5 * 2 / 3, 0.0075), ("tac", 0.5, 0.0075)])
def test_the_schedules_are_read_in_the_year_asked_for(schedule_year, w, target):
    rule = replace(procedure("omp_2010"), schedule_year=schedule_year)
    terms = Case(rule, 2015, indices(0.01), history(2015)).calculate().by_species["paradoxus"]
    assert (terms["w"], terms["target"]) == pytest.approx((w, target))
    assert rule.parameter("target", 2016, "paradoxus") == pytest.approx(0.005 if schedule_year == "tac" else 0.0075)


def test_only_the_listed_other_companies_are_admitted_and_only_from_2000(demo, demo_input, tmp_path):
    assert demo.query("select company_code, first_year from admitted_companies").to_numpy().tolist() == [[900, 2000]]
    assert demo.query("from vessel_days where company_code = 900").year.min() < 2000
    folder = copy_of(demo_input, tmp_path / "in")
    edit(
        folder,
        "drags",
        lambda d: d[d.drag_date > "1998"].assign(
            company_code=d.company_code.mask((d.company_code == 900) & (d.vessel_code % 2 == 0), 901)
        ),
    )
    (folder / "other_companies.csv").write_text("company_code\n901\n")
    admitted = Chain(folder).row("admitted_companies")
    assert (admitted.company_code, admitted.admitted_by) == (901, "other_companies")


@pytest.fixture(scope="module")
def shots():
    rng = np.random.default_rng(5)
    rows = pd.DataFrame({"year": rng.integers(0, 5, 40_000), "boat": rng.integers(0, 9, 40_000)})
    shared = rng.normal(0, 0.2, (5, 9))[rows.year, rows.boat]
    spread = 0.3 + 0.2 * rows.year
    return rows.assign(rate=np.exp(0.1 * rows.boat + shared + rng.normal(-(spread**2) / 2, spread)))


def test_the_clustered_errors_match_statsmodels(shots):
    (fit,) = glm.fit(glm.Model(("rate",), "year", ("year", "boat"), standard={"boat": 0}), shots).values()
    clusters = (9 * shots.year + shots.boat).to_numpy()
    errors, _ = clustered_log_error(glm.index(fit), clusters, np.ones(45))
    theirs = smf.ols("np.log(rate) ~ 0 + C(year) + C(boat)", shots).fit(
        cov_type="cluster", cov_kwds={"groups": clusters, "use_correction": False}
    )
    assert errors @ errors.T == pytest.approx(theirs.cov_params().to_numpy()[:5, :5])


def test_the_bias_is_that_against_a_poisson_fit(shots):
    model = glm.Model(("rate",), "year", ("year", "boat"), standard={"boat": "median"}, delta_fraction=0.1)
    index = glm.index(glm.fit(model, shots)["rate"])
    effects = smf.glm("rate ~ 0 + C(year) + C(boat)", shots, family=sm.families.Poisson()).fit().params
    check = effects.iloc[:5].to_numpy() + np.median([0, *effects.iloc[5:]])
    assert log_bias(index) == pytest.approx(np.log(index.table.value) - check, abs=1e-5)
    # The spread grows with the years, so the logarithm hides more and more of the mean.
    assert log_bias(index)[4] < log_bias(index)[0] - 0.25


def test_a_planted_difference_from_the_papers_shows(worked_input):
    """The papers' figures are replaced by this case's own, and then one of each kind is changed."""
    chain = Chain(worked_input)
    for name in ("compared_figures", "survey_index", "cpue_index"):
        chain.build(name)
    chain.con.execute("""
        update published_cpue as p
        set cpue_kg_per_min = own.cpue_kg_per_min * if(p.year = 2007 and p.coast = 'west', 1.2, 1)
        from cpue_index as own where (p.species, p.coast, p.year) = (own.species, own.coast, own.year);
        update published_surveys as p set biomass_t = if(p.year = 2006, own.calibrated_biomass_t, own.biomass_t)
        from survey_index as own
        where (p.species, p.coast, p.season, p.year) = (own.species, own.coast, own.season, own.year);
        create or replace table published_offshore_sample_sizes as
        select year, depth_band, area, days from fleet_cells where fleet = if(year = 2006, 'coast_boundary', 'listed');
        update fleet_thresholds set published_hake_kg_per_min = computed_hake_kg_per_min + if(year = 2008, 9, 0),
            published_bycatch_kg_per_min = computed_bycatch_kg_per_min
    """)
    chain.built.remove("compared_figures")
    found = chain.table("published_comparison", "is_different").set_index("quantity")
    assert found.groupby("quantity").year.unique().map(list).to_dict() == {
        "cpue_index": [2007],
        "hake_threshold": [2008],
        "sample_size": [2006],
        "survey_biomass": [2006],
    }
    assert list(found.difference_pct["cpue_index"]) == pytest.approx([100 * (1 / 1.2 - 1)] * 2)
    assert found.likely_cause["sample_size"].str.startswith("The coast boundary").all()
    assert found.likely_cause["survey_biomass"].str.startswith("The gear calibration").all()


def test_the_comparison_is_in_a_real_report_and_not_in_a_simulated_one(worked, demo):
    assert demo.table("published_comparison").empty
    assert "Against the papers" not in (demo.output / "report.html").read_text(encoding="utf-8")
    assert "Against the papers" in (worked.output / "report.html").read_text(encoding="utf-8")
