"""The side branch `spatial`."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from browser import visit
from selenium.webdriver.common.by import By
from selenium_axe_python import Axe

from hake_omp.extras.demo.cases import Simulation
from hake_omp.extras.demo.input_folder import write_demo
from hake_omp.extras.spatial import report as spatial_report
from hake_omp.extras.spatial.words import findings
from hake_omp.report.disclosure.door import shareable
from verification.chain import ROOT, Chain

pytestmark = pytest.mark.long


def test_it_publishes_apart_and_an_incomplete_survey_gets_a_wider_interval(spatial):
    assert sorted(path.name for path in spatial.output.glob("*.duckdb")) == ["spatial.duckdb"]
    index = spatial.query(
        "from spatial_index where source = 'survey' and coast = 'west' and species = 'paradoxus'", "spatial"
    )
    index = index.set_index("year")
    assert (np.isnan(index.official_value[2008]), (index.upper / index.lower).idxmax()) == (True, 2008)
    notes = " ".join(spatial.query("from spatial_notes", "spatial").message)
    assert "The west coast survey of 2008 is incomplete. Its spatial estimate of paradoxus is" in notes
    # Both indices are of the same ground, in the same unit.
    assert (index.value / index.official_value).median() == pytest.approx(1, abs=0.15)
    tacs = spatial.query("from spatial_tac join tac_recommendation as own using (is_demo) order by source", "spatial")
    assert list(tacs.source) == ["logbook", "survey"]
    assert list(tacs.change_pct) == pytest.approx(list(100 * (tacs.tac_t / tacs.tac_t_1 - 1)))


def test_the_page_opens_with_its_finding_and_fits_a_phone(spatial, browser):
    visit(browser, spatial.output / "spatial.html", "the TAC would be", width=375)
    text = browser.find_element(By.TAG_NAME, "body").text.split("The TAC that each would give")[0]
    assert [
        words for words in ("SIMULATED", "For the logbooks", "For the surveys", "the fleet moved") if words not in text
    ] == []
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 375
    axe = Axe(browser)
    axe.inject()
    assert [fault["id"] for fault in axe.run()["violations"] if fault["impact"] in ("serious", "critical")] == []


def test_no_square_of_fewer_than_three_vessels_is_drawn(spatial, monkeypatch, tmp_path):
    drawn = []
    monkeypatch.setattr(spatial_report, "_map", lambda squares, *_: drawn.append(squares.vessels.min()))
    monkeypatch.setattr(spatial_report, "write_page", lambda *_, **__: None)
    with duckdb.connect(spatial.output / "spatial.duckdb", read_only=True) as con:
        con.execute("set search_path = 'main,parameters'")
        with shareable(con) as shared:
            spatial_report.write_report(shared, tmp_path / "page.html")
    assert (spatial.query("from spatial_squares", "spatial").vessels.min() < 3, pd.Series(drawn).dropna().min()) == (
        True,
        3,
    )


def test_a_fit_that_has_not_converged_gives_no_index_and_no_tac(tmp_path, monkeypatch):
    write_demo(tmp_path, ROOT, 0.05, Simulation(first_year=2004))
    chain = Chain(tmp_path, "spatial")
    monkeypatch.setattr("hake_omp.lib.glm.variance_search._MAX_ITERATIONS", 1)
    index, tacs = chain.table("spatial_index"), chain.table("spatial_tac")
    assert (set(index.source), index.value.count()) == ({"logbook", "survey"}, 0)
    assert index.empty_reason.str.contains("did not converge").all()
    assert (tacs.tac_t.count(), tacs.unconstrained_t.count(), tacs.no_tac_reason.count()) == (0, 0, 2)
    for name in ("spatial_agreement", "spatial_checks", "spatial_notes", "spatial_effort", "spatial_squares"):
        chain.build(name)
    assert sum("would give no TAC" in paragraph for paragraph in findings(chain.con)) == 2


def test_hauls_with_no_position_and_no_logbooks_are_said_so(worked_input):
    for name in ("drags", "landings", "catch_history"):
        (worked_input / f"{name}.csv").unlink()
    chain = Chain(worked_input, "spatial")
    for name in ("spatial_agreement", "spatial_tac", "spatial_checks", "spatial_notes", "spatial_effort"):
        chain.build(name)
    assert findings(chain.con) == [
        "No calibrated survey haul has a position, so the surveys have no spatial index.",
        "There are no logbooks, so they have no spatial index.",
    ]
