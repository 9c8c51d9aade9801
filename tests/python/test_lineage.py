"""The lineage docs, as an auditor reads them. Every folder here is simulated, but that of the published series."""

import copy
import html
import re
import shutil
from itertools import pairwise

import duckdb
import pandas as pd
import pytest
from browser import visit
from memory_build import memory_build
from own_procedures import TARGET_RULE, target_rule_by_hand, write_recent
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait
from support import ROOT, Build, command, copy_of_output, edit, frozen_output, hake_omp, manual_page, old_output

from hake_omp.extras.demo.by_product import split_by_product
from hake_omp.report.disclosure.facts import Facts
from hake_omp.report.disclosure.row_counts import WITHHELD, logbook_counts
from hake_omp.runs.history.ledger import kept_runs
from hake_omp.runs.lineage import rules
from hake_omp.runs.lineage.descriptions import chain_of, describe
from hake_omp.runs.lineage.page import write_lineage
from hake_omp.runs.lineage.this_run import this_run
from hake_omp.runs.results.output_folder import Output
from verification.fisheries import write_logbook_case

AWKWARD = "W|*1* <b>'![x](http://a.invalid/b)"
MEASURES = "src/hake_omp/calculation/tac/measures.py"


def pages_of(manifest, output):
    """Each page's node by its name. The landing page is `overview`."""
    manifest = copy.deepcopy(manifest)
    with this_run(Output(output)) as run:
        describe(manifest, run)
    nodes = manifest["sources"] | manifest["unit_tests"] | manifest["nodes"]
    overview = {"description": manifest["docs"]["doc.hake_omp.__overview__"]["block_contents"]}
    return {node["name"]: node for node in nodes.values()} | {"overview": overview}


def rows_on(page):
    lines = (line for line in page["description"].splitlines() if line.startswith("|"))
    return [[html.unescape(cell.strip(" *")) for cell in line[1:-1].split("|")] for line in lines]


def as_number(text):
    return float(html.unescape(text).replace("\xa0", "").replace("−", "-"))


def checked_figures(pages, output):
    """Runs every query of the landing page. Each must give the figure in bold above it, to the digits shown."""
    figures, text = [], pages["overview"]["description"]
    steps = re.findall(r"((?:.+\n)+)\n```\n(.+)\n```", text)
    assert len(steps) == text.count("```") / 2
    with duckdb.connect(output / "hake.duckdb", read_only=True) as con:
        for words, query in steps:
            found = con.sql(query).fetchall()
            assert (len(found) > 0, "](#!/model/" in words) == (True, True), query
            for figure in re.findall(r"\*\*([^*]+)\*\*", words):
                ((value,),) = found
                figures.append(as_number(figure))
                assert value == pytest.approx(figures[-1], abs=0.501 * 10 ** -len(figure.partition(".")[2])), query
    return figures


@pytest.fixture(scope="module")
def pages(manifest, worked):
    return pages_of(manifest, worked.output)


def test_the_manuals_page_of_rules_is_made_from_the_sites():
    assert manual_page("rules.md") == rules.manual_page(), "Run python -m hake_omp.runs.lineage.rules"


def test_every_link_leads_to_a_page_and_every_cleaning_model_has_a_rule(pages, manifest):
    known = {*manifest["nodes"], *manifest["sources"], *manifest["exposures"], *manifest["unit_tests"]}
    assert {one for page in pages.values() for one in re.findall(r"\(#!/\w+/([\w.]+)", page["description"])} <= known
    models = (node for node in manifest["nodes"].values() if node["resource_type"] == "model")
    cleaning = {node["name"] for node in models if node["fqn"][1] in ("logbook", "survey")}
    with_rules = {name for rule in rules.read_rules()["rules"] for name in rule["models"]}
    assert cleaning - with_rules == {"rules_in_force", "strata_in_force", "unrecorded_species"}


def test_the_queries_of_a_run_from_logbooks_lead_to_a_stratum_and_a_haul(pages, worked):
    # The TAC, a catch, a trend and a level; a slope, an index, a stratum and its days; the same, and a haul.
    assert len(checked_figures(pages, worked.output)) == 4 + 4 + 4


def test_the_queries_of_a_rerun_of_an_adopted_year_from_indices_alone(manifest, two_years, first_year, tmp_path):
    assert command("rerun", 2010, "--output", two_years.output, "--to", tmp_path / "again").exit_code == 0
    original, again = (
        checked_figures(pages_of(manifest, output), output) for output in (first_year.output, tmp_path / "again")
    )
    assert (again, again[0], len(again) > 6) == (original, 140_800, True)


