"""Properties of the logbook SQL, run on drawn drags."""

from contextlib import closing

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hake_omp.calculation.given import Given
from hake_omp.calculation.in_memory import InMemory

drag = st.fixed_dictionaries(
    {
        "effort_min": st.integers(20, 200),
        "hake_small_kg": st.integers(1, 900),
        "hake_medium_kg": st.integers(0, 900),
        "hake_large_kg": st.integers(0, 900),
        "hake_fillet_small_kg": st.integers(0, 90),
        "hake_pq_kg": st.integers(0, 90),
        "snoek_kg": st.integers(0, 90),
    }
)


@pytest.fixture(scope="module")
def day_total():
    with closing(InMemory(Given.chosen(None, {}), threads=1)) as calculation:

        def total(drags):
            calculation.con.register("drawn", drags.assign(drag_id=drags.index))
            calculation.con.execute("truncate raw.drags; insert into raw.drags by name from drawn")
            calculation.forget("raw.drags")
            return (
                calculation.relation("day_totals").select("effort_min, capensis_kg, paradoxus_kg, snoek_kg").fetchall()
            )

        yield total


@settings(max_examples=10)
@given(st.lists(drag, min_size=2, max_size=5), st.integers(50, 600))
def test_a_daily_tally_gives_the_same_day_as_drag_by_drag_reporting(day_total, catches, depth):
    day = {
        "landing_id": "L",
        "vessel_code": 1,
        "drag_date": "2005-05-02",
        "division": 1.6,
        "latitude": 33,
        "longitude": 17,
    }
    drags = pd.DataFrame(catches).assign(**day, depth_m=depth, is_rejected=False)
    drags["hake_kg"] = drags.filter(like="hake_").sum(axis=1)
    masses = drags.filter(like="_kg").columns
    tally = drags.assign(**dict.fromkeys(masses, float("nan")))
    tally.loc[len(tally) - 1, masses] = drags[masses].sum()

    (by_drag,), (by_tally,) = day_total(drags), day_total(tally)
    assert by_tally == pytest.approx(by_drag)
    assert (by_drag[0], by_drag[1] + by_drag[2]) == pytest.approx((drags.effort_min.sum(), drags.hake_kg.sum()))
