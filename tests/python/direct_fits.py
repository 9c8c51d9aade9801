"""Each scenario's index, written out with statsmodels on days screened here."""

import numpy as np
import pandas as pd
import statsmodels.api as sm
import statsmodels.formula.api as smf

from hake_omp.lib.dbt_files.project import read_seed

FORMULA = (
    "y ~ C(year) * depth_band + C(year) * area + depth_band:area + season + C(vessel_code)"
    " + snoek + I(snoek**2) + horse_mackerel + I(horse_mackerel**2)"
)


def all_companies(days):
    """The list lifted, then the 99% rule and the sparse-cell rule anew."""
    days = days[(days.year >= 2000) | days.exclusion_reasons.map(lambda reasons: "company_not_listed" not in reasons)]
    lifted = {"company_not_listed", "hake_cpue_outlier", "bycatch_cpue_outlier", "sparse_cell"}
    days = days[days.exclusion_reasons.map(lambda reasons: set(reasons) <= lifted)]
    published = read_seed("cpue_thresholds").query("logbook_version == 'omp_2010'").set_index(["coast", "year"])
    kept = []
    for key, rows in days.groupby(["coast", "year"]):
        rates = rows[["hake_kg_per_min", "bycatch_kg_per_min"]]
        limits = published.loc[key, rates.columns] if key in published.index else rates.quantile(0.99)
        kept.append(rows[(rates <= limits).all(axis=1)])
    return pd.concat(kept).groupby(["year", "depth_band", "area"]).filter(lambda cell: len(cell) > 5)


def direct_index(days, species, scenario):
    days = all_companies(days) if scenario == "all_companies" else days[days.is_used]
    rates = {name: days[f"{name}_kg"] / days.effort_min for name in (species, "snoek", "horse_mackerel")}
    days = days.assign(**rates, step=np.ceil(days.effort_min / 180))
    if scenario == "drop_zeros":
        days = days[days[species] > 0]
    delta = {"drop_zeros": 0, "quasi_poisson": 0, "delta_20": 0.2}.get(scenario, 0.1) * days[species].mean()
    formula = FORMULA + (" + C(step)" if scenario == "effort_factor" else "")
    if scenario == "quasi_poisson":
        fit = smf.glm(formula, days.assign(y=days[species]), family=sm.families.Poisson()).fit(wls_method="pinv")
    else:
        fit = smf.ols(formula, days.assign(y=np.log(days[species] + delta))).fit()

    areas = read_seed("stratum_areas").query("is_in_index")
    areas = areas[areas.area_set == ("sensitivity_2009" if scenario == "areas_2009" else "omp")]
    if scenario == "exclude_north":
        areas = areas[areas.area != "north of 31S"]
    grid = areas.merge(days[["year"]].drop_duplicates(), how="cross")
    standard = {"season": "autumn", "vessel_code": days.vessel_code.min(), "step": days.step.min()}
    predicted = fit.predict(grid.assign(**standard, **days[["snoek", "horse_mackerel"]].mean()))
    linear = np.log(predicted) if scenario == "quasi_poisson" else predicted
    medians = sum(np.median([0, *fit.params.filter(like=factor)]) for factor in ("vessel_code", "step"))
    grid["cpue_kg_per_min"] = (np.exp(linear + medians) - delta) * grid.area_nm2 / areas.area_nm2.sum()
    both = pd.concat([grid, grid.assign(coast="combined")])
    return both.groupby(["coast", "year"], as_index=False).cpue_kg_per_min.sum()
