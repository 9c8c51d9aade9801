"""What an auditor needs on each page: the rules, this run's figures, the tests, and the code that ran."""

import re
from typing import Any

from hake_omp.runs.lineage.markdown import render
from hake_omp.runs.lineage.rules import read_rules
from hake_omp.runs.lineage.this_run import ThisRun
from hake_omp.runs.results.published import SIMULATED

Node = dict[str, Any]
_OVERVIEW = "doc.hake_omp.__overview__"
_LAST_SECTION = "## Other questions"
# A test that calls this checks the rules in its tables' meta. A page gives those rules in its place.
_GATHERS = "macro.hake_omp.broken_rules"


def chain_of(manifest: dict[str, Any]) -> list[str]:
    """The ids of the steps in the landing page's diagram, which is its block quote."""
    return re.findall(r"^>.*\(#!/\w+/([\w.]+)\)", manifest["docs"][_OVERVIEW]["block_contents"], re.MULTILINE)


def describe(manifest: dict[str, Any], run: ThisRun | None) -> None:
    """Add to the landing page, and to the description of every page."""
    nodes = manifest["macros"] | manifest["sources"] | manifest["unit_tests"] | manifest["nodes"]
    tests = [node for node in nodes.values() if node["resource_type"] in ("test", "unit_test")]
    tests = [dict(test) for test in tests if _GATHERS not in test["depends_on"]["macros"]]
    named = {node["name"]: node for node in nodes.values()}
    context = read_rules() | {"run": run, "named": named, "simulated": SIMULATED}
    chain = chain_of(manifest)

    for node in nodes.values():
        rules = [
            rule for rule in context["rules"] if named.get(node["name"]) is node and node["name"] in rule["models"]
        ]
        is_calculation = node.get("group") == "calculation" and node["resource_type"] in ("model", "seed")
        guards = _guards(node, rules, tests) if rules or is_calculation else []
        python = run.python_of(node["name"]) if run and is_calculation and node.get("language") == "python" else {}
        own = {"own_rules": rules, "guards": guards, "python": python, "is_step": node["unique_id"] in chain}
        node["description"] = render("node.md", node=node, **own, **context)
        if python:
            lost = "# This file has changed since the run, and the archive does not have the run's own.\n"
            node["raw_code"] = "\n\n".join(f"# ===== {name} =====\n\n{text or lost}" for name, text in python.items())
            node["compiled_code"] = "# Python is not compiled. The tab Source has the code."

    overview = manifest["docs"][_OVERVIEW]
    start, last, end = overview["block_contents"].partition(_LAST_SECTION)
    overview["block_contents"] = f"{start}{render('landing.md', **context)}\n\n{last}{end}"


def _guards(node: Node, rules: list[dict[str, Any]], tests: list[Node]) -> list[Node]:
    """The tests that read the node, and those that its rules name."""
    names = {name for rule in rules for name in rule["tests"]}
    return [test for test in tests if node["unique_id"] in test["depends_on"]["nodes"] or test["name"] in names]
