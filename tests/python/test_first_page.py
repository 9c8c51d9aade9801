"""The first page in eight stories and a few more: what it must say, and what it must not."""

import re
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from browser import printed_pages, visit
from own_procedures import TARGET_RULE, write_recent
from pages import cells_of, faults_of, parsed, plots_of, text_of
from selenium.webdriver.common.by import By
from support import ROOT, case, command, copy_of, copy_of_output, edit

from hake_omp.lib.dbt_files.project import read_seed, read_yaml
from hake_omp.report.annual import write_report
from hake_omp.report.attention import FIT_FAILURES, Concern
from hake_omp.report.disclosure.door import shareable
from hake_omp.report.first_page import FirstPage
from hake_omp.runs.build.summary import ending
from verification.chain import Chain

approx = pytest.approx
BY_TREND = TARGET_RULE.replace("w: 0", "w: 1\n  target: 0").replace("  max_tac_t: 150000\n", "")
(REPORT,) = read_yaml(ROOT / "models" / "marts" / "_exposures.yml")["exposures"][:1]


def reported(folder, past=None):
    """A chain with all that the report reads."""
    chain = Chain(folder, past=past)
    for name in re.findall(r"ref\('(\w+)'\)", str(REPORT["depends_on"])):
        chain.build(name)
    return chain


@pytest.fixture
def read(browser, tmp_path):
    """Prints a story's first page, and holds it and the terminal to what every story must meet."""

    def first_page(folder, past=None):
        chain = reported(folder, past)
        with shareable(chain.con) as shared:
            write_report(shared, tmp_path / "report.html")
        assert faults_of(parsed(tmp_path / "report.html")) == []
        visit(browser, tmp_path / "report.html", "What needs a decision")
        text = browser.find_element(By.CLASS_NAME, "first-page").text
        lines = ending(chain.con, FirstPage.of(chain.con, None))
        headings = (
            "should be",
            "What is new",
            "Why the TAC moved",
            "Exceptional circumstances",
            "What needs a decision",
        )
        assert sorted(headings, key=text.index) == list(headings)
        assert ("..." in text, "…" in text, printed_pages(browser, ".first-page")) == (False, False, 1)
        assert (len(lines) < 12, max(map(len, lines)) <= 100, lines[-1][-1]) == (True, True, ".")
        return SimpleNamespace(text=text, terminal=" ".join(map(str.strip, lines)), chain=chain)

    return first_page


def says(page, must, must_not=()):
    assert [words for words in must if words not in page.text] == [], page.text
    assert [words for words in must_not if words in page.text] == [], page.text


def steady(folder, factors=None):
    """The indices of `collapse`, made level with a scatter of 5%. `factors` multiply each species' latest values."""
    copy_of(case("collapse"), folder)
    for table, column in (("cpue_indices", "cpue_kg_per_min"), ("survey_indices", "biomass_t")):
        rows = pd.read_csv(folder / f"{table}.csv")
        is_latest = rows.year == rows.year.max()
        shape = np.where(is_latest, rows.species.map(factors or {}).fillna(1), 1 + 0.05 * (-1) ** rows.year)
        rows[column] = rows.groupby(["species", "coast"])[column].transform("first") * shape
        if table == "survey_indices":
            rows = rows.assign(gear="new", se_t=rows.biomass_t / 20)
        rows.to_csv(folder / f"{table}.csv", index=False)
    return folder


def test_an_ordinary_year(read, tmp_path):
    says(
        read(steady(tmp_path / "in")),
        [
            "No index changed by more than its usual scatter",
            "not assessed, because there are no projected bounds for the CPUE of 2026 or the surveys of 2027.",
        ],
        ["fell", "rose", "record low", "2010", "2013"],
    )
    # The CPUE was supplied, so the effect of a rule for the logbooks is unknown, and not 0.
    report = parsed(tmp_path / "report.html")
    readings = [row[0].split()[-2] for row in cells_of(report, "other-readings")]
    assert readings == ["schedule_year:", "single_haul_variance:"]
    assert cells_of(report, "steps-capensis")[-1][0].startswith("The species' catch before the limits, in tonnes.")


