"""Judging each year's statistics against their limits, as one Great Expectations suite."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

_KEY = ["check_name", "subject", "year"]
_VERDICTS = pa.schema({"check_name": pa.string(), "subject": pa.string(), "year": pa.int32(), "status": pa.string()})


def judge(statistics: pd.DataFrame) -> pa.Table:
    """The status of each row of yearly_limits: passed, failed or, if it has no limits, not assessed."""
    is_assessed = statistics.lower_limit.notna() | statistics.upper_limit.notna()
    status = pd.Series(np.where(is_assessed, "passed", "not assessed"), statistics.index)
    if is_assessed.any():
        status[_outside_limits(statistics[is_assessed])] = "failed"
    return pa.Table.from_pandas(statistics[_KEY].assign(status=status), _VERDICTS, preserve_index=False)


@cache
def _batch_definition() -> Any:
    import great_expectations as gx
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars=base.ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )
    context = gx.get_context(project_config=config, mode="ephemeral")
    asset = context.data_sources.add_pandas("hake").add_dataframe_asset("years")
    return asset.add_batch_definition_whole_dataframe("statistics")


def _outside_limits(statistics: pd.DataFrame) -> list[int]:
    """The labels of the rows that fail."""
    limited = statistics[["observed", "lower_limit", "upper_limit"]].fillna(
        {"lower_limit": -np.inf, "upper_limit": np.inf}
    )
    batch = _batch_definition().get_batch({"dataframe": limited})
    import great_expectations as gx

    expectations = [
        gx.expectations.ExpectColumnPairValuesAToBeGreaterThanB(column_A=larger, column_B=smaller, or_equal=True)
        for larger, smaller in (("observed", "lower_limit"), ("upper_limit", "observed"))
    ]
    results = batch.validate(gx.ExpectationSuite("every year", expectations=expectations), result_format="COMPLETE")
    return [label for found in results.results for label in found.result["unexpected_index_list"]]
