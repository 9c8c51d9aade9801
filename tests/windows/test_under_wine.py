"""`make windows`: every command, in Windows Python under Wine, from a CR LF clone of the last commit.

Every path has spaces and accents. The tests share one folder, and run in order.
"""

import json
import os
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from support import ROOT, Build, case, copy_of, environment, hake_omp

WINE = Path(os.environ.get("HAKE_OMP_WINE", ".venv/wine")).resolve()
HOLD = "import sys; file = open(sys.argv[1], 'rb'); print('held', flush=True); sys.stdin.read()"


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


class Office:
    def __init__(self, folder):
        self.folder, self.clone, self.output = folder, folder / "hake omp é", folder / "résultats 2027"
        subprocess.run(["git", "clone", "--quiet", "-c", "core.autocrlf=true", ROOT, self.clone], check=True)
        for name in ("worked/input", "years/tac_2010", "years/tac_2011", "standardise/fishing_year"):
            copy_of(case(name), folder / f"données {Path(name).name}")

    def start(self, *arguments, **names):
        """Under Wine, Python starts only if its output is a pipe."""
        arguments = [windows_path(one) if isinstance(one, Path) else str(one) for one in arguments]
        names = environment(**{"PYTHONPATH": windows_path(self.clone / "src"), **names})
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen([WINE / "wine", *arguments], cwd=self.folder, env=names, **pipes)

    def python(self, *arguments, **names):
        process = self.start(WINE / "win" / "python.exe", *arguments, **names)
        self.printed, errors = process.communicate()
        return Build(self.output, process.returncode, (self.printed + errors).decode("cp1252", errors="replace"))

    def run(self, *arguments):
        return self.python("-m", "hake_omp", *arguments)

    def on_output(self, *arguments):
        return self.run(*arguments, "--output", self.output)

    @contextmanager
    def holding(self, path):
        with self.start(WINE / "win" / "python.exe", "-c", HOLD, path) as holder:
            assert holder.stdout.readline().strip() == b"held"
            yield holder
            holder.stdin.close()


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("windows") / "Bureau de pêche").mkdir()
    return Office(folder)


def test_make_installs_and_builds_from_a_cr_lf_clone(office):
    """The new environment finds the pinned packages already installed, because pip under Wine has no network."""
    assert b"\r\n" in (office.clone / "python_models" / "calculation" / "cpue_fit.py").read_bytes()
    names = {"PYTHON": windows_path(WINE / "win" / "python.exe"), "PIP_NO_INDEX": 1}
    names["PYTHONPATH"] = windows_path(WINE / "win" / "Lib" / "site-packages")
    (office.folder / "go.bat").write_text('@cd hake*\r\n@call make.bat --input "%INPUT%" --output "%OUTPUT%"\r\n')
    names |= {"INPUT": windows_path(office.folder / "données tac_2010"), "OUTPUT": windows_path(office.output)}
    process = office.start("cmd", "/c", "go.bat", **names)
    printed = b"".join(process.communicate()).decode("cp1252", errors="replace")
    assert Build(office.output, process.returncode, printed).succeeded().row("tac_recommendation").tac_t == 140_800


def test_a_reference_is_kept_as_typed(office):
    office.on_output("adopt", 1, "--by", "Thandeka Ṱ", "--reference", "SWG $$ 2010%% *").succeeded()
    adoption = json.loads(next(office.output.glob("adoptions/*/adoption.json")).read_bytes())
    assert (adoption["adopted_by"], adoption["reference"]) == ("Thandeka Ṱ", "SWG $$ 2010%% *")


def test_csv_is_utf_8(office):
    for arguments in (["runs", "--csv"], ["query", "select 'Thandeka Ṱ'", "--csv"]):
        office.on_output(*arguments).succeeded()
        assert "Thandeka Ṱ" in office.printed.decode()


def test_an_open_workbook_is_named_and_nothing_is_replaced(office):
    with office.holding(office.output / "calculation.xlsx"):
        build = office.on_output("build", "--input", "données tac_2011").failed("calculation.xlsx is open")
        assert build.row("tac_recommendation").tac_t == 140_800
        assert "OLD" not in office.on_output("explain").succeeded().log
        office.on_output("verify").succeeded()


