"""The real case of the trials: public catches, and the indices that the papers print."""

from pathlib import Path

import pandas as pd

from hake_omp.lib.dbt_files.project import read_seed

LAST_CATCH_YEAR = 2009


def write_real_stock(reference: Path, folder: Path) -> Path:
    """The 2008 assessment's catches are the first history, and the 2013 assessment's the other and the later years."""
    series = pd.read_csv(reference / "real" / "sa_hake_assessments" / "series.csv").query(f"year <= {LAST_CATCH_YEAR}")
    earlier, later = (series[series.assessment == year][["year", "species", "catch_t"]] for year in (2008, 2013))
    parts = [earlier.query("year < 1978").assign(split="2008"), later.query("year < 1978").assign(split="2013")]
    pd.concat([*parts, later.query("year >= 1978")]).to_csv(folder / "annual_catches.csv", index=False)
    read_seed("published_cpue").query("paper == 'sensitivity_2009'").to_csv(folder / "cpue_indices.csv", index=False)
    read_seed("published_surveys").query("paper == 'omp_2010'").to_csv(folder / "survey_indices.csv", index=False)
    # There is no source for the 2009 TAC, so that year's catch stands in for it.
    recent = later.pivot(index="year", columns="species", values="catch_t").add_suffix("_t").iloc[-2:]
    recent.assign(tac_t=[None, recent.iloc[-1].sum()]).to_csv(folder / "catch_history.csv")
    return folder
