"""`hake-omp paper`: what LibreOffice finds in it, what an author can edit, and which runs have one."""

import re
import shlex
import subprocess
import sys

import numpy as np
import pytest
from docx import Document
from lxml import html
from pages import cells_of, numbers_in, parsed, text_of
from support import command, convert, edit, frozen_output

from hake_omp.report.charts import Chart
from hake_omp.report.paper import paper_document
from hake_omp.runs.history.kept_tables import open_shared_tables
from hake_omp.runs.history.ledger import kept_runs
from hake_omp.runs.results.output_folder import Output

# For the table whose caption starts so: the columns that have figures, and every figure that it may show.
SOURCES = {
    "Each index's latest": (
        slice(1, None),
        "select year, value, change_pct, previous_year, of_mean_pct, 100 * slope, 100 * level "
        "from index_news join tac_series using (species, series) "
        "union all by name select 100 * trend as a, 100 * level as b from tac_by_species",
    ),
    "Sample sizes": (slice(None), "select year, days, 0 from sample_sizes where fleet = 'listed'"),
    "What the checks on the data found": (slice(None), "select message from data_quality"),
    "Standardised CPUE": (slice(None), "select year, columns('kg_per_min') from cpue_index"),
    "The fit of the CPUE model": (
        slice(1, None),
        "select observations, parameters, r_squared, delta, rescaled_rho "
        "from glm_statistics join retrospective_rho using (species) where coast = 'combined'",
    ),
    "The checks of the fit": (slice(1, None), "select observed, lower_limit, upper_limit from fit_checks"),
    "Biomass from": (slice(None), "select year, hauls, biomass_t, se_t, calibrated_biomass_t from survey_index"),
    "What the procedure reads": (
        slice(1, None),
        "select first_year, last_year, missing_years::text, s.slope, lower, upper, weight, level "
        "from tac_series as s join slope_intervals using (species, series)",
    ),
    "The parameters": (slice(2, None), "select value from tac_terms where kind = 'parameter'"),
    "The calculation for": (slice(1, None), "select value, working from tac_terms"),
    "The TAC with the CPUE": (slice(1, None), "select tac_t, columns('change_pct') from sensitivity_tac"),
    "The TAC without": (slice(None), "select year, tac_t, columns('change_pct') from tac_left_out"),
    "The papers can be": (slice(1, None), "select tac_t, columns('change_pct') from reading_effects"),
    "Each check in its": (
        slice(None),
        "select year, observed, columns('_bound$'), detail from exceptional_circumstances",
    ),
    "The values outside": (slice(None), "select year, columns('^checks_'), raised_by_chance from alarms_by_year"),
}
OF_THE_SUMMARY = [
    "select tac_year, tac_year - 1, tac_t, previous_tac_t, change_pct, tac_t - previous_tac_t, lower_limit_t, "
    "upper_limit_t, -100 * max_decrease, 100 * max_increase from tac_recommendation",
    "select tac_t from tac_by_species",
    "select effect_t, sum(effect_t) over (partition by cause) from tac_by_series",
    "select last_year - first_year + 1 from tac_series",
    "select count(*) from exceptional_circumstances where status = 'raised' and year > 2010 group by species",
    "select message, count(*) over (partition by check_name) - 1 from data_quality where status = 'failed'",
]


def written(output, path, *options):
    done = command("paper", "--output", output, "--to", path, *options)
    assert done.exit_code == 0, done.output
    return path


def prose_of(path):
    return " ".join(" ".join(paragraph.text for paragraph in Document(path).paragraphs).split())


@pytest.fixture(scope="module")
def paper(worked, tmp_path_factory):
    return written(worked.output, tmp_path_factory.mktemp("paper") / "paper.docx")


def not_in(build, queries, text):
    """The figures of the text that the queries do not give, to the digits shown. Their texts can hold figures too."""
    cells = [cell for query in queries for cell in build.query(query).stack().dropna()]
    known = [one for cell in cells for one, _ in (numbers_in(cell) if isinstance(cell, str) else [(cell, 0)])]
    return [number for number, rounding in numbers_in(text) if np.abs(np.array(known, float) - number).min() > rounding]