def test_a_scanner_that_holds_a_new_file_is_waited_for(office):
    build = office.start(
        WINE / "win" / "python.exe", "-m", "hake_omp", "build", "--input", "données tac_2011", "--output", office.output
    )
    scan = (
        "import os, sys, time\n"
        "while not os.path.exists(sys.argv[1]): time.sleep(0.01)\n"
        "file = open(sys.argv[1], 'rb')\n"
        "while not os.path.exists(sys.argv[2]): time.sleep(0.01)\n"
        "time.sleep(2); print('held')"
    )
    staging = office.output / ".work" / "staging"
    with office.start(
        WINE / "win" / "python.exe", "-c", scan, staging / "tables.xlsx", staging / "STATUS.txt"
    ) as scanner:
        printed = b"".join(build.communicate()).decode("cp1252", errors="replace")
        time.sleep(1)
        scanner.kill()
        assert scanner.stdout.read().strip() == b"held"
    assert Build(office.output, build.returncode, printed).succeeded().row("tac_recommendation").tac_t == 154_880


def test_the_commands_on_the_history(office):
    assert "+14 080 t" in office.on_output("compare", 2010, 2).succeeded().log
    assert "140800.0" in office.on_output("explain", "--run", 2010, "--procedure", "omp_2010").succeeded().log.replace(
        "140800 ", "140800.0"
    )
    next(office.output.glob("history/0001*/calculation.xlsx")).write_text("saved")
    office.on_output("verify").failed("calculation.xlsx was altered")
    office.on_output("repair", "--reason", "Saved by mistake").succeeded()
    office.on_output("verify").succeeded()


def test_a_run_on_logbooks_reruns_as_same_on_the_other_system_with_the_same_hashes(office):
    by_windows, by_linux = office.folder / "par Windows", office.folder / "par Linux"
    office.run("build", "--input", "données input", "--output", by_windows).succeeded()
    question = ("what-if", "--exclude", "vessel_code=30", "--csv", "--output", by_windows)
    assert (
        office.run(*question).succeeded().log.split(",")[-1].strip()
        == hake_omp(*question).stdout.split(",")[-1].strip()
    )
    on_linux = hake_omp("rerun", 1, "--output", by_windows, "--to", by_linux)
    assert (on_linux.returncode, "136 069 t" in on_linux.stdout) == (0, True), on_linux.stdout + on_linux.stderr
    assert "136 069 t" in office.run("rerun", 1, "--output", by_linux, "--to", "de nouveau").succeeded().log
    windows, linux = (
        json.loads(next(one.glob("history/*/manifest.json")).read_bytes()) for one in (by_windows, by_linux)
    )
    assert [windows[name] == linux[name] for name in ("seeds_sha256", "code_sha256")] == [True, True]


def test_the_other_commands(office):
    office.run("init", "série publiée", "--published").succeeded()
    office.on_output("check", "--input", "série publiée", "--procedure", "omp_2006").succeeded()
    office.run("demo", "démo", "--size", 0.02).succeeded()
    shots = office.folder / "données fishing_year"
    office.run("standardise", shots / "shots.csv", "--model", shots / "model.yml", "--output", "indice é").succeeded()
    (office.folder / "règle.yml").write_text("formula: {tac_t: '1.1 * value(catch, Y - 1)'}")
    (office.folder / "état.csv").write_text("year,catch\n2026,1000\n")
    assert "1 100 t" in office.run("advise", "état.csv", "--procedure", "règle.yml", "--year", 2027).succeeded().log
    office.on_output("paper", "--to", "papier é.docx").succeeded()
    office.on_output("docs").succeeded()
    assert (office.output / "lineage.html").is_file()


@pytest.mark.parametrize(
    ("branch", "setting"), [("studies", "demo_size=0.05"), ("trials", "trial_runs=40"), ("spatial", "demo_size=0.02")]
)
def test_the_side_branches(office, branch, setting):
    office.on_output(branch, "--set", setting).succeeded()
    assert (office.output / f"{branch}.html").is_file()
