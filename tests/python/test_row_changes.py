"""`compare --rows` and `check` find exactly the rows that were edited. The worked case is simulated."""

import io

import pandas as pd
from memory_build import memory_build
from support import case, command, copy_of_output


def test_the_edited_rows_are_found_whatever_the_order_format_or_split(worked, worked_input, tmp_path):
    output = copy_of_output(worked.output, tmp_path / "out")
    drags, catches = (pd.read_csv(worked_input / f"{name}.csv") for name in ("drags", "survey_catches"))
    old, gone, catch = drags.loc[10].copy(), drags.loc[len(drags) - 1].copy(), catches.loc[5].copy()
    drags.loc[10, ["effort_min", "grid"]] = [old.effort_min + 1, None]
    added = drags.loc[[20]].assign(drag_id="new", effort_min=77)
    drags = pd.concat([drags[:-1], added]).astype({"drag_id": str}).sample(frac=1, random_state=1)
    catches.loc[5, "catch_kg"] = 12.5

    (worked_input / "drags").mkdir()
    for year, own in drags.groupby(drags.drag_date.str[:4]):
        if int(year) % 2:
            own.to_parquet(worked_input / "drags" / f"{year}.parquet", index=False)
        else:
            own.to_csv(worked_input / "drags" / f"{year}.csv", index=False, sep=";")
    catches[::-1].to_excel(worked_input / "survey_catches.xlsx", index=False)
    for name in ("drags", "survey_catches"):
        (worked_input / f"{name}.csv").unlink()

    assert command("adopt", 1, "--output", output).exit_code == 0
    checked = command("check", "--input", worked_input, "--output", output).output
    counts = checked.partition("adopted for 2013:\n")[2].partition("Left out")[0].splitlines()
    hauls = pd.read_csv(case("worked/input/survey_hauls.csv")).drop_duplicates("survey_id").set_index("survey_id")
    assert old.drag_date[:4] == added.drag_date.item()[:4] != gone.drag_date[:4]
    assert counts == [
        f"  drags, {old.drag_date[:4]}: 1 added, 1 changed",
        f"  drags, {gone.drag_date[:4]}: 1 removed",
        f"  survey_catches, {hauls.year[catch.survey_id]}: 1 changed",
    ]

    second = memory_build(worked_input, output).succeeded()
    printed = command("compare", 1, 2, "--rows", "--csv", "--output", output).stdout
    found = pd.read_csv(io.StringIO(printed), dtype=str, keep_default_na=False)
    assert sorted(map(tuple, found.iloc[:, :6].to_numpy())) == sorted(
        [
            ("drags", str(old.drag_id), "changed", "effort_min", f"{old.effort_min:g}", f"{old.effort_min + 1:g}"),
            ("drags", str(old.drag_id), "changed", "grid", f"{old.grid:g}", ""),
            ("drags", str(gone.drag_id), "removed", "", "", ""),
            ("drags", "new", "added", "", "", ""),
            (
                *("survey_catches", f"{catch.survey_id}, {catch.haul_id}, {catch.species}"),
                *("changed", "catch_kg", f"{catch.catch_kg:g}", "12.5"),
            ),
        ]
    )
    places = found.set_index("key")[["source_file", "source_line"]].drop_duplicates()
    assert list(places.loc[str(gone.drag_id)]) == ["drags.csv", str(len(drags) + 1)]
    audit = second.query("from drag_audit where drag_id = 'new'").iloc[0]
    assert list(places.loc["new"]) == [audit.source_file, str(audit.source_line)]
    assert "No input row differs." in command("compare", 2, 2, "--rows", "--output", output).output


def test_the_audits_have_the_columns_as_they_were_logged(worked):
    logged = pd.read_csv(case("worked/input/drags.csv"), dtype={"drag_id": str, "landing_id": str})
    drags = worked.table("drag_audit").set_index("drag_id").loc[logged.drag_id]
    assert list(drags.division) == list(logged.division)
    for size in ("small", "medium", "large", "pq", "ungraded"):
        assert list(drags[f"logged_{size}_kg"]) == list(logged[f"hake_{size}_kg"].fillna(0))
    owners = ["vessel_code", "company_code"]
    landings = worked.table("landing_audit").set_index("landing_id")[owners]
    assert landings.to_dict() == logged.groupby("landing_id")[owners].min().to_dict()