def test_a_collapse_of_paradoxus_leads_the_page(read):
    page = read(case("collapse"))
    # The two series of the south coast have often moved as far, so only those of the west coast are said to fall.
    fall = (
        "All four indices of paradoxus are at record lows. "
        "The west coast CPUE and west coast survey of paradoxus fell by 40 to 50%."
    )
    assert page.text.index(fall) < page.text.index("What is new")
    assert fall in page.terminal
    says(
        page,
        ["it most: paradoxus west coast survey (−", "paradoxus west coast CPUE (−", "each series' recent level, not"],
        ["trend", "own formula", "of the procedure's target", "2010", "2011", "2013"],
    )

    # The rule is linear in the level, which is a mean of three years. The west coast's CPUE weighs 1 in 2.5.
    cpue = pd.read_csv(case("collapse/cpue_indices.csv")).query("species == 'paradoxus' and coast == 'west'")
    cpue = cpue.set_index("year").cpue_kg_per_min
    effects, tac = page.chain.table("tac_by_series"), page.chain.row("tac_recommendation")
    expected = 88_000 / 2.5 * (cpue[2026] - cpue[2023]) / 3 / cpue.loc[2010:2012].mean()
    assert effects.query("species == 'paradoxus' and series == 'west_cpue'").effect_t.item() == approx(expected)
    assert effects.effect_t.sum() == approx(tac.unconstrained_t - 95_769)


def test_a_collapse_of_capensis_leads_it_under_a_procedure_that_ignores_the_indices(read, tmp_path):
    folder = steady(tmp_path / "in", {"capensis": 0.5})
    (folder / "procedure.yml").write_text(
        "name: flat\nbased_on: omp_2010\nformula: {total: {tac_t: previous_tac_t - 1000}}"
    )
    page = read(folder)
    says(
        page,
        [
            "All four indices of capensis fell by 47 to 52%, to record lows.",
            "falls by 1 000 t. The indices do not move it.",
        ],
        ["of paradoxus fell", "allowed range", "made up of", "The TAC follows"],
    )
    report = parsed(tmp_path / "report.html")
    assert "shaded" not in text_of(report)
    assert ["Years used" in plot for plot in plots_of(report, "cpue-plots")] == [False] * 4
    given = pd.read_csv(folder / "cpue_indices.csv").query("year == 2026").set_index(["species", "coast"])
    columns = [(species, coast) for species in ("paradoxus", "capensis") for coast in ("west", "south")]
    assert cells_of(report, "cpue-both")[-1] == ["2026", *(f"{given.cpue_kg_per_min[one]:.3f}" for one in columns)]


def test_a_boom(read, tmp_path):
    page = read(steady(tmp_path / "in", {"paradoxus": 1.6}))
    says(
        page,
        ["All four indices of paradoxus rose by 52 to 68%, to record highs.", "the limit on increases lowers it"],
        ["fell", "record low"],
    )


def test_a_missing_survey(read, tmp_path):
    edit(folder := steady(tmp_path / "in"), "survey_indices", lambda d: d[d.year < 2027])
    page = read(folder)
    says(
        page,
        [
            "no new value of the west coast survey and south coast survey",
            "are raised, because data that the procedure needs are missing",
        ],
    )
    assert page.text.index("A review of the procedure is required: 4 of the 4") < page.text.index("without this survey")
    assert "The first is about a review of the procedure." in page.terminal


def test_a_new_procedure(read, first_year, tmp_path):
    folder = copy_of(case("years/tac_2011"), tmp_path / "in")
    (folder / "procedure.yml").write_text("name: cut\nbased_on: omp_2010\nformula: {total: {unconstrained_t: 90000}}")
    says(
        read(folder, first_year.output),
        ["Under cut,", "A change in the procedure since the last run for 2010", "Another procedure than last year"],
        ["new data", "main cause"],
    )
    report = parsed(tmp_path / "report.html")
    assert cells_of(report, "procedure-changes") == [
        ["formula.total.unconstrained_t", "C = Cparadoxus + Ccapensis", "C = 90 000"]
    ]
    (warning,) = (text for text, _ in cells_of(report, "findings") if "The formula was" in text)
    assert ("is now unconstrained_t = 90000." in warning, "penalty_t" in warning) == (True, False)


def test_a_formula_that_gives_only_the_total_passes_the_data_tests_and_gives_no_species_a_catch(tmp_path):
    _, chain = reasons(tmp_path, "name: cut\nbased_on: omp_2010\nformula: {total: {unconstrained_t: 90000}}")
    assert chain.table("tac_follows_from_its_terms").empty
    assert chain.table("tac_by_species")[["unconstrained_t", "tac_t"]].isna().all(axis=None)


