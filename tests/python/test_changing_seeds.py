"""A procedure and a scenario added as docs/changing.md says, with no code."""

import shutil
import subprocess

import pandas as pd
import pytest
from support import BIN, ROOT, Build, environment

PROJECT = "analyses macros models python_models seeds tests"


def test_a_new_procedure_and_a_new_scenario(demo, demo_input, tmp_path):
    for name in PROJECT.split():
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("python"))
    for path in ROOT.glob("*.yml"):
        shutil.copy(path, tmp_path)
    for name in ("procedures", "series_weights", "tuning_parameters"):
        path = tmp_path / "seeds" / "tac" / f"{name}.csv"
        rows = pd.read_csv(path, dtype=str)
        added = rows[rows.procedure == "omp_2010"].assign(procedure="cautious")
        if name == "tuning_parameters":
            added.loc[added.parameter == "max_increase", "value"] = "0.005"
        pd.concat([rows, added]).to_csv(path, index=False)
    with (tmp_path / "seeds" / "cpue" / "scenarios.csv").open("a", encoding="utf-8") as scenarios:
        scenarios.write("all_delta_5,all,false,0.05,,omp,,All companies with δ at 5%\n")
        scenarios.write("no_log,listed,false,0,,omp,,Zero catches and no δ\n")

    command = [BIN / "dbt", "build", "--exclude-resource-type", "unit_test", "--vars", "procedure: cautious"]
    run = subprocess.run(
        command, cwd=tmp_path, env=environment(HAKE_OMP_INPUT=demo_input), capture_output=True, text=True
    )
    build = Build(tmp_path / "output", run.returncode, run.stdout).succeeded()

    tac, usual = build.row("tac_recommendation"), demo.row("tac_recommendation")
    assert (tac.tac_t, tac.binding_limit) == (120_600, "max_increase")
    assert tac.unconstrained_t == pytest.approx(usual.unconstrained_t)
    assert build.row("run_info").seeds_sha256 != demo.row("run_info").seeds_sha256
    scenarios = build.table("sensitivity_tac").set_index("scenario")
    # The limit hides the scenario's effect, which still shows before the limits.
    assert scenarios.change_pct["all_delta_5"] == 0 != scenarios.unconstrained_change_pct["all_delta_5"]
    assert "has no logarithm" in scenarios.no_tac_reason["no_log"]
