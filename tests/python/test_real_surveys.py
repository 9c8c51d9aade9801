"""Real survey hauls, against the publisher's answers."""

import numpy as np
import pandas as pd
import pytest
from memory_build import memory_build
from support import assert_matches, copy_of, reference

from hake_omp.lib.errors import UserError
from verification.chain import Chain

KM2_PER_NM2 = 1.852**2


def test_noaa_dusky_rockfish(tmp_path):
    source = reference("real/goa_survey")
    hauls, strata = pd.read_csv(source / "hauls.csv"), pd.read_csv(source / "strata.csv")
    hauls = hauls.assign(survey_id=hauls.year, coast="Gulf of Alaska", season="summer", gear="poly")
    hauls.assign(swept_area_nm2=hauls.swept_area_km2 / KM2_PER_NM2).to_csv(tmp_path / "survey_hauls.csv", index=False)
    caught = hauls[hauls.dusky_rockfish_kg > 0].rename(columns={"dusky_rockfish_kg": "catch_kg"})
    caught.assign(species="dusky rockfish").to_csv(tmp_path / "survey_catches.csv", index=False)
    strata = strata.assign(coast="Gulf of Alaska", area_nm2=strata.area_km2 / KM2_PER_NM2)
    strata.to_csv(tmp_path / "survey_strata.csv", index=False)

    build = Chain(tmp_path, single_haul_variance="omit")
    assert build.stops() == []
    expected = pd.read_csv(source / "expected_dusky_rockfish.csv").set_index("year")
    found = build.table("survey_index").set_index("year").loc[expected.index]
    assert len(found) == 13
    np.testing.assert_allclose(found.biomass_t, expected.biomass_t, rtol=2e-4)
    np.testing.assert_allclose(found.se_t, np.sqrt(expected.variance_t2), rtol=2e-4)
    assert found.calibrated_biomass_t.isna().all()
    assert build.table("tac_recommendation").empty


def test_africana_hauls_on_the_built_in_strata(tmp_path):
    hauls = pd.read_csv(reference("real/sa_westcoast_survey_jacopever/hauls.csv"))
    hauls = hauls.assign(survey_id=hauls.year, coast="West Coast").rename(
        columns={"lat": "latitude", "lon": "longitude"}
    )
    hauls.to_csv(tmp_path / "survey_hauls.csv", index=False)
    hauls.assign(species="jacopever", catch_kg=hauls.jacopever_kg).to_csv(tmp_path / "survey_catches.csv", index=False)

    build = Chain(tmp_path)
    assert build.stops() == []
    warnings = " ".join(build.table("data_quality", "severity = 'warning' and status = 'failed'").message)
    audit = build.table("survey_haul_audit")
    assert len(audit) == 1541
    assert sorted(audit[~audit.is_valid].haul_id.astype(int)) == sorted(hauls[hauls.depth_m > 500].haul_id)
    assert "outside the strata, and not used (see survey_haul_audit): 7" in warnings
    assert "beyond the end of their coast, but used by depth (see survey_haul_audit): 2" in warnings

    # The TOTAL row of Table 1a of the 2010 paper.
    areas = np.array([4072.18, 14143.62, 8528.26, 4216.88, 3019.09])
    one = hauls[(hauls.year == 1997) & (hauls.depth_m <= 500)]
    densities = (one.jacopever_kg / one.swept_area_nm2).groupby(np.ceil(one.depth_m / 100)).mean()
    found = build.table("survey_index").set_index("year")
    assert len(found) == 16
    assert found.biomass_t[1997] == pytest.approx(densities.to_numpy() @ areas / 1000)


@pytest.mark.long
def test_lingcod_from_the_files_as_saved(tmp_path):
    source = reference("real/us_lingcod_survey")
    build = memory_build(source, tmp_path / "out").succeeded()
    expected, found = pd.read_csv(source / "expected.csv"), build.table("survey_index")
    assert_matches(found, expected, ["year"])
    assert found.median_t[0] == pytest.approx(38_565.63, abs=0.005)
    page = (build.output / "report.html").read_text(encoding="utf-8")
    assert [
        words for words in ("Lingcod", "The strata in 2019", "The hauls that matter most") if words not in page
    ] == []
    assert "paradoxus" not in page.split('id="quality"')[0]

    top = build.table("survey_haul_influence").iloc[0]
    hauls = pd.read_csv(source / "hauls.csv")
    hauls[hauls.haul_id != int(top.haul_id)].to_csv(copy_of(source, tmp_path / "in") / "hauls.csv", index=False)
    without = Chain(tmp_path / "in").table("survey_index", f"survey_id = '{top.survey_id}'").biomass_t.item()
    assert top.change_t == pytest.approx(without - found.set_index("survey_id").biomass_t[top.survey_id])


def test_a_tac_needs_its_surveys_named(tmp_path):
    (tmp_path / "survey_hauls.csv").write_text("year,haul_id,depth_m,swept_area_nm2,paradoxus_kg\n2009,1,300,0.02,50\n")
    (tmp_path / "catch_history.csv").write_text("year,tac_t,paradoxus_t,capensis_t\n2009,120000,,\n")
    with pytest.raises(UserError, match="These columns are missing: survey_id; coast; season; gear"):
        Chain(tmp_path)
