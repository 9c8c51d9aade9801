"""`make benchmark`: the GLM against its peers, and the whole refresh, on the SIMULATED fishery. It prints Markdown."""

import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

import click
import duckdb
import numpy as np
from builds import BIN, Build, build, selected
from fits import PEERS, ours

AGREEMENT = 1e-4
REPEATS = 3
REVIEW = (
    "path:python_models/review",
    "path:models/review",
    "path:seeds/review",
    "path:models/marts/review",
    "path:models/marts/diagnostics",
)


def note(text: str) -> None:
    """Progress, kept apart from the results."""
    print(text, file=sys.stderr, flush=True)


def table(header: list[str], rows: list[list[str]]) -> None:
    """Print a Markdown table."""
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |")
    print(flush=True)


def refresh(size: float, scratch: Path, repeats: int) -> tuple[list[Build], int]:
    """Simulate a fishery, untimed, and build it. Returns the builds, quickest first, and the number of drags."""
    note(f"Building at {size:g} times the real size")
    folder, output = scratch / f"input_{size:g}", scratch / f"output_{size:g}"
    subprocess.run([BIN / "hake-omp", "demo", folder, "--size", str(size)], check=True, capture_output=True)
    builds = sorted((build(folder, output) for _ in range(repeats)), key=lambda built: built.seconds)
    with duckdb.connect(output / "hake.duckdb", read_only=True) as con:
        return builds, con.execute("select count(*) from drag_audit").fetchall()[0][0]


def compare_builds(scratch: Path, large: float, spill_at: str) -> Build:
    """Print the builds' times and memory, and return the median one at the real size."""
    repeated, drags = refresh(1, scratch, REPEATS)
    whole = repeated[REPEATS // 2]
    columns = {f"{drags:,} drags": whole}
    if large:
        (larger,), drags = refresh(large, scratch, 1)
        columns[f"{drags:,} drags"] = larger
    if large and spill_at:
        note("Building the larger size in less memory")
        flags = ("--vars", f"memory_limit: {spill_at}", "--threads", "1")
        columns[f"The same, in {spill_at} and one thread"] = build(
            scratch / f"input_{large:g}", scratch / "tight", *flags
        )
    builds = columns.values()
    table(
        ["`dbt build`", *columns],
        [
            ["**Seconds in all**", *(f"**{b.seconds:.1f}**" for b in builds)],
            ["**Peak memory, GB**", *(f"**{b.peak_gb:.2f}**" for b in builds)],
            *([stage, *(f"{b.stages[stage]:.1f}" for b in builds)] for stage, _ in whole.stages.most_common()),
        ],
    )
    print(f"The first column is the median of {', '.join(f'{b.seconds:.1f}' for b in repeated)} s.")

    # Two builds' wall times differ by more than these nodes take, so their own times are summed instead.
    review = whole.nodes.keys() & selected(scratch / "listing", *REVIEW)
    own_seconds = sum(whole.nodes[node] for node in review)
    print(f"The review tables, with their seeds and tests, are {len(review)} nodes that take {own_seconds:.1f} s.\n")
    return whole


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
@click.option("--spill-at", default="1GB", show_default=True, help="Repeat the larger build at this memory_limit.")
@click.option("--peers/--no-peers", default=True, help="Fit with R, statsmodels and pyfixest too.")
def main(large: float, spill_at: str, peers: bool) -> None:
    """Measure, side by side. Run it on an otherwise idle machine."""
    print(f"SIMULATED fishery; {os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}.\n")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        # The builds come first: a child's peak memory is never reported as less than its parent's at the start.
        whole = compare_builds(scratch, large, spill_at)
        seconds = compare_fits(scratch / "output_1" / ".work" / "work.duckdb", scratch, peers)
    if "R's lm" in seconds:
        share = whole.seconds / seconds["R's lm"]
        print(f"The whole refresh takes {share:.2f} of the time of R's two fits.")


if __name__ == "__main__":
    main()
