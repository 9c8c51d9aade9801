"""The report's numbers, plots and words, against the database; and the commands that the terminal suggests."""

import re
import shlex

import duckdb
import numpy as np
import pandas as pd
import pytest
from lxml import html
from pages import cells_of, faults_of, numbers_in, parsed, plots_of, text_of, value
from support import command

from hake_omp.report import charts
from hake_omp.report.advice_words import range_sentence, reason_sentences
from hake_omp.report.disclosure.door import shareable
from hake_omp.report.equations import equations
from hake_omp.report.hake_charts import HakeCharts
from hake_omp.report.news_words import news_rows
from hake_omp.report.outlook import outlook_section
from hake_omp.report.split_section import split_section
from hake_omp.report.summary_charts import summary_figure

approx = pytest.approx


@pytest.fixture(scope="module")
def page(demo):
    return parsed(demo.output / "report.html")


@pytest.fixture(scope="module")
def drawn(demo):
    """The axes of some of the demonstration's plots, by title."""
    found = {}
    with pytest.MonkeyPatch.context() as patch, duckdb.connect() as con:
        patch.setattr(charts, "finish", lambda axes, title, *_: found.setdefault(title, axes))
        con.execute(f"attach '{demo.output / '.work' / 'work.duckdb'}' as work (read_only)")
        with shareable(con.execute("set search_path = 'work.marts,work.parameters,work.main'")) as shared:
            summary_figure(shared, news_rows(shared), False)
            split_section(shared, False)
            HakeCharts(shared, False).hindcast()
    return found


@pytest.mark.parametrize("build", ["demo", "worked", "two_years", "survey_alone"])
def test_tables_and_figures_are_numbered_links_land_and_the_text_is_prose(request, build):
    assert faults_of(parsed(request.getfixturevalue(build).output / "report.html")) == []


def test_the_numbers_follow_on_after_an_adoption_draws_the_outlook_again(kept):
    assert command("adopt", 2, "--tac", 150_000, "--output", kept).exit_code == 0
    assert faults_of(parsed(kept / "report.html")) == []


def test_the_cpue_of_each_year_is_given_with_its_interval(page, demo):
    for species, index in demo.table("cpue_index").groupby("species"):
        wide = index.set_index(["coast", "year"])[["cpue_kg_per_min", "lower_kg_per_min", "upper_kg_per_min"]]
        expected = pd.concat([wide.loc[coast] for coast in ("west", "south", "combined")], axis=1).reset_index()
        shown = [[number for number, _ in numbers_in(" | ".join(row))] for row in cells_of(page, f"cpue-{species}")]
        assert np.array(shown) == approx(expected.to_numpy(), abs=0.0005)


def test_each_survey_is_given_with_its_error_its_gear_and_its_hauls(page, demo):
    estimates = demo.table("survey_index").set_index(["coast", "year", "species"]).sort_index()
    for anchor, coast in (("survey-1", "west"), ("survey-2", "south")):
        rows = cells_of(page, anchor)
        assert [int(row[0]) for row in rows] == list(estimates.loc[coast].index.unique("year"))
        for year, gear, hauls, *masses, unused in rows:
            own = estimates.loc[coast, int(year)].loc[["paradoxus", "capensis"]]
            expected = own[["biomass_t", "se_t", "calibrated_biomass_t"]].to_numpy().ravel()
            assert [np.nan if one == "–" else value(one) for one in masses] == approx(expected, abs=0.5, nan_ok=True)
            assert (gear, int(hauls)) == (own.gear.iloc[0], own.hauls.iloc[0])
            assert bool(unused) == (gear == "nansen" or not own.is_complete.all())


def test_the_sample_sizes_are_the_fitted_days_except_those_of_too_few_vessels(worked):
    days = worked.query("from vessel_days where is_used and coast = 'west'").groupby(["year", "depth_band", "area"])
    areas = ["north of 31S", "31S to 33S", "33S to 34S20", "south of 34S20"]
    strata = [(f"west {band} m", area) for band in ("101-200", "201-300", "301-400", "over 400") for area in areas]
    rows = cells_of(parsed(worked.output / "report.html"), "days-west")
    shown = {(int(year), *stratum): text for year, *row in rows for stratum, text in zip(strata, row, strict=True)}
    fitted = {cell: int(text) for cell, text in shown.items() if text.isdigit() and text != "0"}
    assert fitted == {cell: count for cell, count in days.size().items() if shown[cell] != "×"}
    assert (len(fitted) > 100, days.vessel_code.nunique()[list(fitted)].min() >= 3) == (True, True)


def test_the_first_pages_table_and_plots_have_one_mean(page, demo, drawn):
    cpue = demo.query("from cpue_index where species = 'capensis' and coast = 'west' order by year").cpue_kg_per_min
    rows = [row for row in cells_of(page, "news") if len(row) == 7]
    assert value(rows[4][4]) == round(100 * cpue.iloc[-1] / cpue.iloc[:-1].mean())
    lines = [line for one in ("paradoxus", "capensis") for line in drawn[f"Indices of M. {one}"].get_lines()[1:]]
    assert [(line.get_label(), round(line.get_ydata()[-1])) for line in lines] == [(r[0], value(r[4])) for r in rows]


