"""What makes a build quicker changes nothing that it makes."""

import json
import operator
import os
import subprocess
import sys
from importlib.metadata import version

import networkx as nx
import pytest
from filelock import FileLock
from support import ROOT, dbt_build, environment
from warm_dbt import run_dbt

from hake_omp import second_process
from hake_omp.dbt_tuning import COMPARED
from hake_omp.dbt_tuning.contexts import OnDemand
from hake_omp.dbt_tuning.order import scores

# They hold a time, or a folder.
UNSTABLE = {"created_at", "compiled_path", "build_path"}


def stable(node):
    return {key: value for key, value in node.items() if key not in UNSTABLE}


def test_the_tuned_versions_are_the_pinned_ones():
    assert {name: version(name) for name in COMPARED} == COMPARED


def test_plain_dbt_parses_and_compiles_the_same(demo, tmp_path):
    tuned = json.loads((demo.output.parent / "demo-dbt" / "manifest.json").read_text(encoding="utf-8"))
    names = environment(HAKE_OMP_PLAIN_DBT=1, HAKE_OMP_OUTPUT=tmp_path, DBT_TARGET_PATH=tmp_path, DBT_LOG_PATH=tmp_path)
    code, log = run_dbt(["compile", "--no-populate-cache"], ROOT, names)
    assert code == 0, log
    plain = json.loads((tmp_path / "manifest.json").read_text(encoding="utf-8"))

    for kind in ("sources", "macros", "docs", "exposures", "unit_tests"):
        assert {k: stable(v) for k, v in tuned[kind].items()} == {k: stable(v) for k, v in plain[kind].items()}
    assert tuned["nodes"].keys() == plain["nodes"].keys()
    for name, node in plain["nodes"].items():
        other = tuned["nodes"][name]
        # Running a node adds its materialization's macros to those that it depends on.
        assert set(node["depends_on"].pop("macros")) <= set(other["depends_on"].pop("macros")), name
        # A build compiles no analysis, and its hooks hold that run's own details.
        if node["resource_type"] not in ("analysis", "operation"):
            assert stable(other) == stable(node), name
    assert sum("compiled_code" in node for node in plain["nodes"].values()) > 200


def test_the_head_of_the_longest_chain_comes_first():
    graph = nx.DiGraph([("a", "b"), ("b", "c"), ("a", "c"), ("d", "c")])
    graph.add_node("alone")
    assert scores(graph) == {"a": -2, "b": -1, "d": -1, "c": 0, "alone": 0}


def test_no_node_starts_before_its_parents_end(demo):
    target = demo.output.parent / "demo-dbt"
    results, manifest = (json.loads((target / f"{name}.json").read_bytes()) for name in ("run_results", "manifest"))
    timings = {result["unique_id"]: result["timing"] for result in results["results"] if result["timing"]}
    pairs = [(parent, node) for node in timings for parent in manifest["parent_map"][node] if parent in timings]
    assert len(pairs) > 300
    for parent, node in pairs:
        assert timings[parent][-1]["completed_at"] <= timings[node][0]["started_at"], (parent, node)


@pytest.mark.parametrize(
    ("change", "names", "is_tuned"),
    [("", {}, True), ("", {"HAKE_OMP_PLAIN_DBT": 1}, False), ("t.COMPARED['dbt-core'] = '0'", {}, False)],
    ids=["as pinned", "turned off", "another version"],
)
def test_when_dbt_is_left_alone(change, names, is_tuned):
    script = f"import sys, hake_omp.dbt_tuning as t\n{change}\nprint(t.tune(), 'dbt' in sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment(**names), text=True)
    assert printed.split() == [str(is_tuned)] * 2


def test_a_debug_log_still_has_every_statement(published_input, tmp_path):
    dbt_build(published_input, tmp_path / "out", "--select", "seasons", "--log-level-file", "debug").succeeded()
    assert "create or replace table" in (tmp_path / "out-dbt" / "dbt.log").read_text(encoding="utf-8")


def test_a_dictionary_on_demand_makes_each_value_once_and_copies_whole():
    made = []
    found = OnDemand({"a": 1, "b": 2}, lambda value: made.append(value) or -value)
    found["c"] = 3
    assert ("a" in found, "z" in found, len(found), made) == (True, False, 3, [])
    assert (found["a"], found.get("a"), found.get("z"), made) == (-1, -1, None, [1])
    assert dict(found) == {**found} == dict(found.items()) == {"a": -1, "b": -2, "c": 3}


@pytest.fixture
def started():
    second_process.start([])
    yield second_process.call(os.getpid)
    second_process.stop()


def test_the_second_process_does_the_work_and_what_it_prints_is_no_answer(started):
    assert started != os.getpid()
    assert second_process.call(print, "noise") is None
    assert second_process.call(os.getpid) == started


def test_a_failure_in_the_second_process_is_raised_here(started):
    with pytest.raises(ZeroDivisionError):
        second_process.call(operator.truediv, 1, 0)
    assert second_process.call(operator.truediv, 1, 4) == 0.25


def test_the_work_is_done_here_if_the_second_process_dies(started):
    os.kill(started, 9)
    assert second_process.call(os.getpid) == os.getpid()


def test_the_second_process_ends_with_a_killed_build(tmp_path):
    script = """
import os, sys
from hake_omp import second_process
second_process.start([])
hold = f"import filelock, sys; sys.held = filelock.FileLock({sys.argv[1]!r}); sys.held.acquire()"
second_process.call(exec, hold, {})
assert second_process.is_running()
os._exit(9)
"""
    assert subprocess.run([sys.executable, "-c", script, tmp_path / "lock"], check=False).returncode == 9
    assert FileLock(tmp_path / "lock").acquire(timeout=30)
