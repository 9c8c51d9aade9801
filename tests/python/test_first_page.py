"""The sentences of the advice, for each kind of result."""

import duckdb
import pytest
from own_procedures import TARGET_RULE, write_recent
from support import edit

from hake_omp.dbt_files.bundle import row
from hake_omp.dbt_files.project import read_seed
from hake_omp.report.advice_words import advice_sentence, reason_sentences, species_states
from hake_omp.report.attention import FIT_FAILURES, concerns, not_checked
from verification.chain import Chain

TABLES = (
    *("tac_recommendation", "run_info", "tac_contributions", "tac_by_species", "tac_series", "cpue_index"),
    *("data_quality", "exceptional_circumstances", "fit_checks"),
)
BY_TREND = TARGET_RULE.replace("w: 0", "w: 1\n  target: 0").replace("  max_tac_t: 150000\n", "")


def first_page(folder, procedure, change=None):
    """On indices that mostly rise by 1 to 3% a year. The TAC in force is 145 000 t."""
    (write_recent(folder) / "procedure.yml").write_text(procedure)
    if change:
        change(folder)
    chain = Chain(folder)
    for name in TABLES:
        chain.build(name)
    con, tac = chain.con, row(chain.con.table("tac_recommendation"))
    parts = [advice_sentence(tac, row(con.table("run_info"))), *reason_sentences(con, tac)]
    parts += [sentence for sentences in species_states(con).values() for sentence in sentences]
    return " ".join([*parts, *(one.text for one in (*concerns(con, ()), *not_checked(con)))]), tac


def test_a_rise_with_missing_surveys_and_unchecked_indices(tmp_path):
    text, tac = first_page(tmp_path, BY_TREND)
    rise = f"{tac['tac_t'] - 145_000:,.0f}".replace(",", " ")
    assert "% more than the 145 000 t of 2026." in text
    assert f"The TAC rises by {rise} t, mainly because the indices of paradoxus are rising (+" in text
    assert "But the south coast survey fell." in text
    assert "South autumn survey, 202" in text
    assert "could not be compared with projected bounds" in text
    assert "biomass" not in text


def test_a_fall_because_the_rise_is_below_its_target(tmp_path):
    text, _ = first_page(tmp_path, BY_TREND.replace("target: 0", "target: 0.04"))
    assert "% less than the 145 000 t of 2026. The TAC falls by" in text
    assert "the indices of paradoxus are rising more slowly than the procedure's target (-" in text


def test_a_binding_limit(tmp_path):
    text, _ = first_page(tmp_path, TARGET_RULE)
    assert "should be 150 000 t, which is 3.4% more" in text
    assert "Before its limits, the TAC rises by" in text
    assert "the recent level of the indices of paradoxus calls for a larger catch" in text
    assert "but the cap lowers it." in text


def test_a_review_comes_first(tmp_path):
    text, _ = first_page(tmp_path, BY_TREND, lambda folder: edit(folder, "survey_indices", lambda t: t[t.year < 2026]))
    assert text.index("A review of the procedure is required: 4 of the 4") < text.index("without this survey")


def test_an_own_formula(tmp_path):
    text, _ = first_page(tmp_path, "name: flat\nbased_on: omp_2010\nformula: {total: {tac_t: previous_tac_t - 1000}}")
    assert "Under flat, the hake TAC for 2027 should be 144 000 t" in text
    assert "The TAC falls by 1 000 t, mainly because the procedure's own formula gives both species a smaller" in text
    assert "This TAC does not use its indices." in text


def test_a_fixed_tac_with_no_data(tmp_path):
    fixed = "name: fixed\nbased_on: omp_2010\nfixed_tac_t: {2027: 145000}"
    text, _ = first_page(tmp_path, fixed, lambda folder: (folder / "cpue_indices.csv").unlink())
    assert "which is the same as the 145 000 t of 2026. This TAC was fixed in advance" in text
    assert "A review of the procedure is required: the formula cannot be computed" in text


def test_the_terminal_ends_with_the_advice_its_concerns_and_the_report(worked):
    lines = (worked.output / "STATUS.txt").read_text(encoding="utf-8").splitlines()
    starts = ("Left out", "TAC for 2013 under omp_2010: 136 069 t", "Warning: south autumn", "Attention: For capensis")
    places = [next(number for number, line in enumerate(lines) if line.startswith(start)) for start in starts]
    assert places == sorted(places)
    assert lines[-1].startswith("Report: ")
    assert "135 000" not in " ".join(lines)


def test_each_failed_fit_check_is_put_in_words(worked):
    assert set(FIT_FAILURES) == set(read_seed("fit_check_limits").check_name)
    assert "The CPUE model fails a check of its fit. For capensis, many days have almost no catch" in worked.log


@pytest.mark.parametrize(
    ("trend", "change_t", "words"),
    [
        (0.001, 500, "are rising very slightly (+500 t)."),
        (0.0, -500, "are steady, while the procedure's target is a rise (-500 t)."),
    ],
)
def test_a_steady_index_is_not_called_a_trend_and_a_tiny_cause_is_not_named(trend, change_t, words):
    con = duckdb.connect()
    con.execute(f"""
        create table tac_by_species as
        from (values ('paradoxus', {trend}::double), ('capensis', 0.02)) t(species, trend);
        create table tac_contributions as
        from (values ('paradoxus', 'series', {change_t}::double), ('capensis', 'series', 20))
            t(species, component, contribution_t)
    """)
    total = 100_000 + change_t + 20
    tac = {"binding_limit": "none", "previous_tac_t": 100_000, "unconstrained_t": total, "tac_t": total}
    (sentence,) = reason_sentences(con, tac)
    assert sentence.endswith(f"because the indices of paradoxus {words}")
