"""A survey's coverage along the coast, the register of cruises, and a procedure's own gear factors."""

import pytest
from support import case, copy_of, copy_of_output, edit

from hake_omp import what_if
from verification.chain import Chain


def test_an_aborted_survey_is_incomplete():
    chain = Chain(case("surveys/aborted/input"))
    surveys = chain.table("survey_index", "species = 'capensis'").set_index("year")
    assert surveys.is_complete.to_dict() == dict.fromkeys(range(2005, 2011), True) | {2011: False}
    # Table 1a of the 2010 paper: the rows south of 33°S, and the TOTAL row.
    south = sum([678.16, 860.71, 550.25, 1244.8, 1366.69, 641.22, 709.32, 521.71, 62.41, 1820.77, 896.65])
    whole = sum([4072.18, 14143.62, 8528.26, 4216.88, 3019.09])
    assert surveys.coverage[2011] == pytest.approx(1 - south / whole)

    # A haul with no position can stand for only one band. With no positions, only the depths can be judged.
    for hauls, is_complete in (("haul_id = '1'", False), ("true", True)):
        chain.change(f"update raw.survey_hauls set latitude = null where year = 2011 and {hauls}", "survey_hauls")
        assert set(chain.table("survey_index", "year = 2011").is_complete) == {is_complete}

    chain.change("update raw.survey_hauls set gear = if(year in (2005, 2006), 'old', 'new')", "survey_hauls")
    assert sorted(chain.warnings("input_findings").query("check_name == 'gear_against_register'").year) == [2005, 2010]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_procedure_replaces_the_gear_factors(published_input, published_case, tmp_path):
    """A factor of 0.5 in place of 0.8 is the same as estimates that are 0.625 times as large."""
    (tmp_path / "gears.csv").write_text(
        "gear,species,factor\nold,paradoxus,0.95\nold,capensis,0.5\nnew,paradoxus,1\nnew,capensis,1\n"
    )
    (own := tmp_path / "own.yml").write_text("based_on: omp_2006\ntables: {gear_factors: gears.csv}\n")
    folder = copy_of(published_input, tmp_path / "in")
    found = Chain(folder, procedure=str(own)).row("tac_recommendation").unconstrained_t
    edit(
        folder,
        "survey_indices",
        lambda d: d.assign(
            biomass_t=d.biomass_t.mask((d.gear == "old") & (d.species == "capensis"), d.biomass_t * 0.625)
        ),
    )
    assert found == pytest.approx(
        Chain(folder, procedure="omp_2006").row("tac_recommendation").unconstrained_t, rel=1e-9
    )
    answer = what_if(copy_of_output(published_case.output, tmp_path / "out"), procedure=own).table.unconstrained_t
    assert answer[1] == pytest.approx(found, rel=1e-9)
    assert abs(answer[1] - answer[0]) > 10