def test_an_own_procedure_shows_its_own_figures_parameters_and_tables(manifest, tmp_path):
    folder = write_recent(tmp_path / "in")
    (folder / "procedure.yml").write_text(TARGET_RULE + "tables: {gear_factors: ours.csv}\n")
    (folder / "ours.csv").write_text("gear,species,factor\nnew,paradoxus,1.25\nnew,capensis,1.25\n")
    output = memory_build(folder, tmp_path / "out").succeeded().output
    pages = pages_of(manifest, output)
    # The TAC, a catch and a level; a recent mean and an index, twice. This rule has no trend.
    assert len(checked_figures(pages, output)) == 3 + 2 + 2
    terms = rows_on(pages["tac_calculation"])
    totals = [float(row[1]) for row in terms if row[0] == "unconstrained_t"]
    assert totals[-1] == pytest.approx(target_rule_by_hand())
    assert ["a_t", "paradoxus", "every", "110000"] in terms
    factors = [row for row in rows_on(pages["survey_totals"]) if row[0] in ("old", "new")]
    assert factors == [["new", "paradoxus", "1.25"], ["new", "capensis", "1.25"]]


@pytest.fixture(scope="module")
def by_product(build_once, tmp_path_factory):
    """Its surveys have awkward names."""
    folder = write_logbook_case(tmp_path_factory.mktemp("lineage_products"), size=0.03)
    split_by_product(folder)
    for table in ("survey_hauls", "survey_catches"):
        edit(folder, table, lambda d: d.assign(survey_id=AWKWARD + d.survey_id))
    return build_once("lineage_products", folder)


def test_the_queries_of_catches_by_product(manifest, by_product):
    pages = pages_of(manifest, by_product.output)
    assert len(checked_figures(pages, by_product.output)) == 12
    counts = [as_number(cell) for cell in rows_on(pages["landing_products"])[2][1::2]]
    assert counts == [len(by_product.table(name)) for name in ("estimate_audit", "drag_audit")]


def test_a_folder_with_no_tac_or_no_results_has_pages_but_no_figures(manifest, survey_alone, tmp_path):
    for output in (survey_alone.output, tmp_path):
        pages = pages_of(manifest, output)
        assert "```" not in pages["overview"]["description"]
        assert "[exactly_two_thirds_is_a_majority]" in pages["day_totals"]["description"]


def test_a_step_gives_its_parameters_its_rows_and_its_guards(pages, worked):
    days = worked.query("select count(*) filter (is_used or exclusion_reasons = ['sparse_cell']) as n from vessel_days")
    came_in, went_out = (as_number(cell) for cell in rows_on(pages["day_outliers"])[2][1::2])
    assert (came_in, went_out) == (worked.table("outlier_thresholds").days.sum(), days.n.item())
    assert ["outlier_quantile", "0.99"] in [row[:2] for row in rows_on(pages["day_outliers"])]
    assert ["majority_denominator", "3"] in [row[:2] for row in rows_on(pages["day_totals"])]
    for name, guards in {
        "day_outliers": {"days_keep_the_99_percent_rule", "a_day_on_the_threshold_stays"},
        "day_totals": {"days_keep_the_two_thirds_rule", "exactly_two_thirds_is_a_majority"},
    }.items():
        assert guards <= set(re.findall(r"\[(\w+)\]", pages[name]["description"]))
    assert ["1", "550", "175", "true"] in rows_on(pages["the_four_reporting_styles_add_up_to_the_day"])


def test_every_seed_shows_all_its_rows(pages):
    for path in (path for path in (ROOT / "seeds").rglob("*.csv") if path.stem != "offshore_companies"):
        seed, (header, _, *rows) = pd.read_csv(path), rows_on(pages[path.stem])
        assert (header, len(rows)) == (list(seed), len(seed)), path.stem
    assert ["south", "865"] in rows_on(pages["effort_limits"])
    companies = pd.read_csv(ROOT / "seeds/logbook/offshore_companies.csv").query("logbook_version == 'omp_2010'")
    assert ", ".join(map(str, companies.company_code)) in pages["offshore_companies"]["description"]


def test_the_python_models_show_their_equations_and_all_their_code(pages, worked):
    assert (ROOT / MEASURES).read_text(encoding="utf-8") in pages["tac_calculation"]["raw_code"]
    assert (ROOT / "src/hake_omp/lib/glm/solver.py").read_text(encoding="utf-8") in pages["cpue_fit"]["raw_code"]
    delta = 0.1 * worked.query("select avg(capensis_kg / effort_min) as mean from vessel_days where is_used")["mean"][0]
    assert f"ln(capensis CPUE + {delta:.6g}) = intercept + year + depth_band" in pages["cpue_fit"]["description"]
    shown = re.findall(r"^\| \*\*\w+\*\* \| (\S+)", pages["tac_calculation"]["description"], re.MULTILINE)
    assert list(map(float, shown)) == pytest.approx(list(worked.table("tac_terms").value), abs=1e-6)