def test_an_exclusion(read, tmp_path):
    folder = steady(tmp_path / "in", {"paradoxus": 0.5})
    (folder / "exclusions.csv").write_text("reason,series,year\nThe net was torn,west_survey,2027\n")
    says(
        read(folder),
        ["excluded by decision", "no new value of the west coast survey", "south coast survey of paradoxus fell"],
        ["All four"],
    )


def test_a_tac_set_below_the_advice(read, first_year, tmp_path):
    past = copy_of_output(first_year.output, tmp_path / "past")
    assert command("adopt", 1, "--by", "DSWG", "--reference", "4", "--tac", 135_000, "--output", past).exit_code == 0
    folder = copy_of(case("years/tac_2011"), tmp_path / "in")
    edit(folder, "catch_history", lambda d: d.assign(tac_t=d.tac_t.mask(d.year == 2010, 135_000)))
    says(
        read(folder, past),
        ["than the 135 000 t of 2010", "is 135 000 t, and not the 140 800 t that was advised"],
        ["A change in"],
    )


def test_a_finding_about_an_excluded_drag_is_left_to_the_detail(worked_input, tmp_path):
    impossible = {"hake_kg": 300_000, "effort_min": 0}
    edit(worked_input, "drags", lambda d: d.assign(**{c: d[c].mask(d.index == 9, v) for c, v in impossible.items()}))
    chain = reported(worked_input)
    with shareable(chain.con) as shared:
        write_report(shared, tmp_path / "report.html")
    page, detail = (tmp_path / "report.html").read_text(encoding="utf-8").split("The detail</h2>")
    assert ("impossible catch" in page, "impossible catch" in detail) == (False, True)


def test_a_finding_about_one_estimate_has_one_price(demo):
    (found,) = demo.query("from data_quality where check_name = 'survey_off_trend' and status = 'failed'").itertuples()
    assert (f"{found.effect_t:+.0f} t" in found.message, "species=capensis" in found.what_if) == (True, True)


def test_fit_checks_that_fail_every_year_are_left_to_the_detail(demo, worked):
    assert "of its fit" not in (demo.output / "report.html").read_text(encoding="utf-8").split("The detail</h2>")[0]
    assert (worked.table("fit_checks").status == "failed").any()
    assert not worked.table("fit_checks").is_news.any()
    assert set(FIT_FAILURES) == set(read_seed("fit_check_limits").check_name)


def test_a_masked_finding_has_its_kind_its_records_and_its_tonnes_and_comes_first(worked_input):
    drags = pd.read_csv(worked_input / "drags.csv")
    is_gutted = drags.drag_date.str.startswith("2011") & (drags.vessel_code % 3 == 0) & (drags.vessel_code < 500)
    edit(worked_input, "drags", lambda d: d.assign(**{c: d[c].mask(is_gutted, d[c] / 1.46) for c in d if "hake_" in c}))
    chain = reported(worked_input)
    with shareable(chain.con) as shared:
        first, *others = FirstPage.of(shared, None).concerns
    records = f"{is_gutted.sum():,}".replace(",", " ")
    assert first.text.startswith(
        f"A part of the fleet that steps away from the rest. {records} records of 9 vessels, in 2011."
    )
    assert re.search(r"changes by \+1 \d{3} t", first.text)
    assert all(abs(one.effect_t or 0) < first.effect_t for one in others)


def test_a_fit_check_that_has_become_worse_is_news_and_its_link_lands_on_its_row(worked_input, tmp_path):
    edit(
        worked_input,
        "drags",
        lambda d: d.assign(
            **{c: d[c].mask((d.drag_date > "2011") & (d.vessel_code % 2 == 0), d[c] / 100) for c in d if "hake_" in c}
        ),
    )
    chain = reported(worked_input)
    checks = chain.table("fit_checks", "status = 'failed'")
    assert "delta_is_small" in set(checks[checks.is_news].check_name)
    with shareable(chain.con) as shared:
        page = FirstPage.of(shared, None)
        write_report(shared, tmp_path / "report.html")
    row = parsed(tmp_path / "report.html").get_element_by_id(page.concerns[-1].anchor)
    marks = [text_of(line[-1]) for line in row.getparent() if "failed" in text_of(line[-1])]
    assert (row.tag, row.getprevious()) == ("tr", None)
    assert marks == ["failed needs a decision"] * checks.is_news.sum() + ["failed (not new)"] * (~checks.is_news).sum()