def test_libreoffice_finds_only_the_databases_figures_in_the_summary_and_the_tables(paper, worked, tmp_path):
    page = parsed(convert([paper], "html", tmp_path) / "paper.html")
    checked, figures = set(), 0
    for table in (table for table in page.iter("table") if table.find(".//img") is None):
        caption = re.fullmatch(r"Table \d+\. (.*)", text_of(table.getprevious()))[1]
        (start,) = (start for start in SOURCES if caption.startswith(start))
        columns, query = SOURCES[start]
        for power in table.findall(".//sup"):
            power.drop_tree()
        text = " | ".join(text_of(cell) for row in table.findall("tbody/tr") for cell in row[columns])
        assert (caption, not_in(worked, [query], text)) == (caption, [])
        checked, figures = checked | {start}, figures + len(numbers_in(text))
    assert (checked, figures > 800) == (SOURCES.keys(), True)

    whole = " ".join(text_of(line) for line in page.xpath("//body//*[self::p or self::h1][not(ancestor::table)]"))
    summary = re.sub(r"(Table |Figure |OMP-)\d+", "", whole[whole.index(" Summary ") : whole.index("Later procedures")])
    assert (len(numbers_in(summary)) > 20, not_in(worked, OF_THE_SUMMARY, summary)) == (True, [])
    assert not_in(worked, OF_THE_SUMMARY, summary.replace("136 069", "136 070")) == [136_070]


def test_its_tables_and_its_summary_are_the_reports_own(paper, worked):
    report = parsed(worked.output / "report.html")
    rows = {tuple(" ".join(c.text.split()) for c in row.cells) for one in Document(paper).tables for row in one.rows}
    for anchor in ("cpue-capensis", "survey-2", "days-south", "series", "steps-total", "scenarios", "findings"):
        assert set(map(tuple, cells_of(report, anchor))) <= rows, anchor
    lines = report.get_element_by_id("summary").xpath("p | ol/li")
    sentences = [re.sub(r" See \w+ \d+\.", "", text_of(line)) for line in lines]
    assert [one for one in sentences if one not in re.sub(r" See \w+ \d+\.", "", prose_of(paper))] == []


def test_an_author_gets_real_styles_captions_and_cross_references(paper):
    document = Document(paper)
    headings = [one.text for one in document.paragraphs if one.style.name == "Heading 1"]
    assert headings == [
        *("Summary", "The data", "The indices", "The calculation", "Sensitivities", "Exceptional circumstances"),
        *("Discussion", "References", "Statements to the Chief Director: Research"),
    ]
    labels = [one.text.partition(".")[0] for one in document.paragraphs if one.style.name == "Caption"]
    fields = document.element.xpath("//w:instrText/text()")
    for kind in ("Table", "Figure"):
        count = fields.count(f"SEQ {kind} \\* ARABIC")
        assert [label for label in labels if label.startswith(kind)] == [f"{kind} {n + 1}" for n in range(count)]
    assert len(labels) == len(document.tables)
    references = {field.split()[1] for field in fields if field.startswith("REF")}
    assert len(references) > 2
    assert references <= set(document.element.xpath("//w:bookmarkStart/@w:name"))
    assert len(document.inline_shapes) == 3 + 4 + 4 + 1 + 2
    marked = [run.text for one in document.paragraphs for run in one.runs if run.font.highlight_color]
    assert [word for word in ("Authors", "Document number", "discussion") if word not in " ".join(marked)] == []
    assert sum("to confirm" in text for text in marked) == 2


@pytest.mark.parametrize(
    ("change", "first", "second"),
    [
        ("select 1", "exist. [", "[is required, or is not yet required: the exceptional"),
        ("update checks set status = 'passed' where status = 'raised'", "do not exist.", "is not yet required."),
        ("delete from checks where check_name similar to '.*_(cpue|survey)'", "[exist, or", "is not yet required."),
        (
            "update checks set status = 'due' where check_name = 'four_year_review'",
            "exist. [",
            "[is required, or is not yet required: the four-year",
        ),
        ("update tac_recommendation set review_required = true, review_reasons = 'x'", "exist. [", "is required. "),
    ],
)
def test_the_two_statements_follow_the_results(worked, monkeypatch, change, first, second):
    monkeypatch.setattr("hake_omp.report.charts.finish", lambda _, title, *rest: Chart(title, b""))
    monkeypatch.setattr("hake_omp.report.paper.word_file", lambda page: text_of(html.fromstring(page)))
    with open_shared_tables(kept_runs(Output(worked.output))[-1]) as con:
        con.execute(change.replace(" checks ", " exceptional_circumstances ")).fetchall()
        text = paper_document(con, "", "", None)
    assert f"The working group reports that exceptional circumstances {first}" in text
    assert f"The working group reports that a review or revision of the procedure {second}" in text