def test_todays_code_is_never_shown_as_the_runs(manifest, first_year, tmp_path, monkeypatch):
    output = copy_of_output(first_year.output, tmp_path / "out")
    hashes = kept_runs(Output(output))[0].table("code_files", as_text=True).set_index("name").sha256.to_dict()
    changed = dict.fromkeys([MEASURES, "models/logbook/day_totals.sql"], "0" * 64)
    monkeypatch.setattr("hake_omp.runs.lineage.this_run.code_hashes", lambda project: hashes | changed)
    pages, own = pages_of(manifest, output), (ROOT / MEASURES).read_text(encoding="utf-8")
    assert (own in pages["tac_calculation"]["raw_code"], MEASURES in pages["overview"]["description"]) == (True, True)
    assert [name for name, page in pages.items() if "This file has changed" in page["description"]] == ["day_totals"]
    (output / "archive" / f"{hashes[MEASURES]}.gz").unlink()
    assert own not in pages_of(manifest, output)["tac_calculation"]["raw_code"]


@pytest.mark.parametrize("name", ["logbooks", "output.tar.xz"])
def test_a_folder_of_an_earlier_release_has_its_own_figures(manifest, name, tmp_path):
    output = old_output(name, tmp_path / "out") if "." in name else frozen_output(name, tmp_path)
    figures = checked_figures(pages_of(manifest, output), output)
    assert (figures[0], len(figures) > 5) == (Build(output, 0, "").row("tac_recommendation").tac_t, True)


def test_a_coast_of_two_vessels_withholds_every_year_that_the_tac_uses(manifest, worked, pages, tmp_path):
    """The slope is shown, so the other years would give the thin one away."""
    output = copy_of_output(worked.output, tmp_path / "out")
    with duckdb.connect(output / "hake.duckdb") as con:
        con.execute("update vessel_days set vessel_code = vessel_code % 2 where year = 2008 and coast = 'west'")
        con.execute("insert into parameters.offshore_companies values ('omp_2010', 647153)")
        con.execute("insert into procedure_changes (key) values ('seeds.offshore_companies.company_code')")
    of_the_west = "where coast = 'west' and year between 2006 and 2011"
    values = [worked.query(f"from {name} {of_the_west}").cpue_kg_per_min for name in ("cpue_index", "cpue_strata")]
    secrets = {str(round(value, 6)) for value in pd.concat(values)}
    thin = pages_of(manifest, output)
    before, after = (" ".join(one["description"] for one in site.values()) for site in (pages, thin))
    assert (secrets <= set(before.split()), secrets & set(after.split()), "647153" in after) == (True, set(), False)


def test_no_two_counts_differ_by_the_rows_of_too_few_vessels():
    fleet = [1, 2, 3]
    drags = [(["no_effort"], [1]), (["zero_catch"], fleet), (["landing_no_hake"], fleet * 2), ([], fleet * 10)]
    days = [(["zero_catch"], fleet), (["hake_cpue_outlier"], [1, 1]), ([], fleet * 4)]
    with duckdb.connect() as con:
        for name, rows in (("drag_audit", drags), ("vessel_days", days)):
            con.register("given", pd.DataFrame(rows, columns=["exclusion_reasons", "vessels"]))
            con.execute(f"""
                create table {name} as select exclusion_reasons, unnest(vessels) as vessel_code, 1 as hake_kg,
                    len(exclusion_reasons) = 0 as is_used, 2000 as year, 'a' as coast, 'a' as depth_band, 'a' as area
                from given
            """)
        # One vessel's drag is pooled with the three of zero_catch. With no sparse cell, the last two are the same.
        assert list(logbook_counts(Facts(con)).values()) == [
            *("40", "40", "34", "30 to 34", "30 to 34"),
            *("17", WITHHELD, "12", "12"),
        ]


@pytest.fixture(scope="module")
def site(build_once, demo):
    def with_docs(folder, output):
        shutil.copytree(folder, output, ignore=shutil.ignore_patterns("scratch"))
        made = hake_omp("docs", "--output", output)
        return Build(output, made.returncode, made.stderr)

    return build_once("lineage", demo.output, by=with_docs).output / "lineage.html"


def text_of(browser, selector):
    return " ".join(one.text for one in browser.find_elements(By.CSS_SELECTOR, selector))


def follow(browser, name):
    """Click a link to this page, if need be under another tab of Depends On. The page must have a description."""

    def links(selector):
        return [one for one in browser.find_elements(By.CSS_SELECTOR, selector) if one.is_displayed()]

    def click(link):
        browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", link)
        link.click()

    wanted, tabs = f".app-details a[href$='.{name}']", links("#depends_on + div .nav-tabs a")
    while not links(wanted):
        click(tabs.pop())
    click(links(wanted)[0])
    WebDriverWait(browser, 20).until(lambda _: re.search(rf"\b{name}\b", text_of(browser, "h1 .break")))
    assert len(text_of(browser, ".model-markdown")) > 20, name


