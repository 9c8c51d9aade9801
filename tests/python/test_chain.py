"""The in-memory chain that tests and studies run on gives what dbt gives."""

import pandas as pd

from verification.chain import Chain


def test_the_chain_gives_a_builds_tables(demo, demo_input):
    chain = Chain(demo_input)
    assert chain.stops() == []
    for name in ("tac_recommendation", "cpue_index", "survey_index", "data_quality", "tac_interval"):
        built = demo.table(name)
        pd.testing.assert_frame_equal(chain.table(name)[list(built)], built, rtol=1e-6, atol=1e-9, obj=name)
