"""Builds that several test files share. Each is made once per run, by whichever worker asks first."""

import json
import os
import shutil
from contextlib import suppress

import pytest
from browser import chromium
from filelock import FileLock
from hypothesis import settings
from meeting_cases import EXCLUSIONS
from memory_build import build_quietly, memory_build
from support import ROOT, Build, case, command, copy_of, copy_of_output, dbt_build, edit

from hake_omp.calculation.inputs.templates import write_published, write_templates
from hake_omp.extras.demo.cases import Simulation
from hake_omp.extras.demo.input_folder import write_demo
from hake_omp.extras.demo.stock import write_stock_demo
from hake_omp.lib.garbage import collect_garbage_less_often
from verification.fisheries import write_logbook_case
from verification.stocks import write_base_only

settings.register_profile("seeded", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("seeded")

SMALL = 0.1
WAYS_TO_BUILD = ("Chain", "dbt_build", "dbt_command", "hake_omp", "memory_build", "start_dbt")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A test builds if it uses a shared build, or if its file imports a way to make one."""
    for item in items:
        if "build_once" in item.fixturenames or any(hasattr(item.module, name) for name in WAYS_TO_BUILD):
            item.add_marker(pytest.mark.builds)


def pytest_collection_finish():
    collect_garbage_less_often()


@pytest.fixture(scope="session")
def shared_folder(tmp_path_factory, worker_id):
    base = tmp_path_factory.getbasetemp()
    return base if worker_id == "master" else base.parent


@pytest.fixture(scope="session", autouse=True)
def parses(shared_folder):
    (shared_folder / "parses").mkdir(exist_ok=True)
    os.environ["TEST_PARSES"] = os.environ["XDG_CACHE_HOME"] = str(shared_folder / "parses")


@pytest.fixture(autouse=True)
def reruns_in_memory(monkeypatch):
    """test_changing_project.py also runs `hake-omp rerun` as a program, with dbt."""
    monkeypatch.setattr("hake_omp.cli.history_commands.build_quietly", build_quietly)


@pytest.fixture(scope="session")
def build_once(shared_folder):
    def build(name, folder, *arguments, by=memory_build, **options):
        record, output = shared_folder / f"{name}.json", shared_folder / name
        with FileLock(shared_folder / f"{name}.lock"):
            if not record.exists():
                made = by(folder, output, *arguments, **options)
                record.write_text(json.dumps([made.code, made.log]))
        return Build(output, *json.loads(record.read_text())).succeeded()

    return build


@pytest.fixture(scope="session")
def demo(build_once):
    """The demonstration at a tenth of its size."""
    return build_once("demo", None, by=dbt_build, plain=True, demo_size=SMALL)


@pytest.fixture(scope="session")
def manifest(demo):
    return json.loads((demo.output.parent / "demo-dbt" / "manifest.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def demo_input(tmp_path_factory):
    """The same simulated fishery, as an input folder."""
    folder = tmp_path_factory.mktemp("demo_input")
    write_demo(folder, ROOT, SMALL)
    return folder


@pytest.fixture(scope="session")
def worked(build_once):
    """The worked case under OMP-2010, with the defaults."""
    return build_once("worked", case("worked/input"))


@pytest.fixture(scope="session")
def with_exclusions(build_once, worked, shared_folder, tmp_path_factory):
    """The worked case as run 1, and as run 2 with EXCLUSIONS."""
    with FileLock(shared_folder / "before_exclusions.lock"):
        if not (shared_folder / "with_exclusions").exists():
            copy_of_output(worked.output, shared_folder / "with_exclusions")
    folder = copy_of(case("worked/input"), tmp_path_factory.mktemp("exclusions") / "in")
    (folder / "exclusions.csv").write_text(EXCLUSIONS)
    return build_once("with_exclusions", folder, label="As agreed on 12 October")


@pytest.fixture(scope="session")
def published_input(tmp_path_factory):
    """The real published series that gave the 2007 TAC, as `hake-omp init --published` writes them."""
    folder = tmp_path_factory.mktemp("published_input")
    write_templates(folder, ROOT)
    write_published(folder, ROOT)
    return folder


@pytest.fixture(scope="session")
def published_case(build_once, published_input):
    return build_once("published", published_input, by=dbt_build, procedure="omp_2006")


@pytest.fixture(scope="session")
def first_year(build_once):
    """The simulated indices of `years/tac_2010`, which give 140 800 t."""
    return build_once("first_year", case("years/tac_2010"))


@pytest.fixture(scope="session")
def two_years(build_once, first_year, shared_folder, tmp_path_factory):
    """The same folder after that run was adopted, and `years/tac_2011` was built. Its input folder is deleted."""
    with FileLock(shared_folder / "before_two_years.lock"):
        if not (shared_folder / "two_years").exists():
            output = copy_of_output(first_year.output, shared_folder / "two_years")
            assert command("adopt", 1, "--by", "DSWG", "--reference", "Minute 4", "--output", output).exit_code == 0
    folder = copy_of(case("years/tac_2011"), tmp_path_factory.mktemp("second_year") / "in")
    build = build_once("two_years", folder)
    shutil.rmtree(folder)
    return build


@pytest.fixture
def kept(two_years, tmp_path):
    """A copy of that folder, under another path."""
    return copy_of_output(two_years.output, tmp_path / "moved")


@pytest.fixture(scope="session")
def survey_alone(build_once, tmp_path_factory):
    """Cod, in a survey that has no haul in one of its two strata."""
    folder = tmp_path_factory.mktemp("cod")
    (folder / "hauls.csv").write_text(
        "year,haul_id,coast,stratum,swept_area_nm2,cod_kg\n2020,1,bay,a,0.01,1\n2020,2,bay,a,0.01,3\n"
    )
    (folder / "strata.csv").write_text("coast,stratum,area_nm2\nbay,a,1000\nbay,b,1000\n")
    return build_once("survey_alone", folder)


@pytest.fixture(scope="session")
def studies(build_once):
    return build_once("studies", None, "--selector", "studies", by=dbt_build, demo_size=SMALL)


@pytest.fixture(scope="session")
def spatial(build_once, tmp_path_factory):
    """Six simulated years, in the last two of which the fleet has left the north. One survey misses its deep strata."""
    folder = tmp_path_factory.mktemp("spatial_input")
    write_demo(folder, ROOT, 0.05, Simulation(first_year=2004, abandoned_from=2008))
    edit(
        folder,
        "survey_hauls",
        lambda d: d.assign(valid=d.valid & ((d.survey_id != "SIM-west-2008") | (d.depth_m < 300))),
    )
    return build_once("spatial", folder, "--selector", "spatial", by=dbt_build)


@pytest.fixture(scope="session")
def stock_input(tmp_path_factory):
    """The simulated stock, with one operating model near the truth, and a candidate to tune."""
    folder = tmp_path_factory.mktemp("stock_input")
    write_stock_demo(folder, ROOT)
    (folder / "tuning_targets.csv").write_text(
        "candidate,parameter,parameter_species,lower,upper,statistic,species,target\n"
        "omp_2010,a_t,paradoxus,60000,200000,chance_below_limit,paradoxus,0.7\n"
    )
    return write_base_only(folder, {"paradoxus": 0.25, "capensis": 0.6})


@pytest.fixture(scope="session")
def trials(build_once, stock_input):
    return build_once("trials", stock_input, "--selector", "trials", by=dbt_build, trial_runs=300, bounds_coverage=0.9)


@pytest.fixture(scope="session")
def small_input(tmp_path_factory):
    """Eight simulated years, for the TAC of 2015."""
    return write_logbook_case(tmp_path_factory.mktemp("small_input"))


@pytest.fixture
def worked_input(tmp_path):
    """A copy of the worked case's inputs."""
    return copy_of(case("worked/input"), tmp_path / "worked")


@pytest.fixture(scope="session", autouse=True)
def head_start(request, worker_id, parses):
    """The second worker starts on the longest build, so that it does not wait for the first's demonstration."""
    if worker_id == "gw1" and any("studies" in item.fixturenames for item in request.session.items):
        with suppress(AssertionError):
            request.getfixturevalue("studies")


@pytest.fixture(scope="module")
def browser():
    yield from chromium()