@pytest.mark.long
@pytest.mark.parametrize("source", ["drags", "survey_hauls"])
def test_links_alone_lead_from_the_landing_page_through_every_step_to_the_files(browser, site, manifest, source):
    nodes, chain = manifest["nodes"] | manifest["sources"], chain_of(manifest)
    steps = [f"source.hake_omp.inputs.{source}"]
    while later := [step for step, before in chain.items() if steps[0] in before]:
        steps.insert(0, *later)

    def way(start, end):
        """By the manifest. It fails if the diagram has an arrow that the project does not."""
        ways = {start: []}
        for node in (waiting := [start]):
            for parent in sorted(set(nodes[node].get("depends_on", {}).get("nodes", [])) - set(ways)):
                ways[parent] = [*ways[node], nodes[parent]["name"]]
                waiting.append(parent)
        return ways[end]

    visit(browser, site, "From the TAC back to one drag")
    for name in ["tac_recommendation", *(one for pair in pairwise(steps) for one in way(*pair))]:
        follow(browser, name)
    assert (browser.current_url.endswith(f"inputs.{source}"), len(steps) >= 6) == (True, True)


@pytest.mark.long
@pytest.mark.parametrize("width", [375, 768, 1280])
def test_the_chain_is_on_the_first_screen_and_every_tab_fits(browser, site, width):
    edges = "return [...document.querySelectorAll(arguments[0])].map(one => one.getBoundingClientRect()[arguments[1]])"
    visit(browser, site, "SIMULATED", width=width)
    bottoms = browser.execute_script(edges, "blockquote a", "bottom")
    assert (len(bottoms), max(bottoms) <= 800) == (12, True)
    assert not browser.find_element(By.CSS_SELECTOR, ".launcher-btn").is_displayed()
    follow(browser, "tac_calculation")
    assert max(browser.execute_script(edges, ".app, .nav-tabs a, .model-markdown > *", "right")) <= width
    assert "def log_slope" in browser.execute_script("return document.querySelector('.source-code').textContent")


@pytest.mark.long
def test_the_graph_of_the_tac_is_the_chain_and_can_be_read(browser, site, manifest):
    tac = "model.hake_omp.tac_recommendation"
    visit(browser, site, "Lineage Graph", width=1280, fragment=f"#!/model/{tac}?g_v=1&g_i=%2Btac_recommendation%2B")
    graph = """
        const graph = angular.element(document.documentElement).injector().get('graph').graph_element;
        return [graph.edges().map(one => [one.data('source'), one.data('target')]), graph.zoom() * 24];
    """
    WebDriverWait(browser, 20).until(lambda _: len(browser.execute_script(graph)[0]) == 11)
    edges, label_px = browser.execute_script(graph)
    steps = list(chain_of(manifest))
    assert set(map(tuple, edges)) == {*pairwise(steps[:6] + steps[10:]), *pairwise(steps[6:])}
    assert label_px >= 9


@pytest.mark.long
def test_a_search_shows_the_rule_among_the_first(browser, site):
    visit(browser, site, "From the TAC back to one drag")
    browser.find_element(By.ID, "search").send_keys("99% rule")
    WebDriverWait(browser, 20).until(lambda _: "day_outliers" in text_of(browser, ".search-result h4 > span"))
    found = browser.find_elements(By.CSS_SELECTOR, ".search-result h4 > span")
    assert "day_outliers" in [one.text for one in sorted(found, key=lambda one: one.location["y"])[:3]]


@pytest.mark.long
def test_the_file_is_small_and_its_other_pages_work(browser, site, demo):
    assert site.stat().st_size <= 7_000_000
    visit(browser, site, "0.99", fragment="#!/seed/seed.hake_omp.logbook_rules")
    example = browser.execute_script("return document.querySelector('.source-code').textContent")
    assert list(demo.query(example).outlier_quantile) == [0.99, 0.99]
    visit(browser, site, "One row per input drag", fragment="#!/model/model.hake_omp.drag_audit")
    assert "drag_species.capensis_kg" in browser.execute_script("return document.body.textContent")
    visit(browser, site, "Annual report", fragment="#!/exposure/exposure.hake_omp.annual_report")


@pytest.mark.long
def test_users_text_stays_text(browser, site, by_product, tmp_path):
    write_lineage(site.parent / ".work" / "target", Output(by_product.output), tmp_path / "page.html")
    visit(browser, tmp_path / "page.html", f"of survey {AWKWARD}")
    follow(browser, "stratum_biomass")
    assert browser.find_element(By.XPATH, "//table[.//th='survey_id']//td").text.startswith(AWKWARD)
