"""The worked case, against a separate implementation of the method."""

import pandas as pd
import pytest
from support import assert_matches, case, copy_of, dbt_build

from verification.chain import Chain

KEYS = {
    "vessel_days": ["vessel_code", "drag_date"],
    "cpue_index": ["species", "coast", "year"],
    "survey_index": ["survey_id", "species"],
    "tac_by_species": ["species"],
    "tac_recommendation": ["procedure"],
}


def assert_gives_the_expected_results(build, procedure):
    for name, keys in KEYS.items():
        found = build.table(name)
        if name == "vessel_days":
            found = found[found.is_used].assign(drag_date=lambda days: days.drag_date.astype(str))
        assert_matches(found, pd.read_csv(case(f"worked/expected_{procedure}/{name}.csv")), keys)


def test_the_defaults_match(worked):
    assert_gives_the_expected_results(worked, "omp_2010_browns_bank")
    assert not worked.row("tac_recommendation").is_demo


@pytest.mark.parametrize("engine", ["sparse", "statsmodels"])
@pytest.mark.parametrize("boundary", ["browns_bank", "division"])
@pytest.mark.parametrize("procedure", ["omp_2006", "omp_2010"])
def test_each_procedure_boundary_and_engine_matches(procedure, boundary, engine):
    chain = Chain(case("worked/input"), procedure=procedure, coast_boundary=boundary, glm_engine=engine)
    assert_gives_the_expected_results(chain, f"{procedure}_{boundary}".removesuffix("_division"))
    assert set(chain.table("glm_statistics").engine) == {engine}
    assert chain.stops() == []


def as_south_african_excel(table, path):
    """Semicolons, decimal commas, spaces in thousands, 2009/03/15, CRLF and Windows-1252."""

    def cell(value):
        if isinstance(value, str):
            return value.replace("-", "/")
        return "" if pd.isna(value) else f"{value:,.10g}".replace(",", "\xa0").replace(".", ",")

    table.map(cell).to_csv(path, sep=";", index=False, encoding="cp1252", lineterminator="\r\n")


@pytest.mark.long
def test_shuffled_rows_in_every_format_give_the_same_results(tmp_path):
    """The drags are one file a year, in turn as South African CSV, workbook, UTF-16 text, Parquet and gzip."""
    folder = copy_of(case("worked/input"), tmp_path / 'Jané\'s "data" [2012]')
    tables = {path.stem: pd.read_csv(path).sample(frac=1, random_state=1) for path in folder.iterdir()}
    for path in folder.iterdir():
        path.unlink()
    drags = tables.pop("drags")
    (folder / "Drags").mkdir()
    for year, rows in drags.groupby(drags.drag_date.str[:4]):
        path = folder / "Drags" / year
        match int(year) % 5:
            case 0:
                as_south_african_excel(rows, path.with_suffix(".csv"))
            case 1:
                rows.assign(drag_date=pd.to_datetime(rows.drag_date)).to_excel(path.with_suffix(".xlsx"), index=False)
            case 2:
                rows[rows.columns[::-1]].to_csv(path.with_suffix(".txt"), sep="\t", encoding="utf-16", index=False)
            case 3:
                rows.to_parquet(path.with_suffix(".parquet"))
            case 4:
                rows.rename(columns=str.upper).assign(note="x").to_csv(path.with_suffix(".csv.gz"), index=False)
    as_south_african_excel(tables.pop("landings"), folder / "landings.csv")
    with pd.ExcelWriter(folder / "other tables.xlsx") as book:
        for name, table in tables.items():
            table.to_excel(book, sheet_name=name.replace("_", " ").title(), index=False)

    build = dbt_build(folder, tmp_path / 'Zoë\'s "results" [1]', plain=True).succeeded()
    assert_gives_the_expected_results(build, "omp_2010_browns_bank")
