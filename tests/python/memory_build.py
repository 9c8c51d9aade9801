"""A whole build with no dbt: the product's own loading and publishing, around the in-memory runner.

It runs every data test that dbt would. test_calculation.py holds it to a real build.
"""

import json
import re
from functools import cache

import duckdb
import jinja2
from support import ROOT, Build

from hake_omp.calculation.findings import finding_lines
from hake_omp.calculation.gate import find_stops, gate_tests, stop_lines
from hake_omp.extras import SIDE_BRANCHES
from hake_omp.extras.demo.input_folder import write_demo
from hake_omp.lib.dbt_files.models import Models
from hake_omp.lib.dbt_files.project import gains_is_demo, node_config, node_files, node_properties, project_glob
from hake_omp.lib.dbt_files.rendering import render_sql
from hake_omp.lib.errors import UserError
from hake_omp.runs.build.finish import note_failure, publish_results
from hake_omp.runs.build.run import Results, Run, Table
from hake_omp.runs.build.start import start


def memory_build(folder, output, project=ROOT, branch=None, **variables):
    """The annual refresh, or the side branch of this name."""
    side_branch = SIDE_BRANCHES.get(branch)
    run = Run(output, project, folder, side_branch.simulate if branch else write_demo, side_branch)
    try:
        with run.output.locked(), duckdb.connect(config={"threads": 1}) as con:
            started = start(con, run, variables)
            models = Models(con, project)
            if causes := _stops(models, branch):
                return Build(output, 1, note_failure(run.output, causes))
            _build_and_test(models, _selected(project, branch))
            tables = [_table(name, project) for name in sorted(models.built) if _is_published(name, project)]
            return Build(output, 0, publish_results(Results(con, ["main"], models.built, tables), started))
    except UserError as error:
        return Build(output, 2, str(error))


def build_quietly(folder, output, variables, project):
    """Stands in for the dbt build of `hake-omp rerun`."""
    done = memory_build(folder.resolve(), output.resolve(), project, **variables)
    return done.log if done.code else None


def _stops(models, branch):
    if branch:
        return []
    stops = find_stops(models)
    return stops and [*finding_lines(models.con, "input_findings", ("warning",)), *stop_lines(stops)]


def _selected(project, branch):
    """The models, seeds and singular tests of the selector."""
    paths = {name: path.relative_to(project) for name, path in node_files(project).items()}
    if not branch:
        return [name for name, path in paths.items() if path.parts[0] != "extras"]
    own = [name for name, path in paths.items() if path.parts[0] == "extras" and branch in path.parts]
    gate = [name for name in gate_tests(project) if name != "tac_can_be_computed"]
    rules = ["calculation_seeds_keep_their_rules", "index_tables_keep_their_rules"]
    beside = [*gate, *rules, "vessel_days"] if SIDE_BRANCHES[branch].has_findings else []
    return [*own, *beside, "run_info", "input_files", "rejected_rows"]


def _build_and_test(models, names):
    for name in names:
        models.build(name)
    for name in sorted(models.built):
        is_test = "tests" in node_files(models.project)[name].relative_to(models.project).parts
        for query in [f"from {name}"] if is_test else _declared_tests(name, models.project):
            assert models.con.sql(query).limit(5).fetchall() == [], query


@cache
def _declared_tests(name, project):
    """The generic tests and the keys that a model or seed declares, each as a query of its failures."""
    properties, queries = node_properties(name, project), []
    for test in properties.get("data_tests", []):
        ((kind, details),) = test.items()
        macro = re.sub(r"{% (end)?test", r"{% \1macro", (project / "tests" / "generic" / f"{kind}.sql").read_text())
        arguments = "".join(f", {key}={json.dumps(value)}" for key, value in details["arguments"].items())
        call = f"{{{{ {kind}('{name}'{arguments}) }}}}".replace("=null", "=none")
        queries.append(render_sql(macro + call, project=project).sql)
    for key in (", ".join(one["columns"]) for one in properties.get("constraints", []) if "columns" in one):
        queries.append(f"select {key} from {name} group by all having count(*) > 1")
        queries.append(
            f"from (select {key} from {name}) except from (select {key} from {name}) where columns(*) is not null"
        )
    return queries


def _is_seed(name, project):
    return node_files(project)[name].suffix == ".csv"


def _is_published(name, project):
    return _is_seed(name, project) or node_config(name, project).get("contract", {}).get("enforced")


@cache
def _table(name, project):
    blocks = _doc_blocks(project)

    def described(entry):
        return jinja2.Template(entry.get("description", ""), keep_trailing_newline=True).render(doc=blocks.get)

    properties = node_properties(name, project)
    is_exported = properties.get("config", {}).get("meta", {}).get("exported", True)
    comments = {column["name"]: described(column) for column in properties.get("columns", [])}
    if not _is_seed(name, project) and gains_is_demo(name, project):
        comments["is_demo"] = blocks["is_demo"]
    return Table(name, name, _is_seed(name, project), is_exported, described(properties), comments)


@cache
def _doc_blocks(project):
    text = "".join(path.read_text(encoding="utf-8") for path in project_glob(project, "models/**/*.md"))
    return {name: body.strip() for name, body in re.findall(r"{% docs (\w+) %}(.*?){% enddocs %}", text, re.DOTALL)}