def test_the_first_page_has_each_trend_and_level_the_species_tacs_and_the_allowed_range(page, demo):
    series, species = demo.table("tac_series"), demo.table("tac_by_species")
    expected = [
        pair
        for one in species.itertuples()
        for pair in [(one.trend, one.level), *series[series.species == one.species][["slope", "level"]].to_numpy()]
    ]
    assert [(value(row[-2]), value(row[-1])) for row in cells_of(page, "news")] == [
        (round(100 * slope, 1), round(100 * level)) for slope, level in expected
    ]
    text = text_of(page.get_element_by_id("summary"))
    assert "trend over 6 years, not its latest change. The levels only set the limit on decreases." in text
    tacs = re.search("made up of (.*) of M. paradoxus and (.*?) of M. capensis", text).groups()
    assert list(map(value, tacs)) == list(species.tac_t.round())
    low, high = re.search(r"allowed range is (.*?) to (.*?) \(", text).groups()
    assert (value(low), value(high)) == (round(120_000 * (1 - demo.row("tac_recommendation").max_decrease)), 132_000)


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({"max_tac_t": 105_000}, [90_000, 105_000, -10, 5]),
        ({"max_tac_t": 80_000}, [80_000, 80_000, -20, -20]),
        ({"min_tac_t": 95_000}, [95_000, 110_000, -5, 10]),
        ({"lower_limit_t": None}, [110_000, 10]),
        ({"lower_limit_t": None, "upper_limit_t": None}, []),
        ({"binding_limit": "fixed_tac"}, []),
    ],
)
def test_the_allowed_range_heeds_a_cap_a_floor_and_a_formula_with_no_limits(limits, expected):
    tac = {"previous_tac_t": 100_000, "lower_limit_t": 90_000, "upper_limit_t": 110_000, "binding_limit": "none"}
    sentence = range_sentence({"min_tac_t": None, "max_tac_t": None} | tac | limits)
    assert [number for number, _ in numbers_in(sentence)] == expected


def test_a_findings_link_lands_on_a_row_that_shows_that_finding(worked):
    """The first of them has the largest effect of its kind, but is not among the three furthest from their limit."""
    report = parsed(worked.output / "report.html")
    (concerns,) = report.find_class("concerns")
    assert len(concerns) == 2
    for concern in concerns:
        row = report.get_element_by_id(concern.find(".//a").get("href")[1:])
        assert (row.tag, text_of(concern).partition(". ")[0] in text_of(row)) == ("tr", True)


def test_the_first_page_names_just_the_values_that_have_no_bounds(page, demo):
    bounded = demo.query("from exceptional_circumstances where lower_bound is not null and year = 2010").check_name
    assert {"west_cpue" in set(bounded), "west_survey" not in set(bounded)} == {True}
    assert "no projected bounds for the CPUE of 2009 or the surveys of 2010." in text_of(
        page.get_element_by_id("summary")
    )


def test_no_line_of_the_split_joins_years_that_its_table_lacks(demo, drawn):
    untabled = demo.query("from split_check where coast = 'south' and not is_tabled and shift_m is not null").year
    lines = drawn["The species boundary on the south coast"].get_lines()
    (carried,) = (line for line in lines if "carried" in line.get_label())
    assert (list(carried.get_xdata()), carried.get_linestyle()) == (list(untabled), "None")
    assert untabled.diff().max() > 5


def test_the_hindcast_hides_no_line_and_starts_when_its_reference_years_were_known(drawn):
    set_tacs, procedure, before_limits = lines = drawn["The procedure on today's indices"].get_lines()
    assert set_tacs.get_linewidth() >= 2 * procedure.get_linewidth() >= 4 * before_limits.get_linewidth()
    years = [list(line.get_xdata()[~np.isnan(line.get_ydata())]) for line in lines]
    assert years == [[2007, 2008, 2009, 2010], [2010, 2011], [2010, 2011]]


@pytest.mark.parametrize(
    ("change_pct", "side", "need"),
    [
        (-7.04, "below", "They can drop by up to 7.0%."),
        (12.5, "below", "They must rise by at least 12.5%."),
        (3268, "below", "They would have to more than double."),
        (4, "above", "They can rise by up to 4.0%."),
        (-4, "above", "They must drop by at least 4.0%."),
    ],
)
def test_what_the_next_values_must_do_is_three_rows(worked, change_pct, side, need):
    break_even = worked.table("tac_break_even").assign(change_pct=change_pct, note=f"The TAC falls {side} this.")
    tables = {"next_year": worked.table("next_year_tac"), "break_even": break_even}
    section = html.fromstring(outlook_section(tables, 136_069, False, False))
    assert cells_of(section, "break-even") == [
        [name, need] for name in ("Both species", "M. paradoxus alone", "M. capensis alone")
    ]


