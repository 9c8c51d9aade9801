"""The report, in a real browser; and what the report must not show."""

import re
import shutil

import duckdb
import pandas as pd
import pytest
from browser import printed_pages, visit
from selenium.webdriver.common.by import By
from selenium_axe_python import Axe
from support import ROOT

from hake_omp import advise, standardise
from hake_omp.report.annual import write_report
from hake_omp.report.disclosure.door import shareable


@pytest.mark.parametrize("width", [1200, 375])
def test_the_report_is_self_contained_and_its_first_screen_gives_the_answer(browser, demo, width):
    tac = demo.row("tac_recommendation")
    visit(browser, demo.output / "report.html", f"{tac.tac_t:,.0f} t".replace(",", " "), width)
    advice = browser.find_element(By.CLASS_NAME, "advice")
    assert advice.rect["y"] + advice.rect["height"] < 667
    assert f"{abs(tac.change_pct):.1f}%" in advice.text
    assert "SIMULATED" in browser.find_element(By.CLASS_NAME, "banner").text
    assert browser.execute_script("return document.documentElement.scrollWidth") <= width
    widths = browser.execute_script("return [...document.images].map(image => image.naturalWidth)")
    assert len(widths) == 23
    assert all(widths)


def test_the_worked_cases_first_page_is_one_printed_page_with_no_algebra(browser, worked):
    visit(browser, worked.output / "report.html", "136 069 t")
    text = browser.find_element(By.CLASS_NAME, "first-page").text
    for phrase in (
        "the hake TAC for 2013 should be 136 069 t",
        "This run has not been adopted",
        "The series that move it most: paradoxus",
        "2 indices of capensis are below the projected bounds",
        "South autumn survey, 2011: the TAC is calculated without this survey",
    ):
        assert phrase in text
    assert not re.search("[=×λ^]", text)
    whole = (worked.output / "report.html").read_text(encoding="utf-8")
    assert [words for words in ("round(round", "== 0", "hoopnet", "largest_residuals") if words in whole] == []
    links = [link.get_attribute("hash")[1:] for link in browser.find_elements(By.CSS_SELECTOR, ".first-page a")]
    assert [anchor for anchor in links if not browser.find_elements(By.ID, anchor)] == []

    assert printed_pages(browser, ".first-page") == 1


@pytest.mark.parametrize("width", [1200, 375])
def test_the_menu_is_within_reach_and_hides_no_heading_or_row_that_a_link_leads_to(browser, demo, width):
    visit(browser, demo.output / "report.html", "What needs a decision", width)
    places = browser.execute_script("""
        const menu = document.querySelector('nav');
        return [...document.querySelectorAll('nav a, .first-page a')].map(link => {
            link.click();
            const box = menu.getBoundingClientRect(), target = document.querySelector(':target');
            return [link.hash, box.top, target.getBoundingClientRect().top - box.bottom];
        })
    """)
    assert len(places) > 12
    assert [place for place in places if not (0 <= place[1] < 25 and 0 <= place[2] < 750)] == []


@pytest.fixture
def pages(request, build_once, tmp_path):
    """A report of each kind."""
    shots = pd.read_csv(ROOT / "tests" / "python" / "random_effects" / "simulated_shots.csv")
    model = {"catch": "mass", "effort": "effort", "year": "year", "factors": ["zone"], "random": ["vessel"]}
    standardise(shots, model | {"simulated": True}, tmp_path / "index")
    (tmp_path / "rule.yml").write_text("formula: {tac_t: '100 * value(cpue, Y-1)'}")
    advise(tmp_path / "index" / "index.csv", tmp_path / "rule.yml", 2005, tmp_path / "advice")
    built = {
        "worked": "report",
        "two_years": "report",
        "survey_alone": "report",
        "studies": "studies",
        "trials": "trials",
    }
    return [
        *(tmp_path / name / "report.html" for name in ("index", "advice")),
        *(request.getfixturevalue(build).output / f"{name}.html" for build, name in built.items()),
    ]


def test_every_report_fits_a_phone_and_has_no_serious_fault_of_accessibility(browser, pages):
    for page in pages:
        visit(browser, page, "hake-omp", width=375)
        assert browser.execute_script("return document.documentElement.scrollWidth") <= 375, page
        axe = Axe(browser)
        axe.inject()
        faults = [fault["id"] for fault in axe.run()["violations"] if fault["impact"] in ("serious", "critical")]
        assert faults == [], page


@pytest.fixture
def results(demo, tmp_path):
    with duckdb.connect(shutil.copyfile(demo.output / ".work" / "work.duckdb", tmp_path / "work.duckdb")) as con:
        yield con.execute("set search_path = 'marts,parameters,main'")


def test_users_text_is_escaped_and_no_code_is_shown(results, tmp_path):
    results.execute("""
        update tac_recommendation set metarule_kind = 'minimum', metarule_reason = '<script>x</script>',
            metarule_tac_t = tac_t + 1000;
        update input_files set source_file = '<img src=x>' where table_name = 'catch_history';
        update vessel_days set vessel_code = vessel_code + 777000, company_code = company_code + 777000;
        update drag_audit set vessel_code = vessel_code + 777000;
        update glm_term_effects set level = '777000' where term = 'vessel_code'
    """)
    with shareable(results) as shared:
        write_report(shared, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;x&lt;/script&gt;" in page
    assert "&lt;img src=x&gt;" in page
    assert "<script" not in page
    assert not [
        code for code in range(777000, 777999) if str(code) in page.replace("\xa0", "").split('<h2 id="inputs">')[0]
    ]


def test_the_small_tables_are_exported_without_vessel_codes(demo):
    book = pd.read_excel(demo.output / "tables.xlsx", sheet_name=None, nrows=1)
    assert set(book) == {path.stem for path in (demo.output / "tables").iterdir()}
    assert book["tac_recommendation"].tac_t.item() == demo.row("tac_recommendation").tac_t
    assert not {"drag_audit", "vessel_days", "glm_coefficients", "glm_term_effects"} & set(book)
    assert not any({"vessel_code", "company_code"} & set(sheet) for sheet in book.values())
