"""`make benchmark`: the refresh against an earlier release, the GLM against its peers, and the other commands.

It prints Markdown. All the data are SIMULATED, but for the published indices.
"""

import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import click
import numpy as np
from builds import BIN, Build, build, check_out, selected, timed
from fits import PEERS, ours

AGREEMENT = 1e-4
REPEATS = 5
BASELINE = "73ce241"
CHECKS = ("path:models/quality", "quality_results", "record_influence", "tac_influence", "suspect_values")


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


def spread(builds: list[Build]) -> str:
    """The median of sorted builds' seconds, and their range."""
    return f"{builds[REPEATS // 2].seconds:.1f} ({builds[0].seconds:.1f}–{builds[-1].seconds:.1f})"


def in_turn(jobs: Mapping[str, Callable[[], Build]]) -> dict[str, list[Build]]:
    """Each job's builds, from fastest to slowest. They take turns, so that a slow hour slows them all."""
    builds: dict[str, list[Build]] = {name: [] for name in jobs}
    for _ in range(REPEATS):
        for name, job in jobs.items():
            builds[name].append(job())
            note(f"{name}: {builds[name][-1].seconds:.1f} s")
    return {name: sorted(own, key=lambda built: built.seconds) for name, own in builds.items()}


def compare_builds(scratch: Path, large: float, spill_at: str) -> Build:
    """Print the builds' times and memory, and return the median one at the real size."""
    baseline, published = check_out(BASELINE, scratch / "baseline"), scratch / "published"
    # The baseline writes them, so that both releases know every file.
    timed([BIN / "hake-omp", "init", published, "--published"], scratch / "log", PYTHONPATH=baseline / "src")
    compared = {
        "Indices alone": (published, scratch / "output_0", ["--vars", "procedure: omp_2006"]),
        "Real size": (write(scratch / "input_1", "demo"), scratch / "output_1", []),
    }
    jobs = {}
    for name, (folder, output, flags) in compared.items():
        jobs[name] = partial(build, folder, output, *flags)
        jobs[f"{name}, at {BASELINE}"] = partial(build, folder, scratch / "earlier", *flags, project=baseline)
    if large:
        larger = partial(build, write(scratch / "input_large", "demo", "--size", str(large)), scratch / "output_large")
        jobs[f"{large:g} times that"] = larger
        if spill_at:
            limited = partial(larger, "--vars", f"memory_limit: {spill_at}", "--threads", "1")
            jobs[f"The same, in {spill_at} and one thread"] = limited
    own = in_turn(jobs)
    earlier = [own.pop(f"{name}, at {BASELINE}") for name in compared]
    medians, medians_before = ([builds[REPEATS // 2] for builds in part] for part in (own.values(), earlier))
    whole, before, blanks = medians[1], medians_before[1], [""] * (len(own) - len(earlier))
    ratios = [new.seconds / old.seconds for new, old in zip(medians, medians_before, strict=False)]
    table(
        ["`dbt build`", *own],
        [
            ["**Seconds in all**", *map(spread, own.values())],
            [f"Seconds at {BASELINE}", *map(spread, earlier), *blanks],
            ["**Ratio**", *(f"**{ratio:.2f}**" for ratio in ratios), *blanks],
            ["**Times the real size's**", "", "", *(f"**{b.seconds / whole.seconds:.2f}**" for b in medians[2:])],
            ["**Peak memory, GB**", *(f"**{max(b.peak_gb for b in builds):.2f}**" for builds in own.values())],
            *([stage, *(f"{b.stages[stage]:.1f}" for b in medians)] for stage, _ in whole.stages.most_common()),
        ],
    )
    # Two builds' wall times differ by more than these nodes take, so their own times are summed instead.
    checks = whole.nodes.keys() & selected(scratch / "listing", *CHECKS)
    own_seconds, earlier_seconds = sum(whole.nodes[node] for node in checks), before.stages["Checks on the data"]
    print(
        f"The checks and tac_influence take {own_seconds:.1f} s; the checks of {BASELINE}, {earlier_seconds:.1f} s.\n"
    )
    return whole


def time_the_rest(scratch: Path) -> None:
    """Print the time and memory of the other commands and fits."""
    log, rows = scratch / "log", []

    def work(name: str, *arguments: object) -> None:
        note(name)
        _, peak_gb = timed([sys.executable, Path(__file__).with_name("workloads.py"), *arguments], log)
        rows.append((name, float(log.read_text().split()[-1]), peak_gb))

    explain = [BIN / "hake-omp", "explain", "--output", scratch / "output_1", "--procedure", "omp_2006"]
    rows.append(("`explain --procedure`", *timed(explain, log)))
    for selector in ("studies", "trials"):
        note(f"The {selector}")
        folder = write(scratch / f"{selector}_input", "demo", f"--{selector}")
        built = build(folder, scratch / selector, "--selector", selector)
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
    return seconds


@click.command()
@click.option("--large", default=10.0, show_default=True, help="The larger size; 0 to leave it out.")
@click.option("--spill-at", default="", help="Repeat the larger build at this memory_limit, such as 1GB.")
@click.option("--peers/--no-peers", default=True, help="Fit with R, statsmodels and pyfixest too.")
def main(large: float, spill_at: str, peers: bool) -> None:
    """Measure, side by side. Run it on an otherwise idle machine."""
    print(f"SIMULATED fishery; {os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}.\n")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        # The builds come first: a child's peak memory is never reported as less than its parent's at the start.
        whole = compare_builds(scratch, large, spill_at)
        time_the_rest(scratch)
        seconds = compare_fits(scratch / "output_1" / ".work" / "work.duckdb", scratch, peers)
    if "R's lm" in seconds:
        share = whole.seconds / seconds["R's lm"]
        print(f"The whole refresh takes {share:.2f} of the time of R's two fits.")


if __name__ == "__main__":
    main()
