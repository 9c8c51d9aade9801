"""A whole `dbt build` from CSV files, with its time by stage and its peak memory. It needs Linux or macOS."""

import compileall
import json
import os
import shutil
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from hake_omp.lib.dbt_files.project import project_dir

BIN = Path(sys.executable).parent
_STAGES = {
    "on-run-start": "Reading the inputs",
    "on-run-end": "Publishing and the report",
    "quality": "Checks on the data",
    "review": "Sensitivities, influence and diagnostics",
    "diagnostics": "Sensitivities, influence and diagnostics",
    "logbook": "Logbooks",
    "survey": "Surveys",
    "cpue": "GLM",
}


@dataclass(frozen=True)
class Build:
    """`nodes` has each node's own time, and `stages` sums them. dbt runs two at once, so they exceed `seconds`."""

    seconds: float
    peak_gb: float
    nodes: dict[str, float]
    stages: Counter[str]


def timed(command: Sequence[object], log: Path, cwd: Path | None = None, **names: object) -> tuple[float, float]:
    """A command's seconds, and its peak resident gigabytes plus those of its children, whenever they came."""
    start = time.perf_counter()
    with log.open("w") as file, ThreadPoolExecutor(1) as pool:
        environment = os.environ | {name: str(value) for name, value in names.items()}
        process = subprocess.Popen(list(map(str, command)), cwd=cwd, env=environment, stdout=file, stderr=file)
        children = pool.submit(_peak_of_children, psutil.Process(process.pid))
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status:
        raise SystemExit(f"{command[0]} failed:\n{log.read_text()[-4000:]}")
    return seconds, (usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) + children.result()) / 1e9


def _peak_of_children(process: psutil.Process) -> int:
    """Bytes, sampled four times a second until the process ends.

    For a moment, a child that is starting another program is a copy of its parent, and shows the parent's memory.
    """
    peak = 0
    while process.is_running():
        with suppress(psutil.NoSuchProcess):
            started = (child for child in process.children() if child.cmdline() != process.cmdline())
            peak = max(peak, sum(child.memory_info().rss for child in started))
        time.sleep(0.25)
    return peak


def check_out(commit: str, folder: Path) -> Path:
    """An earlier release's files, compiled as `make install` compiles these, to run on the same libraries."""
    archive = subprocess.run(["git", "archive", commit], cwd=project_dir(), check=True, capture_output=True).stdout
    folder.mkdir()
    subprocess.run(["tar", "-x"], cwd=folder, input=archive, check=True)
    compileall.compile_dir(folder / "src", quiet=1)
    return folder


def build(folder: Path, output: Path, *arguments: str) -> Build:
    """Build from nothing: no earlier parse, and no earlier database."""
    target = output / "dbt"
    names = {"HAKE_OMP_INPUT": folder, "HAKE_OMP_OUTPUT": output, "DBT_TARGET_PATH": target, "DBT_LOG_PATH": target}
    shutil.rmtree(output, ignore_errors=True)
    output.mkdir()
    command = [BIN / "dbt", "build", *arguments]
    seconds, peak_gb = timed(command, output / "console.log", project_dir(), **names)
    results, manifest = (json.loads((target / f"{name}.json").read_text()) for name in ("run_results", "manifest"))
    stages = Counter({"Starting dbt and parsing": seconds - results["elapsed_time"]})
    nodes = {result["unique_id"]: result["execution_time"] for result in results["results"]}
    for unique_id, own_seconds in nodes.items():
        stages[_stage(unique_id, manifest["nodes"])] += own_seconds
    return Build(seconds, peak_gb, nodes, stages)


def _stage(unique_id: str, nodes: dict[str, Any]) -> str:
    kind = unique_id.partition(".")[0]
    if kind in ("test", "seed"):
        return {"test": "Data tests", "seed": "Seeds"}[kind]
    place = "/".join(nodes[unique_id]["fqn"]) if unique_id in nodes else ""
    return next((stage for word, stage in _STAGES.items() if word in place), "Control rule and the rest")
