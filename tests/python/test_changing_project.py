"""A maintainer's changes, each by the recipe of docs/developer/maintaining.md, on a copy of the whole checkout."""

import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from support import (
    ROOT,
    Build,
    case,
    command,
    copy_of,
    copy_of_output,
    copy_project,
    environment,
    frozen_output,
    manual_page,
)

from hake_omp.lib.dbt_files.project import seed_text
from hake_omp.lib.reader.tables import Loader
from hake_omp.runs.history.kept_seeds import migrate
from hake_omp.runs.history.ledger import kept_runs
from hake_omp.runs.history.restoring import restore_run
from hake_omp.runs.results.output_folder import Output
from verification.chain import Chain

MANUAL = manual_page("maintaining.md")


def recipe(heading):
    """The blocks of code under a heading."""
    text = MANUAL.split(f"## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"^```\w+\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def replace_in(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def append_to(path, text):
    with path.open("a", encoding="utf-8") as file:
        file.write(text)


def run_from(checkout, *arguments):
    names = environment(PYTHONPATH=checkout / "src", XDG_CACHE_HOME=checkout / "cache")
    arguments = [sys.executable, "-m", "hake_omp", *map(str, arguments)]
    return subprocess.run(arguments, env=names, cwd=checkout, capture_output=True, text=True, check=False)


@pytest.fixture
def project(tmp_path):
    copy_project(tmp_path / "project")
    return tmp_path / "project"


def add_column_to_scenarios(project):
    seed = project / "seeds" / "review" / "scenarios.csv"
    seed_text(seed).assign(is_shown="true").to_csv(seed, index=False)
    replace_in(
        seed.with_name("_seeds.yml"),
        "        excluded_area: varchar\n",
        "        excluded_area: varchar\n        is_shown: boolean\n",
    )
    append_to(next(project.rglob("all_scenarios.sql")), "where scenarios.is_shown\n")


@pytest.mark.long
def test_after_changes_to_a_seed_a_model_and_a_module_a_run_reruns_and_its_own_code_does_too(kept, project, tmp_path):
    shutil.copytree(ROOT / "src", project / "src", ignore=shutil.ignore_patterns("__pycache__"))
    add_column_to_scenarios(project)
    append_to(project / "src" / "hake_omp" / "calculation" / "tac" / "rule.py", "# A comment.\n")
    again = run_from(project, "rerun", 1, "--output", kept, "--to", tmp_path / "again")
    assert (again.returncode, again.stdout[:4]) == (0, "SAME"), again.stdout + again.stderr
    named = set(re.findall(r"(?:models|seeds|src|macros)/[\w/]+\.\w+", again.stdout))
    assert named == {
        "models/review/sensitivity/all_scenarios.sql",
        "seeds/review/_seeds.yml",
        "src/hake_omp/calculation/tac/rule.py",
    }

    assert run_from(project, "build", "--input", case("years/tac_2011"), "--output", kept).returncode == 0
    compared = command("compare", 2, 3, "--csv", "--output", kept).stdout
    assert [name for name in named if name not in compared] == []

    code = tmp_path / "again" / "restored" / "code"
    rule = "src/hake_omp/calculation/tac/rule.py"
    assert (code / rule).read_bytes() == (ROOT / rule).read_bytes()
    assert "duckdb==" in (code / "libraries.txt").read_text()
    by_own_code = run_from(code, "rerun", 1, "--output", kept, "--to", tmp_path / "by_own_code")
    assert (by_own_code.returncode, "differ" in by_own_code.stdout) == (0, False), (
        by_own_code.stdout + by_own_code.stderr
    )


def test_a_new_column_of_a_seed_takes_todays_values_and_the_kept_values_stay(project):
    seed = project / "seeds" / "logbook" / "effort_limits.csv"
    seed.write_text("coast,max_effort_min,min_effort_min\nwest,1090,5\nsouth,865,7\n")
    kept = {"effort_limits": seed_text(b"max_effort_min,coast,note\n800,south,x\n1000,west,y\n")}
    notes = migrate(kept, project)
    assert kept["effort_limits"].to_numpy().tolist() == [["south", "800", "7"], ["west", "1000", "5"]]
    assert [word for word in ("min_effort_min", "note") if not any(word in note for note in notes)] == []


def test_a_new_scenario_or_a_new_column_of_a_seed_is_no_change_of_procedure(worked, project):
    (row,) = recipe("A scenario")
    append_to(project / "seeds" / "review" / "scenarios.csv", row)
    append_to(project / "seeds" / "cpue" / "stratum_areas.csv", "another,west,201-300 m,north of 31S,1,true\n")
    seed = project / "seeds" / "logbook" / "effort_limits.csv"
    seed_text(seed).assign(source="Table B2").to_csv(seed, index=False)
    folder = copy_of(case("worked/input"), project / "in")
    append_to(folder / "catch_history.csv", "2013,136069,,\n")
    chain = Chain(folder, past=worked.output, project=project)
    assert (len(chain.table("raw.earlier_runs", "is_last_year")), len(chain.table("raw.changes_from_last_year"))) == (
        1,
        0,
    )
    assert row.split(",")[0] in set(chain.table("sensitivity_index").scenario)


def test_a_new_check_is_an_error_that_names_it_until_it_is_in_the_register(project):
    row, rule = recipe("A check")
    append_to(project / "models" / "quality" / "rules" / "history_findings.sql", rule)
    with pytest.raises(Exception, match="The check tac_above_catches has no row in the seed quality_checks"):
        Chain(case("worked/input"), project=project).table("input_findings")

    registered = project.with_name("registered")
    shutil.copytree(project, registered)
    append_to(registered / "seeds" / "quality" / "quality_checks.csv", row)
    chain = Chain(case("worked/input"), project=registered)
    chain.change("update raw.catch_history set paradoxus_t = 38000 where year = 2011", "catch_history")
    (found,) = chain.table("input_findings", "check_name = 'tac_above_catches'").itertuples()
    assert (found.finding_key, found.severity, found.observed) == (
        "tac_above_catches:2011",
        "warning",
        128_000 / 64_000,
    )


def test_a_rule_that_always_fails_cannot_vanish_or_be_accepted(project, tmp_path):
    rule = "union all by name select 'always' as check_name, 'passed' as status\n"
    append_to(project / "models" / "quality" / "rules" / "history_findings.sql", rule)
    folder = copy_of(case("years/tac_2010"), tmp_path / "in")
    (folder / "accepted_findings.csv").write_text("finding,reason\nalways,Fine\n")
    (stop,) = Chain(folder, project=project).stops()
    assert "The check always has no row in the seed quality_checks" in stop


def test_every_notice_in_the_code_is_in_the_register():
    code = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "src").rglob("*.py"))
    rules = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "models" / "quality").rglob("*.sql"))
    named = {*re.findall(r'notice\(.*, "(\w+)", ', code), *re.findall(r"'([a-z]\w+)' as check_name", rules)}
    assert len(named) > 30
    assert named - set(seed_text(ROOT / "seeds" / "quality" / "quality_checks.csv").check_name) == set()


def statuses(chain, check):
    return list(chain.table("input_findings", f"check_name = '{check}'").status)


@pytest.fixture
def reworded(monkeypatch):
    """Every notice of the reader and of the procedure gets other words."""
    notice = Loader.notice

    def in_other_words(loader, source_file, kind, words):
        other = type(words)("Please look at this.").about(*words.facts)
        notice(loader, source_file, kind, other.only_warning(words.could_be_real))

    return lambda: monkeypatch.setattr(Loader, "notice", in_other_words)


def test_a_notice_keeps_its_key_in_other_words(tmp_path, reworded):
    folder = copy_of(case("years/tac_2010"), tmp_path / "in")
    (folder / "vessel_notes.csv").write_text("a,b\n1,2\n")
    append_to(folder / "procedure.yml", "  max_decrease_when_low: 0.01\n")
    before = Chain(folder).table("input_findings", "suite = 'notices'")
    reworded()
    after = Chain(folder).table("input_findings", "suite = 'notices'")
    assert (len(before), set(before.finding_key)) == (2, set(after.finding_key))
    assert set(before.message).isdisjoint(after.message)


@pytest.mark.parametrize("has_history", [True, False])
def test_the_acceptances_of_1_2_hold_in_other_words(tmp_path, reworded, has_history):
    output = Output(frozen_output("own_procedure", tmp_path))
    restored = restore_run(output, kept_runs(output)[0], tmp_path / "restored")
    (restored.input_folder / "vessel_notes.csv").write_text("a,b\n1,2\n")
    reworded()

    def found():
        past = output.root if has_history else None
        chain = Chain(restored.input_folder, past=past, procedure=restored.settings["procedure"])
        return statuses(chain, "procedure_file") + statuses(chain, "unmatched_file")

    assert found() == ["accepted", "accepted"]
    # One old name never covers two notices.
    append_to(procedure := tmp_path / "restored" / "procedure" / "procedure.yml", "formula:\n  total:\n    idle: 1\n")
    assert sorted(found()[:2]) == ["accepted" if has_history else "failed", "failed"], procedure.read_text()


@pytest.mark.parametrize("is_reworded", [False, True])
def test_an_acceptance_of_last_years_change_covers_that_change_alone(tmp_path, project, is_reworded):
    output = Output(frozen_output("years", tmp_path))
    restored = restore_run(output, kept_runs(output)[1], tmp_path / "restored")
    procedure = restored.settings["procedure"]
    if is_reworded:
        rule = next(project.rglob("carry_over_findings.sql"))
        rule.write_text(rule.read_text().replace("If ", "When "))

    def found():
        chain = Chain(
            restored.input_folder, past=output.root, project=project, procedure=procedure, schedule_year="tac"
        )
        return [statuses(chain, check) for check in ("procedure_changed", "settings_changed", "tac_in_force_differs")]

    assert found() == [["accepted"]] * 3
    replace_in(tmp_path / "restored" / "procedure" / "procedure.yml", "0.08", "0.07")
    replace_in(restored.input_folder / "catch_history.csv", "140800", "140000")
    assert found() == [["failed"], ["accepted"], ["failed"]]


def test_a_new_input_column_changes_the_fingerprint_only_of_a_year_that_fills_it(worked, project):
    (entry,) = recipe("An input column")
    before = "          - name: landing_id\n"
    replace_in(
        project / "models" / "staging" / "_sources.yml",
        before,
        "".join(f"          {line}\n" for line in entry.splitlines()) + before,
    )
    folder = copy_of(case("worked/input"), project / "in")
    drags = pd.read_csv(folder / "drags.csv", dtype=str)
    drags.assign(sea_state=pd.Series("3", drags.index).where(drags.drag_date >= "2011")).to_csv(
        folder / "drags.csv", index=False
    )
    changes = Chain(folder, past=worked.output, project=project).table("changes_since_last_run")
    assert changes[["table_name", "year", "change"]].to_numpy().tolist() == [["drags", 2011, "changed"]]


@pytest.mark.parametrize("option", [("--procedure", "nonsense"), ("--set", "nonsense=1")])
def test_a_wrong_procedure_or_setting_is_refused_before_dbt_starts(tmp_path, option):
    refused = command("build", *option, "--output", tmp_path / "out")
    assert (refused.exit_code, "nonsense" in refused.stderr, "dbt" in refused.stderr) == (1, True, False)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.long
def test_a_new_side_branch_needs_no_change_to_the_refresh(project, tmp_path, first_year):
    shutil.copytree(ROOT / "src", project / "src", ignore=shutil.ignore_patterns("__pycache__"))
    module, folder_entry, selector = recipe("A side branch")
    (project / "src" / "hake_omp" / "extras" / "landed.py").write_text(module)
    registry = project / "src" / "hake_omp" / "extras" / "__init__.py"
    replace_in(registry, "SIDE_BRANCHES = ", "from hake_omp.extras.landed import Landed\nSIDE_BRANCHES = ")
    replace_in(registry, "Trials())", "Trials(), Landed())")
    replace_in(
        project / "extras" / "dbt_project.yml",
        "    review:\n",
        "".join(f"    {line}\n" for line in folder_entry.splitlines()) + "    review:\n",
    )
    append_to(project / "extras" / "selectors.yml", "".join(f"  {line}\n" for line in selector.splitlines()))
    (models := project / "extras" / "models" / "landed").mkdir()
    (models / "all_landed.sql").write_text(
        "select sum(paradoxus_t + capensis_t) as catch_t from {{ ref('stg_catch_history') }}"
    )
    (models / "_models.yml").write_text(
        "models: [{name: all_landed, config: {meta: {shared: whole}}, columns: [{name: catch_t, data_type: double}]}]"
    )
    output = copy_of_output(first_year.output, tmp_path / "out")
    done = run_from(project, "landed", "--input", case("years/tac_2010"), "--output", output)
    build = Build(output, done.returncode, done.stdout + done.stderr).succeeded()
    assert build.query("from all_landed", "landed").catch_t.item() == 40_647 + 95_738
    assert (len(kept_runs(Output(output))), (output / "landed.html").is_file()) == (1, True)
