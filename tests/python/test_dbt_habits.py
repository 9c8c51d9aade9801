"""dbt behaves as dbt: selections, vars, docs, and a profile of the user's own."""

import json
import shutil

import duckdb
import pytest
import yaml
from support import ROOT, Build, dbt_build, environment, unit_tests
from warm_dbt import run_dbt

from hake_omp.lib.errors import UserError
from hake_omp.runs.results.output_folder import Output


def dbt(*arguments, cwd, **names):
    places = ("--project-dir", ROOT, "--target-path", cwd / "target", "--log-path", cwd / "target")
    return Build(cwd / "output", *run_dbt([*arguments, *places, "--no-use-colors"], cwd, environment(**names)))


def work_query(output, sql):
    with duckdb.connect(output / ".work" / "work.duckdb", read_only=True) as con:
        return con.sql(sql).fetchall()


def test_models_with_their_parents_build_in_a_new_folder_and_publish_nothing(demo_input, tmp_path):
    build = dbt_build(demo_input, tmp_path / "out", "--select", "+survey_index", "+cpue_index")
    assert "Only a whole `dbt build` publishes. Nothing was published" in build.succeeded().log
    assert [path.name for path in build.output.iterdir()] == [".work"]
    assert work_query(build.output, "select count(*) from marts.cpue_index") == [(2 * 3 * 32,)]


@pytest.mark.long
def test_a_setting_takes_effect_or_is_refused(published_case, published_input, tmp_path):
    output = shutil.copytree(published_case.output, tmp_path / "out")
    dbt_build(published_input, output, "--select", "tac_calculation+", procedure="omp_2010").failed(
        "were built before procedure changed", "These must be rebuilt:", "cpue_fit", "--select @tac_calculation"
    )
    dbt_build(published_input, output, "--select", "tac_by_species", procedure="omp_2006").succeeded()
    # OMP-2010 needs an index for each coast, which the 2006 table lacks: so it has taken effect.
    dbt_build(published_input, output, "--select", "@tac_calculation", procedure="omp_2010").failed(
        "The paradoxus west CPUE is missing"
    )
    assert work_query(output, "select procedure from run_settings") == [("omp_2010",)]


def test_other_inputs_are_never_mixed_with_tables_of_the_last(published_case, tmp_path):
    output = shutil.copytree(published_case.output, tmp_path / "out")
    (tmp_path / "catch_history.csv").write_text("year,tac_t,paradoxus_t,capensis_t\n2006,140000,,\n")
    dbt_build(tmp_path, output, "--select", "tac_by_species", procedure="omp_2006").failed("the input files changed")


def test_after_a_whole_build_a_model_runs_with_all_that_follows_it(published_case, published_input, tmp_path):
    output = shutil.copytree(published_case.output, tmp_path / "output")
    selection = ("--select", "day_screens+", "tac_observations+", "effort_limits+", "--vars", "procedure: omp_2006")
    dbt("build", *selection, "--profiles-dir", ROOT, cwd=tmp_path, HAKE_OMP_INPUT=published_input).succeeded()
    assert work_query(output, "select tac_t from marts.tac_recommendation") == [(135_000,)]


def test_a_plain_build_has_every_node_of_the_project_and_at_most_290(demo, manifest):
    """So no selection can ask for a model that it lacks. Unit tests need only the models, and `dbt test` runs them."""
    results = json.loads((demo.output.parent / "demo-dbt" / "run_results.json").read_text(encoding="utf-8"))["results"]
    nodes = {
        name
        for name, node in manifest["nodes"].items()
        if node["resource_type"] != "analysis" and node["config"]["materialized"] != "ephemeral"
    }
    assert nodes <= {result["unique_id"] for result in results}
    assert len(results) <= 290


def test_docs_generate_catalogues_the_sources(published_case, tmp_path):
    shutil.copytree(published_case.output, tmp_path / "output")
    dbt("docs", "generate", "--no-compile", "--profiles-dir", ROOT, cwd=tmp_path).succeeded()
    catalog = json.loads((tmp_path / "target" / "catalog.json").read_text())
    assert "effort_min" in catalog["sources"]["source.hake_omp.inputs.drags"]["columns"]
    assert "model.hake_omp.tac_recommendation" in catalog["nodes"]


@pytest.mark.long
def test_a_profile_of_ones_own_writes_only_to_the_output_folder(published_input, tmp_path):
    profile = yaml.safe_load((ROOT / "profiles.yml").read_text())
    profile["hake_omp"]["outputs"]["work"]["path"] = "mine/dev.duckdb"
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "profiles.yml").write_text(yaml.safe_dump(profile))
    (tmp_path / "report.html").write_text("my own")
    flags = ("--profiles-dir", "mine", "--vars", "procedure: omp_2006")
    build = dbt("build", *flags, cwd=tmp_path, HAKE_OMP_INPUT=published_input).succeeded()
    assert build.row("tac_recommendation").tac_t == 135_000
    assert (tmp_path / "report.html").read_text() == "my own"
    assert {path.name for path in tmp_path.iterdir()} == {"mine", "output", "report.html", "target"}


def test_a_folder_with_someone_elses_report_is_refused(tmp_path):
    (tmp_path / "report.html").write_text("my own")
    for _ in range(2):
        with pytest.raises(UserError, match=r"would overwrite its report\.html"):
            Output(tmp_path).claim(tmp_path / ".work" / "work.duckdb")


def test_a_users_own_damaged_database_is_never_deleted(tmp_path):
    (tmp_path / "dev.duckdb").write_text("damaged")
    with pytest.raises(UserError, match="cannot be opened"):
        Output(tmp_path / "output").claim(tmp_path / "dev.duckdb")
    assert (tmp_path / "dev.duckdb").read_text() == "damaged"


def test_the_unit_tests_of_the_refresh_pass(demo, tmp_path):
    assert unit_tests(demo, tmp_path) >= 20
