"""Each record's stated worth, against the whole chain run again without it."""

import re

import pandas as pd
import pytest
from control_cases import procedure

from hake_omp.calculation.tac.case import Case
from verification.chain import Chain

WITHOUT = {
    "haul": ("survey_hauls", "'haul ' || haul_id || ' of ' || survey_id"),
    "vessel": ("glm_days", "'vessel ' || vessel_code"),
    "vessel_day": ("glm_days", "'vessel ' || vessel_code || ' on ' || drag_date"),
}
AFTER_THE_DAYS = {"cpue_fit", "cpue_index", "tac_observations", "tac_calculation", "tac_recommendation"}


@pytest.mark.parametrize("kind", WITHOUT)
def test_the_top_records_are_worth_what_a_refit_gives(small_input, kind):
    chain = Chain(small_input)
    own = chain.row("tac_recommendation").unconstrained_t
    top = chain.table("tac_influence", f"kind = '{kind}'").head(4)
    table, subject = WITHOUT[kind]
    name = table if table == "glm_days" else f"raw.{table}"
    chain.con.execute(f"create table whole as from {name}")
    if table == "glm_days":
        chain.con.execute("drop view glm_days")
    assert len(top) == 4
    for record in top.itertuples():
        chain.change(f"create or replace table {name} as from whole where {subject} != '{record.subject}'", table)
        chain.built -= AFTER_THE_DAYS
        assert record.effect_t == pytest.approx(chain.row("tac_recommendation").unconstrained_t - own, rel=0.02)


def test_a_day_is_traced_to_its_line_and_every_haul_and_vessel_has_a_row(small_input):
    worth = Chain(small_input).table("tac_influence")
    drags, hauls = (pd.read_csv(small_input / f"{name}.csv") for name in ("drags", "survey_hauls"))
    day = worth[worth.kind == "vessel_day"].iloc[0]
    drag = drags.iloc[day.source_line - 2]
    assert day.subject == f"vessel {drag.vessel_code} on {drag.drag_date}"
    assert worth.kind.value_counts()[["haul", "vessel_day"]].tolist() == [len(hauls), 100]


def test_a_supplied_value_is_worth_the_slope_without_it(published_input):
    chain = Chain(published_input, procedure="omp_2006")
    worth = chain.table("tac_influence").set_index("subject").effect_t
    observed, history = chain.table("tac_observations"), chain.table("stg_catch_history")
    lost = observed.query("not (species == 'paradoxus' and coast == 'south' and year == 2006 and season == 'autumn')")
    own, without = (
        Case(procedure("omp_2006"), 2007, rows, history).outcome()["unconstrained_t"] for rows in (observed, lost)
    )
    assert worth["paradoxus south autumn survey 2006"] == pytest.approx(without - own)
    assert worth["paradoxus combined CPUE 1990"] == 0

    # The rule allows no gap in the CPUE, so here is the arithmetic: λ is 1.91, and the series has half the weight.
    cpue = observed.query("source == 'cpue' and species == 'paradoxus' and year >= 2000").set_index("year").value
    slopes = [
        chain.con.from_df(s.reset_index()).aggregate("regr_slope(ln(value), year)").fetchall()[0][0]
        for s in (cpue, cpue[:-1])
    ]
    assert worth["paradoxus combined CPUE 2005"] == pytest.approx(
        150_000 * 0.803 * 1.91 * 0.5 * (slopes[1] - slopes[0])
    )
    warned = chain.table("findings", "check_name = 'influential_record'")
    assert set(warned.subject) == set(worth.index[worth.abs() > 0.01 * own])


def test_no_vessel_is_named_outside_the_database(demo):
    assert len(demo.query("from tac_influence where kind = 'vessel'")) > 20
    for path in [demo.output / "report.html", *(demo.output / "tables").iterdir()]:
        assert not re.search(r"vessel[ _]\d", path.read_text(encoding="utf-8")), path.name