def test_the_fullest_first_page_is_still_one_page(browser, tmp_path, monkeypatch):
    """Both species fall, a record is excluded, the run is adopted at another TAC, and nine long findings wait."""
    folder = steady(tmp_path / "in", {"paradoxus": 0.5, "capensis": 0.4})
    (folder / "exclusions.csv").write_text("reason,series,year\nThe net was torn,west_survey,2027\n")
    (folder / "SIMULATED.txt").touch()
    finding = Concern("The catches of this survey are far from those of the other years, in 2024. " * 4, "findings", "")
    monkeypatch.setattr("hake_omp.report.first_page.concerns", lambda _: [finding] * 9)
    adoption = (
        "This is the adopted run. Run 12 was adopted for 2028 by the Demersal Scientific Working Group (minute 4 "
    )
    adoption += "of 12 October). The TAC was set at 90 000 t, not the recommended 90 981 t."
    chain = reported(folder)
    with shareable(chain.con) as shared:
        write_report(shared, tmp_path / "report.html", "0" * 64, adoption)
    visit(browser, tmp_path / "report.html", "More findings that can affect the result")
    assert len(browser.find_elements(By.CSS_SELECTOR, ".concerns li")) > 1
    assert printed_pages(browser, ".first-page") == 1


def reasons(folder, procedure, change=None):
    """On indices that mostly rise by 1 to 3% a year. The TAC in force is 145 000 t."""
    (write_recent(folder) / "procedure.yml").write_text(procedure)
    if change:
        change(folder)
    chain = reported(folder)
    return " ".join(FirstPage.of(chain.con, None).reasons), chain


def test_under_the_built_in_terms_the_series_have_their_contributions(tmp_path):
    text, chain = reasons(tmp_path, BY_TREND.replace("target: 0", "target: 0.04\n  lambda_up: 1\n  lambda_down: 1"))
    both = chain.table("tac_by_series").merge(
        chain.table("tac_contributions", "component = 'series'"), on=["species", "series"]
    )
    assert (len(both), list(both.effect_t)) == (8, approx(list(both.contribution_t)))
    # 145 000 t × 0.04
    assert re.match(
        r"The TAC falls by [\d ]+t: -5 80[01] t that the procedure would give with steady indices, and \+", text
    )


def test_a_binding_limit_and_a_fixed_tac(tmp_path):
    text, _ = reasons(tmp_path, TARGET_RULE)
    assert (text.startswith("Before its limits, the TAC rises by"), text.endswith("but the cap lowers it.")) == (
        True,
        True,
    )
    fixed = "name: fixed\nbased_on: omp_2010\nfixed_tac_t: {2027: 145000}"
    text, chain = reasons(tmp_path, fixed, lambda folder: (folder / "cpue_indices.csv").unlink())
    assert text == "This TAC was fixed in advance, so it does not follow the indices."
    with shareable(chain.con) as shared:
        write_report(shared, tmp_path / "report.html")
    assert faults_of(parsed(tmp_path / "report.html")) == []


def test_trials_on_the_same_indices_give_the_state_of_the_stock(trials, stock_input):
    chance = trials.query("from limit_status where is_reference_set", "trials").chance_below_limit.item()
    chains = reported(stock_input), reported(case("collapse"))
    same, other = (FirstPage.of(chain.con, trials.output / "trials.duckdb") for chain in chains)
    assert f"paradoxus has a {chance:.0%} chance of being below its limit" in same.circumstances[1]
    assert "of other data" in other.circumstances[1]


@pytest.mark.parametrize("letters", [5, 35, 80])
def test_the_terminal_keeps_its_width_whatever_the_procedure_is_called(tmp_path, letters):
    (steady(folder := tmp_path / "in") / "SIMULATED.txt").touch()
    (folder / "procedure.yml").write_text(f"name: {'x' * letters}\nbased_on: omp_2010")
    chain = reported(folder)
    lines = ending(chain.con, FirstPage.of(chain.con, None))
    assert (lines[0][:9], max(map(len, lines)) <= 100, len(lines) < 12) == ("SIMULATED", True, True)


def test_the_terminal_ends_with_the_first_page_in_twelve_lines(worked):
    *earlier, last = (worked.output / "STATUS.txt").read_text(encoding="utf-8").split("\n\n")
    lines = last.splitlines()
    starts = (
        "TAC for 2013 under omp_2010: 136 069 t",
        "The TAC rises",
        "Exceptional circ",
        "Findings that",
        "Report: ",
    )
    places = [next(number for number, line in enumerate(lines) if line.startswith(start)) for start in starts]
    assert (places, len(lines) <= 12) == (sorted(places), True)
    assert "[missing_survey:south_autumn_survey]" in "".join(earlier)
