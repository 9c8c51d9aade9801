"""`make benchmark`: the refresh against an earlier release, the GLM against its peers, and the other commands.

It prints Markdown. All the data are SIMULATED, but for the published indices.
"""

import os
import platform
import subprocess
import sys
import tarfile
import tempfile
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median

import click
import duckdb
import numpy as np
import pandas as pd
from builds import BIN, Build, build, check_out, timed
from fields import field_timings
from fits import PEERS, ours, ours_with_random_vessels, r_lmer

from hake_omp.lib.dbt_files.project import project_dir

AGREEMENT = 1e-4
REPEATS = 3
BASELINE = "47cc0cb"
_CALCULATE_TAC = """
import sys, pandas, hake_omp
tables = [pandas.read_csv(f"{sys.argv[1]}/{name}.csv") for name in ("cpue_indices", "survey_indices", "catch_history")]
hake_omp.calculate_tac(*tables, procedure="omp_2006")
"""
_COD = """
import sys, time, hake_omp
def fit(**mesh):
    start, spatial = time.perf_counter(), {"x": "X", "y": "Y", "grid": "grid.csv", **mesh}
    hake_omp.standardise("tows.csv", {"cpue": "density", "year": "year", "family": "tweedie", "spatial": spatial})
    return time.perf_counter() - start
fit(mesh="mesh")
print(fit(cutoff_km=10) if sys.argv[1] == "ours" else fit(mesh="mesh"))
"""


def note(text: str) -> None:
    """Progress, kept apart from the results."""
    print(text, file=sys.stderr, flush=True)


def table(header: list[str], rows: list[list[str]]) -> None:
    """Print a Markdown table."""
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |")
    print(flush=True)


def write(folder: Path, command: str, *flags: str) -> Path:
    """Write an input folder, untimed."""
    subprocess.run([BIN / "hake-omp", command, folder, *flags], check=True, capture_output=True)
    return folder


