"""Running the checks of the quality_checks seed as Great Expectations suites."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

import duckdb
import pandas as pd

from hake_omp.quality.subjects import Suite, years_to_check

_QUANTILES = {"p10": 0.1, "p90": 0.9}
_STATISTICS: dict[str, Callable[[pd.Series], float]] = {
    "rows": len,
    "distinct": pd.Series.nunique,
    "median": pd.Series.median,
    "mean": pd.Series.mean,
    "p10": lambda values: values.quantile(_QUANTILES["p10"]),
    "p90": lambda values: values.quantile(_QUANTILES["p90"]),
}
COLUMNS = [
    "suite",
    "check_name",
    "subject",
    "year",
    "observed",
    "lower_limit",
    "upper_limit",
    "severity",
    "status",
    "detail",
]


def last_used_years(series_weights: pd.DataFrame, procedure: str, tac_year: int | None) -> dict[str, int]:
    """The last year of each source's window. Empty if no TAC is asked for."""
    lags = series_weights[series_weights.procedure == procedure].groupby("source").lag_years.min()
    return {} if tac_year is None else {str(source): int(tac_year - lag) for source, lag in lags.items()}


def run_suites(
    con: duckdb.DuckDBPyConnection,
    suites: Mapping[str, Suite],
    tables: Mapping[str, str],
    checks: pd.DataFrame,
    last_used: Mapping[str, int],
    accepted: Iterable[str] = (),
) -> pd.DataFrame:
    """A row per check, subject and year. `tables` gives the SQL for each table that the suites name."""
    results = []
    for name, suite in suites.items():
        own_checks = list(checks[checks.suite == name].itertuples())
        for subject, year, rows, earlier in years_to_check(con, suite, tables, last_used.get(suite.source)):
            given = [check for check in own_checks if rows[check.column_name].notna().any()]
            limits = {check.check_name: _limits(check, rows, earlier, suite.min_rows) for check in given}
            outcomes = _validate(rows, {check: found for check in given if (found := limits[check.check_name])})
            for check in given:
                observed, passed = outcomes.get(check.check_name, (None, None))
                # A year still being fished is rightly incomplete, and an index beyond the window sets no TAC.
                is_harmless = check.only_within_window and year > last_used.get(suite.source, year)
                status = {None: "not assessed", True: "passed", False: "failed"}[passed]
                if status == "failed" and check.check_name in accepted:
                    status = "accepted"
                severity = "warning" if is_harmless else check.severity
                lower, upper = limits[check.check_name] or (None, None)
                results.append(
                    (
                        name,
                        check.check_name,
                        subject,
                        year,
                        observed,
                        lower,
                        upper,
                        severity,
                        status,
                        check.suspect,
                    )
                )
    return pd.DataFrame(results, columns=COLUMNS)


def _limits(check: Any, rows: pd.DataFrame, earlier: pd.DataFrame, min_rows: int) -> tuple[float | None, ...] | None:
    """The check's limits, from the median of the earlier years. None if there is too little to judge by."""
    if check.statistic not in ("rows", "distinct") and rows[check.column_name].count() < min_rows:
        return None
    bounds = [None if pd.isna(bound) else float(bound) for bound in (check.lower, check.upper)]
    if check.limits_are == "absolute":
        return tuple(bounds)
    by_year = [values.dropna() for _, values in earlier.groupby("year")[check.column_name]]
    usual = [_STATISTICS[check.statistic](values) for values in by_year if len(values) >= min_rows]
    if not usual:
        return None
    centre = float(pd.Series(usual).median())
    return tuple(None if b is None else centre * b if check.limits_are == "ratio" else centre + b for b in bounds)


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
    return (
        context.data_sources.add_pandas("hake").add_dataframe_asset("year").add_batch_definition_whole_dataframe("rows")
    )


def _validate(rows: pd.DataFrame, limits: Mapping[Any, tuple[float | None, ...]]) -> dict[str, tuple[float, bool]]:
    """Each check's observed value, and whether it is within its limits."""
    if not limits:
        return {}
    batch = _batch_definition().get_batch({"dataframe": rows})
    import great_expectations as gx

    suite = gx.ExpectationSuite(
        "newest year", expectations=[_expectation(check, *bounds) for check, bounds in limits.items()]
    )
    outcomes = {}
    for result in batch.validate(suite).results:
        observed, meta = result.result["observed_value"], result.expectation_config.meta
        value = observed["values"][meta["place"]] if "place" in meta else observed
        outcomes[meta["check"]] = float(value), bool(result.success)
    return outcomes


def _expectation(check: Any, lower: float | None, upper: float | None) -> Any:
    from great_expectations import expectations as gxe

    column, meta = check.column_name, {"check": check.check_name}
    if check.statistic in _QUANTILES:
        # Within a suite, Great Expectations computes one set of quantiles per column, whatever each
        # expectation asks for. So each asks for all of them, and limits only its own.
        limits = [[lower, upper] if name == check.statistic else [None, None] for name in _QUANTILES]
        ranges = {"quantiles": list(_QUANTILES.values()), "value_ranges": limits}
        meta["place"] = list(_QUANTILES).index(check.statistic)
        return gxe.ExpectColumnQuantileValuesToBeBetween(column=column, quantile_ranges=ranges, meta=meta)
    if check.statistic in ("rows", "distinct"):
        # Counts take whole limits: round inwards.
        lower, upper = None if lower is None else -int(-lower // 1), None if upper is None else int(upper)
    if check.statistic == "rows":
        return gxe.ExpectTableRowCountToBeBetween(min_value=lower, max_value=upper, meta=meta)
    kind = {
        "distinct": gxe.ExpectColumnUniqueValueCountToBeBetween,
        "median": gxe.ExpectColumnMedianToBeBetween,
        "mean": gxe.ExpectColumnMeanToBeBetween,
    }[check.statistic]
    return kind(column=column, min_value=lower, max_value=upper, meta=meta)


def describe(result: Any) -> str:
    """One result, as a sentence."""
    if result.suite == "notices":
        return str(result.detail)
    is_low = pd.notna(result.lower_limit) and result.observed < result.lower_limit
    side, limit = ("below", result.lower_limit) if is_low else ("above", result.upper_limit)
    return (
        f"{result.check_name} ({result.subject}, {int(result.year)}) is {result.observed:.6g}, "
        f"{side} its limit of {limit:.6g}. {result.detail}"
    )
