"""Public surveys as input folders. Each publisher's file has one row a haul, with a column for the species."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd


def _write(folder: Path, hauls: pd.DataFrame, species: str, strata: pd.DataFrame | None = None, **labels: str) -> None:
    hauls = hauls.assign(survey_id=hauls.year, **labels).rename(columns={"lat": "latitude", "lon": "longitude"})
    hauls.to_csv(folder / "survey_hauls.csv", index=False)
    hauls.assign(species=species, catch_kg=hauls[f"{species}_kg"]).to_csv(folder / "survey_catches.csv", index=False)
    if strata is not None:
        strata.assign(coast=labels["coast"]).to_csv(folder / "survey_strata.csv", index=False)


def _with_strata(species: str, coast: str) -> Callable[[Path, Path], None]:
    def write(source: Path, folder: Path) -> None:
        hauls, strata = (pd.read_csv(source / f"{name}.csv") for name in ("hauls", "strata"))
        _write(folder, hauls, species, strata, coast=coast, season="summer", gear="trawl")

    return write


def _africana(source: Path, folder: Path) -> None:
    _write(folder, pd.read_csv(source / "hauls.csv"), "jacopever", coast="West Coast")


WRITERS: dict[str, Callable[[Path, Path], None]] = {
    "goa_survey": _with_strata("dusky_rockfish", "Gulf of Alaska"),
    "us_lingcod_survey": _with_strata("lingcod", "US West Coast"),
    "sa_westcoast_survey_jacopever": _africana,
}
AS_SAVED = ("medits_hake", "maine_silver_hake", "scotian_silver_hake", "bc_pacific_hake")
"""These are input folders already."""