def test_any_kept_run_has_its_own_paper_and_no_file_is_overwritten(kept, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (kept / "hake.duckdb").unlink()
    for options in ((), ("--run", 2010)):
        assert command("paper", "--output", kept, *options).exit_code == 0
    adopted, latest = (prose_of(tmp_path / f"paper_{year}.docx") for year in (2010, 2011))
    assert [one in adopted for one in ("should be 140 800 t", "is the adopted run", "154 880")] == [True, True, False]
    assert [one in latest for one in ("should be 154 880 t", "has not been adopted", "SIMULATED")] == [
        True,
        True,
        False,
    ]

    (tmp_path / "paper_2011.docx").write_text("my edits")
    refused = command("paper", "--output", kept)
    assert (refused.exit_code, (tmp_path / "paper_2011.docx").read_text()) == (1, "my edits")
    inside = max((kept / "history").iterdir()) / "paper.docx"
    assert (command("paper", "--output", kept, "--to", inside).exit_code, inside.exists()) == (1, False)


def test_an_altered_table_or_a_run_with_no_tac_gives_no_paper(kept, survey_alone, tmp_path):
    edit(max((kept / "history").iterdir()) / "tables", "tac_recommendation", lambda d: d.assign(tac_t=1))
    for output, cause in ((kept, "tac_recommendation.csv"), (survey_alone.output, "has no TAC")):
        done = command("paper", "--output", output, "--to", tmp_path / "paper.docx")
        assert (done.exit_code, cause in done.stderr, (tmp_path / "paper.docx").exists()) == (1, True, False)


def test_simulated_data_are_labelled_on_every_sheet(demo, tmp_path):
    document = Document(written(demo.output, tmp_path / "paper.docx"))
    places = (
        document.sections[0].header.paragraphs[0].text,
        document.paragraphs[0].text,
        document.core_properties.title,
    )
    assert ["SIMULATED" in text for text in places] == [True] * 3


def test_users_text_stays_text(kept, tmp_path):
    name = "<mark>R&D</mark> {{ 1 + 1 }} \x0b</main>"
    assert command("adopt", 2, "--by", name, "--output", kept).exit_code == 0
    assert name.replace("\x0b", "\ufffd") in prose_of(written(kept, tmp_path / "paper.docx"))


def test_a_run_of_an_earlier_release_has_a_paper_if_it_kept_enough(tmp_path):
    text = prose_of(written(frozen_output("record", tmp_path), tmp_path / "paper.docx", "--run", 2))
    assert ("TAC for 2011" in text, "hake-omp 1.3.0" in text) == (True, True)


@pytest.mark.parametrize(("name", "cause"), [("years", "did not keep every table"), ("logbooks", "confidentiality")])
def test_one_that_kept_too_little_says_how_to_get_it(tmp_path, name, cause):
    output = frozen_output(name, tmp_path)
    done = command("paper", "--output", output, "--run", 1, "--to", tmp_path / "paper.docx")
    assert (done.exit_code, cause in done.stderr, (tmp_path / "paper.docx").exists()) == (1, True, False)
    (printed,) = re.findall("`hake-omp (.*?)`", done.stderr)
    assert shlex.split(printed) == ["rerun", "1", "--to", "rerun_1", "--output", str(output)]


def test_a_build_does_not_import_the_word_library():
    modules = "hake_omp.cli, hake_omp.refresh.hooks, hake_omp.runs.build.finish, hake_omp.report.annual"
    code = f"import sys, {modules}; sys.exit('docx' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