def test_a_part_of_the_change_is_rounded_in_one_way_everywhere():
    """The parts round to 2 935 and -934, but their sum rounds to 2 002."""
    parts = "values ('series', 'paradoxus', 'west_cpue', 2935.4), ('steady', null, null, -933.6)"
    with duckdb.connect() as con:
        con.execute("create table tac_by_series (cause text, species text, series text, effect_t double)")
        con.execute(f"insert into tac_by_series {parts}")
        text = " ".join(reason_sentences(con, {"binding_limit": "none", "tac_t": 102_002, "previous_tac_t": 100_000}))
    assert [number for number, _ in numbers_in(text)] == [2002, 2935, -934, 2935]
    assert "rounding" in text


def test_the_first_pages_causes_are_those_of_the_figure_that_it_links_to(page):
    (why,) = (
        line for line in page.get_element_by_id("summary").iter("p") if line.xpath(".//a[@href='#contributions']")
    )
    (plot,) = plots_of(page, "contributions")
    named = re.findall(r"([+−][\d ]+) t(?:\)| that)", text_of(why))
    assert (len(named), [one for one in named if f">{one}<" not in plot.replace("\xa0", " ")]) == (4, [])


def test_the_calculation_is_in_the_papers_symbols_and_defines_each_one(worked):
    report = parsed(worked.output / "report.html")
    steps = [row[1] for anchor in ("steps-paradoxus", "steps-total") for row in cells_of(report, anchor)]
    assert "Ctrend = C* × (1 + λ × (s − T)) = 104 976.38 × (1 + 1.25 × (0.030469002 − 0.0075))" in steps
    assert steps[-1] == "TAC = Climited, rounded = 136 068.54, rounded"
    defined = {step.split()[0] for step in steps} | {row[0] for row in cells_of(report, "parameters")}
    (table,) = report.get_element_by_id("steps-total").iterancestors("table")
    used = {one.text + "".join(one.xpath("following-sibling::node()[1][self::sub]/text()")) for one in table.iter("i")}
    assert {re.sub("paradoxus|capensis|base", "", symbol) for symbol in used} <= defined


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("x - (y - 2) / (x * 3)", "x − (y − 2) / (x × 3)"),
        ("-(x + y)^2 * -x", "(−((x + y)2)) × (−x)"),
        ("2 * clamp(x, 1, y + 1)", "2 × (x, kept between 1 and y + 1)"),
        ("if(not (x < 1 or y >= 2), 1500, round(x, 2))", "1 500 if not (x < 1 or y ≥ 2), and otherwise round(x, 2)"),
        ("step(level, 0, 1, 0.5, 2)", "1 from J = 0; 2 from J = 0.5"),
        ("b_t * b", "b_t × b"),
    ],
)
def test_any_formula_is_an_equation_with_the_brackets_that_it_needs(expression, expected):
    term = {"position": 1, "kind": "term", "species": None, "term": "b", "value": 1, "is_needed": True, "working": "1"}
    (shown,) = equations([term | {"term": "z", "expression": expression}, term | {"position": 2, "expression": "1"}])[
        :1
    ]
    assert text_of(html.fromstring(f"<p>{shown['equation']}</p>")) == expected


def test_the_suggested_what_if_runs_as_printed(worked, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (printed,) = re.findall("hake-omp (what-if .*)", worked.log)
    answer = command(*shlex.split(printed))
    effect_t = worked.query(f"from data_quality where contains($${printed}$$, what_if[10:])").effect_t.iloc[0]
    assert (answer.exit_code, f"{effect_t:+.0f} t" in answer.stdout) == (0, True), answer.output
    monkeypatch.chdir(worked.output)
    (noted,) = re.findall("hake-omp (what-if .*)", (worked.output / "STATUS.txt").read_text(encoding="utf-8"))
    assert command(*shlex.split(noted)).stdout == answer.stdout


def test_the_commands_that_an_error_or_a_caution_suggests_run_as_printed(kept, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (printed,) = re.findall("`hake-omp (.*?)`", command("explain", "--run", 9, "--output", kept).stderr)
    assert "154 880" in command(*shlex.split(printed)).stdout
    (min((kept / "history").iterdir()) / "tac_series.csv").unlink()
    (printed,) = re.findall("`hake-omp (.*?)`", command("runs", "--output", kept).stdout)
    (printed,) = re.findall("`hake-omp (.*?)`", command(*shlex.split(printed)).stdout)
    assert "now on record" in command(*shlex.split(printed)).stdout


def test_notes_about_old_years_stay_in_the_report(page, demo, worked):
    old = demo.query("from data_quality where status = 'failed' and severity = 'note' and list_max(years) < 2004")
    status = (demo.output / "STATUS.txt").read_text(encoding="utf-8")
    assert [message for message in old.message if message in status] == []
    assert f"before 2004, which are in the report: {len(old)}." in status
    assert "This is in 1990" in " ".join(row[0] for row in cells_of(page, "findings"))
    assert "This is in 2011" in worked.log
