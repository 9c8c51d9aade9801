"""Each scenario on the worked case, against a direct statsmodels fit."""

import numpy as np
import pytest
from direct_fits import direct_index
from support import assert_matches

pytestmark = pytest.mark.filterwarnings("ignore:The design matrix is rank-deficient")
SCENARIOS = [
    *("base", "exclude_north", "drop_zeros", "delta_20"),
    *("all_companies", "effort_factor", "areas_2009", "quasi_poisson"),
]


@pytest.mark.parametrize("scenario", SCENARIOS)
@pytest.mark.parametrize("species", ["paradoxus", "capensis"])
def test_each_scenario_matches_a_direct_fit(worked, scenario, species):
    found = worked.query(f"from sensitivity_index where scenario = '{scenario}' and species = '{species}'")
    assert_matches(found, direct_index(worked.table("vessel_days"), species, scenario), ["coast", "year"])


def test_each_scenario_is_carried_through_to_a_tac(worked):
    tacs = worked.table("sensitivity_tac").set_index("scenario")
    assert set(tacs.index) == {*SCENARIOS, "split_deeper", "split_shallower", "split_from_surveys"}
    assert tacs.unconstrained_t.nunique() == len(tacs)

    # With w = 1 and both trends rising, a scenario moves the TAC only through its CPUE slopes.
    index = worked.query("from sensitivity_index where year >= 2006 and coast != 'combined'")
    slopes = index.groupby(["scenario", "species", "coast"]).apply(
        lambda s: np.polyfit(s.year, np.log(s.cpue_kg_per_min), 1)[0]
    )
    moved = slopes["all_companies"] - slopes["base"]
    expected = sum(
        132_000 * share / 127 * 1.25 * (moved[species, "west"] + 0.75 * moved[species, "south"]) / total
        for species, share, total in (("paradoxus", 101, 2.5), ("capensis", 26, 3.25))
    )
    assert tacs.unconstrained_t["all_companies"] - tacs.unconstrained_t["base"] == pytest.approx(expected)


def test_the_stratum_weights_match_table_5(demo):
    weights = demo.query("from stratum_weights where area_set = 'sensitivity_2009'").set_index(["depth_band", "area"])
    assert weights.weight.round(3).tolist() == weights.published_weight.tolist()
    assert weights.weight_without_north.round(3)["south 101-200 m", "east of 22E"] == 0.283