def median_of(builds: list[Build]) -> Build:
    """Of builds that are sorted by their time."""
    return builds[len(builds) // 2]


def spread(builds: list[Build]) -> str:
    """The median of sorted builds' seconds, and their range."""
    extremes = f" ({builds[0].seconds:.1f}–{builds[-1].seconds:.1f})" if len(builds) > 1 else ""
    return f"{median_of(builds).seconds:.1f}{extremes}"


def in_turn(jobs: Mapping[str, Callable[[], Build]], repeats: int) -> dict[str, list[Build]]:
    """Each job's builds, from fastest to slowest. They take turns, so that a slow hour slows them all."""
    builds: dict[str, list[Build]] = {name: [] for name in jobs}
    for _ in range(repeats):
        for name, job in jobs.items():
            builds[name].append(job())
            note(f"{name}: {builds[name][-1].seconds:.1f} s")
    return {name: sorted(own, key=lambda built: built.seconds) for name, own in builds.items()}


def compare_builds(scratch: Path, large: float, spill_at: str) -> Build:
    """Print the builds' times and memory, and return the median one at the real size."""
    folder = scratch / "input_1"
    published = write(scratch / "published", "init", "--published")
    once = {"Indices alone": partial(build, published, scratch / "output_0", "--vars", "procedure: omp_2006")}
    if large:
        larger = partial(build, write(scratch / "input_large", "demo", "--size", str(large)), scratch / "output_large")
        once[f"{large:g} times the real size"] = larger
        if spill_at:
            limited = partial(larger, "--vars", f"memory_limit: {spill_at}", "--threads", "1")
            once[f"The same, in {spill_at} and one thread"] = limited
    own = in_turn({"Real size": partial(build, folder, scratch / "output_1")}, REPEATS) | in_turn(once, 1)
    medians = [median_of(builds) for builds in own.values()]
    whole = medians[0]
    table(
        ["`dbt build`", *own],
        [
            ["**Seconds in all**", *map(spread, own.values())],
            ["Times the real size's", *(f"{one.seconds / whole.seconds:.2f}" for one in medians)],
            ["**Peak memory, GB**", *(f"{max(one.peak_gb for one in builds):.2f}" for builds in own.values())],
            *([stage, *(f"{one.stages[stage]:.1f}" for one in medians)] for stage, _ in whole.stages.most_common()),
        ],
    )
    print(f"{_stored_again(folder, scratch / 'output_1')} input files are stored again by a second build.\n")
    return whole


def compare_commands(scratch: Path, baseline: Path) -> None:
    """Print the times of `hake-omp build` beside the earlier release's. Each round starts with no saved parse."""
    logbooks = ["--input", scratch / "input_1"]
    indices = ["--input", write(scratch / "indices", "init", "--published"), "--procedure", "omp_2006"]
    builds = {
        "A first build": ("logbooks", logbooks),
        "A second build, with one setting changed": ("logbooks", [*logbooks, "--set", "quantile_source=computed"]),
        "Indices alone, into a new folder": ("indices", indices),
        "A second build from indices alone": ("indices", indices),
    }
    projects = {"now": project_dir(), "earlier": baseline}
    measured: dict[tuple[str, str], list[tuple[float, float]]] = defaultdict(list)
    for turn, (name, (folder, options)), (release, project) in product(
        range(REPEATS), builds.items(), projects.items()
    ):
        home = scratch / f"commands_{turn}_{release}"
        command = [BIN / "hake-omp", "build", *options, "--output", home / folder]
        names = {"PYTHONPATH": project / "src", "XDG_CACHE_HOME": home / "cache"}
        measured[name, release].append(timed(command, scratch / "log", None, **names))
        note("{}, {}: {:.1f} s, {:.2f} GB".format(name, release, *measured[name, release][-1]))
    seconds = {key: median(took for took, _ in rounds) for key, rounds in measured.items()}
    rows = []
    for name in builds:
        own, earlier, peak_gb = (
            seconds[name, "now"],
            seconds[name, "earlier"],
            max(gb for _, gb in measured[name, "now"]),
        )
        rows.append([name, f"{own:.1f}", f"{earlier:.1f}", f"{own / earlier:.2f}", f"{peak_gb:.2f}"])
    table(["`hake-omp`", "Seconds", f"At {BASELINE}", "Ratio", "Peak memory, GB"], rows)
    time_what_ifs(scratch / "commands_0_now" / "logbooks", seconds["A first build", "earlier"])


def compare_gates(scratch: Path, baseline: Path) -> None:
    """Print the times of `check` and `calculate_tac`, each as a whole program, beside the earlier release's work."""
    with tarfile.open(project_dir() / "tests" / "python" / "cases" / "worked.tar.xz") as archive:
        archive.extractall(scratch / "worked", filter="data")
    published = write(scratch / "published_series", "init", "--published")
    check = [BIN / "hake-omp", "check", "--input", scratch / "worked" / "input", "--output", scratch / "checked"]
    on_frames = [sys.executable, "-W", "ignore", "-c", _CALCULATE_TAC, published]
    built = [BIN / "hake-omp", "build", "--input", published, "--procedure", "omp_2006", "--output", scratch / "built"]
    earlier = {"PYTHONPATH": baseline / "src", "XDG_CACHE_HOME": scratch / "baseline_cache"}
    rows = []
    for name, own, other in (("`check` of the worked case", check, check), ("`calculate_tac`", on_frames, built)):
        # The first round is not counted, so the earlier release has its parse.
        rounds = [
            (timed(own, scratch / "log")[0], timed(other, scratch / "log", None, **earlier)[0])
            for _ in range(1 + REPEATS)
        ]
        now, then = (median(seconds) for seconds in zip(*rounds[1:], strict=True))
        rows.append([name, f"{now:.1f}", f"{then:.1f}", f"{now / then:.2f}"])
    table(["Work", "Seconds", f"The same check, or a build, at {BASELINE}", "Ratio"], rows)


def compare_cod(scratch: Path, baseline: Path) -> None:
    """Print the times of `standardise` on the real cod, beside the earlier release's on the given mesh."""
    if not (reference := os.environ.get("HAKE_OMP_REFERENCE")):
        return
    folder, log = Path(reference) / "real" / "bc_pacific_cod_spatial", scratch / "log"

    def seconds(project: Path, mesh: str) -> float:
        timed([sys.executable, "-B", "-c", _COD, mesh], log, folder, PYTHONPATH=project / "src")
        return float(log.read_text().split()[-1])

    jobs = [(baseline, "given"), (project_dir(), "given"), (project_dir(), "ours")]
    earlier, *own = np.median([[seconds(*job) for job in jobs] for _ in range(REPEATS)], axis=0)
    names = ["On the given mesh", "On our three meshes, at 10 km"]
    rows = [[name, f"{s:.1f}", f"{earlier:.1f}", f"{s / earlier:.2f}"] for name, s in zip(names, own, strict=True)]
    table(["The cod", "Seconds", f"On the given mesh at {BASELINE}", "Ratio"], rows)


def compare_spatial(scratch: Path, baseline: Path) -> None:
    """Print the time of one `hake-omp spatial` at the real size, beside the earlier release's."""
    measured = []
    for release, project in (("now", project_dir()), ("earlier", baseline)):
        home = scratch / f"spatial_{release}"
        command = [BIN / "hake-omp", "spatial", "--input", scratch / "input_1", "--output", home / "output"]
        measured.append(timed(command, scratch / "log", PYTHONPATH=project / "src", XDG_CACHE_HOME=home / "cache"))
    (own, peak_gb), (earlier, _) = measured
    row = ["`hake-omp spatial`", f"{own:.0f}", f"{earlier:.0f}", f"{own / earlier:.2f}", f"{peak_gb:.2f}"]
    table(["Work", "Seconds", f"At {BASELINE}", "Ratio", "Peak memory, GB"], [row])


def time_what_ifs(output: Path, earlier_build: float) -> None:
    """Print the times of questions about the first run in this folder."""
    with duckdb.connect(output / "hake.duckdb", read_only=True) as con:
        ((vessel, year),) = con.execute("select mode(vessel_code), max(year) from vessel_days where is_used").fetchall()
    questions = {
        "Without a vessel": ["--exclude", f"vessel_code={vessel}"],
        "Without a survey": ["--exclude", f"series=west_survey,year={year}"],
        "With a CPUE scaled": ["--scale", f"series=west_cpue,year={year},by=0.8"],
    }
    rows = []
    for name, question in questions.items():
        command = [BIN / "hake-omp", "what-if", "--run", "1", *question, "--output", output]
        seconds = median(timed(command, output.with_suffix(".log"))[0] for _ in range(REPEATS))
        rows.append([name, f"{seconds:.1f}", f"{seconds / earlier_build:.2f}"])
    table(["`hake-omp what-if`", "Seconds", f"Of a first build at {BASELINE}"], rows)


def compare_products(scratch: Path, size: float) -> None:
    """Print the times of a build by product and of `compare --rows`, beside that of a build in wide form."""
    wide = write(scratch / "wide", "demo", "--size", str(size))
    by_product = write(scratch / "by_product", "demo", "--size", str(size), "--by-product")
    output = scratch / "wide_output"
    jobs = {
        "`dbt build`, in wide form": partial(build, wide, output),
        "`dbt build`, by product": partial(build, by_product, scratch / "by_product_output"),
    }
    builds = in_turn(jobs, REPEATS)
    measured = {name: (median_of(own).seconds, max(one.peak_gb for one in own)) for name, own in builds.items()}

    # The second run has a minute more in one drag of every 30,000.
    revised = "* replace (effort_min + (drag_id % 30000 = 1)::integer as effort_min)"
    duckdb.read_csv(wide / "drags.csv").select(revised).write_csv(str(scratch / "revised.csv"))
    (scratch / "revised.csv").replace(wide / "drags.csv")
    timed([BIN / "hake-omp", "build", "--input", wide, "--output", output], scratch / "log")
    command = [BIN / "hake-omp", "compare", "1", "2", "--rows", "--output", output]
    measured["`compare --rows`"] = sorted(timed(command, scratch / "log") for _ in range(REPEATS))[REPEATS // 2]
    whole, _ = next(iter(measured.values()))
    table(
        ["Work", "Seconds", "Of a build in wide form", "Peak memory, GB"],
        [[name, f"{took:.1f}", f"{took / whole:.2f}", f"{gb:.2f}"] for name, (took, gb) in measured.items()],
    )


def _stored_again(folder: Path, output: Path) -> int:
    """Only the run's own findings and settings may be new."""

    def stored() -> set[tuple[str, int]]:
        return {(path.name, path.stat().st_mtime_ns) for path in (output / "archive").iterdir()}

    before = stored()
    timed([BIN / "hake-omp", "build", "--input", folder, "--output", output], output.parent / "log")
    kept = pd.read_csv(max((output / "history").glob("*/kept_files.csv")))
    return len({name for name, _ in stored() - before} & set(kept.sha256[kept.kind == "input"] + ".gz"))


def time_the_rest(scratch: Path) -> None:
    """Print the time and memory of the other commands and fits."""
    log, rows = scratch / "log", []

    def work(name: str, *arguments: object) -> None:
        note(name)
        _, peak_gb = timed([sys.executable, Path(__file__).with_name("workloads.py"), *arguments], log)
        rows.append((name, float(log.read_text().split()[-1]), peak_gb))

    explain = [BIN / "hake-omp", "explain", "--output", scratch / "output_1", "--procedure", "omp_2006"]
    rows.append(("`explain --procedure`", *timed(explain, log)))
    rows.append(("`compare`", *timed([BIN / "hake-omp", "compare", "1", "2", "--output", scratch / "output_1"], log)))
    rows.append(("`verify`", *timed([BIN / "hake-omp", "verify", "--output", scratch / "output_1"], log)))
    for selector in ("studies", "trials"):
        note(f"The {selector}")
        folder = write(scratch / f"{selector}_input", "demo", f"--{selector}")
        built = build(folder, scratch / selector, "--project-dir", "extras", "--selector", selector)
        rows.append((f"`--selector {selector}`", built.seconds, built.peak_gb))
    work("10,000 runs of 20 years", "closed_loop", scratch / "trials" / ".work" / "work.duckdb", 10_000)
    work("Tweedie, a million rows, power given", "tweedie", 1_000_000, 1.5)
    work("The same, power estimated", "tweedie", 1_000_000)
    work("Tweedie, 50,000 rows, power given", "tweedie", 50_000, 1.5)
    work("The same, by statsmodels", "statsmodels_tweedie", 50_000)
    table(["Work", "Seconds", "Peak memory, GB"], [[name, f"{s:.1f}", f"{gb:.2f}"] for name, s, gb in rows])


def compare_fits(work_database: Path, scratch: Path, with_peers: bool) -> dict[str, float]:
    """Print the fits' times, and return them by peer. A peer that disagrees ends the benchmark."""
    own, rows, parameters = ours(work_database)
    lines, seconds = [[own.name, f"{own.seconds:.2f}", "1", ""]], {}
    for name, peer in PEERS.items():
        note(f"Fitting with {name}")
        timing = peer(rows, scratch) if with_peers else None
        if timing is None:
            lines.append([name, "skipped: not installed" if with_peers else "skipped", "", ""])
            continue
        difference = np.abs(timing.fitted - own.fitted).max()
        if not difference < AGREEMENT:
            raise SystemExit(f"{name}'s fitted values differ from ours by {difference:.2g}.")
        lines.append([timing.name, f"{timing.seconds:.2f}", f"{timing.seconds / own.seconds:.1f}", f"{difference:.0e}"])
        seconds[name] = timing.seconds
    print(f"Both species' fits, to {len(rows):,} vessel-days with {parameters} parameters:\n")
    table(["Fitter", "Seconds", "Times ours", "Largest difference in a fitted value"], lines)
    mixed, lmer = ours_with_random_vessels(work_database), r_lmer(rows, scratch) if with_peers else None
    print(f"Paradoxus with random vessels takes {mixed.seconds:.2f} s.")
    if lmer:
        difference = np.abs(lmer.fitted - mixed.fitted).max()
        if not difference < AGREEMENT:
            raise SystemExit(f"lme4's fitted values differ from ours by {difference:.2g}.")
        print(f"{lmer.name} takes {lmer.seconds:.1f} s, {lmer.seconds / mixed.seconds:.0f} times as long.")
        print(f"Fitted values differ by {difference:.0e}.\n")
    return seconds


@click.command()
@click.option("--large", default=10.0, show_default=True, help="The larger size; 0 to leave it out.")
@click.option("--spill-at", default="", help="Repeat the larger build at this memory_limit, such as 1GB.")
@click.option("--peers/--no-peers", default=True, help="Fit with R, statsmodels and pyfixest too.")
@click.option("--commands-only", is_flag=True, help="Only time the command beside the earlier release.")
@click.option("--gate-only", is_flag=True, help="Only time `check` and `calculate_tac`.")
@click.option("--products-only", is_flag=True, help="Only time catches by product, and `compare --rows`.")
@click.option("--size", default=1.0, show_default=True, help="The size for --products-only.")
def main(
    large: float, spill_at: str, peers: bool, commands_only: bool, gate_only: bool, products_only: bool, size: float
) -> None:
    """Measure, side by side. Run it on an otherwise idle machine."""
    print(f"SIMULATED fishery; {os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}.\n")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        if products_only:
            compare_products(scratch, size)
            return
        # The builds come first: a child's peak memory is never reported as less than its parent's at the start.
        baseline = check_out(BASELINE, scratch / "baseline")
        compare_gates(scratch, baseline)
        if gate_only:
            return
        write(scratch / "input_1", "demo")
        compare_commands(scratch, baseline)
        if commands_only:
            return
        compare_cod(scratch, baseline)
        compare_spatial(scratch, baseline)
        whole = compare_builds(scratch, large, spill_at)
        time_the_rest(scratch)
        seconds = compare_fits(scratch / "output_1" / ".work" / "work.duckdb", scratch, peers)
    table(["Fit", "Seconds"], [[what, f"{took:.1f}"] for what, took in field_timings()])
    if "R's lm" in seconds:
        share = whole.seconds / seconds["R's lm"]
        print(f"The whole refresh takes {share:.2f} of the time of R's two fits.")


if __name__ == "__main__":
    main()
