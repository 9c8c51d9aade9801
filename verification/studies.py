"""The thesis's studies on the full-size SIMULATED fisheries, held to limits that the tests' small ones cannot meet."""

from hake_omp.extras.demo.lobster import south, west
from verification.chain import Chain

TRUE_TREND, TREND_MARGIN = 0.02, 0.003
WEST_MARGIN_PCT, SOUTH_MARGIN_PCT = 2, 0.6


def study(size: float = 1.0) -> bool:
    """Print each check with its figure, and say whether all hold."""
    chain = Chain(None, "studies", demo_size=size)
    undone = chain.table("study_status", "not is_done")
    blank = chain.table("thesis_comparison", "computed_value is null")
    cells = f"step = 1 and true_trend = {TRUE_TREND} and assumed_rho = 0.25 and delta_fraction = 0.05"
    trend = chain.table("refined_simulation", cells).trend.mean()
    checks = [
        ("Analyses not done", len(undone), 0.0, 0.0),
        ("Printed figures with none of ours beside them", len(blank), 0, 0),
        ("Trend of the refined simulation, with δ at 5%", trend, TRUE_TREND, TREND_MARGIN),
    ]
    # Eq. 47 models the number of traps, and eq. 51 is known to lose a third of the trend.
    has_trend = "variant != 'traps_by_grid' and not (study = 'west_lobster' and variant = 'base')"
    for fit in chain.table("study_fits", f"study like '%lobster%' and {has_trend}").itertuples():
        is_west = fit.study == "west_lobster"
        planted, margin = (west.TREND, WEST_MARGIN_PCT) if is_west else (south.TREND, SOUTH_MARGIN_PCT)
        checks.append((f"Slope of {fit.study}, {fit.variant}, % a year", fit.slope_pct, 100 * planted, margin))

    print("| Check | Found | Target | Result |\n| --- | --- | --- | --- |")
    results = [abs(found - target) <= margin for _, found, target, margin in checks]
    for (name, found, target, margin), holds in zip(checks, results, strict=True):
        print(f"| {name} | {found:.3g} | {target:g} ± {margin:g} | {'holds' if holds else 'MISSED'} |")
    for row in undone.itertuples():
        print(f"Not done: {row.study}, {row.analysis}. {row.reason}")
    return all(results)
