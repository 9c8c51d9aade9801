"""A whole `dbt build` from CSV files, with its time by stage and its peak memory. It needs Linux or macOS."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hake_omp.project import project_dir

BIN = Path(sys.executable).parent
_STAGES = {
    "on-run-start": "Reading the inputs",
    "on-run-end": "Publishing and the report",
    "quality": "Great Expectations",
    "review": "Sensitivities and diagnostics",
    "diagnostics": "Sensitivities and diagnostics",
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


def build(folder: Path, output: Path, *arguments: str) -> Build:
    """Build from nothing: no earlier parse, and no earlier database."""
    target = output / "dbt"
    names = {"HAKE_OMP_INPUT": folder, "HAKE_OMP_OUTPUT": output, "DBT_TARGET_PATH": target, "DBT_LOG_PATH": target}
    shutil.rmtree(output, ignore_errors=True)
    output.mkdir()
    start = time.perf_counter()
    with (output / "console.log").open("w") as log:
        environment = os.environ | {name: str(path) for name, path in names.items()}
        process = subprocess.Popen([BIN / "dbt", "build", *arguments], cwd=project_dir(), env=environment, stdout=log)
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        raise SystemExit(f"The build failed:\n{(output / 'console.log').read_text()[-4000:]}")

    results, manifest = (json.loads((target / f"{name}.json").read_text()) for name in ("run_results", "manifest"))
    stages = Counter({"Starting dbt and parsing": seconds - results["elapsed_time"]})
    nodes = {result["unique_id"]: result["execution_time"] for result in results["results"]}
    for unique_id, own_seconds in nodes.items():
        stages[_stage(unique_id, manifest["nodes"])] += own_seconds
    return Build(seconds, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024), nodes, stages)


def selected(target: Path, *selectors: str) -> set[str]:
    """The nodes that the selectors choose, with their tests. It builds nothing."""
    listing = ["--quiet", "--output", "json", "--output-keys", "unique_id", "--select", *selectors]
    command = [str(BIN / "dbt"), "ls", "--target-path", str(target), "--log-path", str(target), *listing]
    lines = subprocess.run(command, cwd=project_dir(), check=True, capture_output=True, text=True).stdout.splitlines()
    return {json.loads(line)["unique_id"] for line in lines}


def _stage(unique_id: str, nodes: dict[str, Any]) -> str:
    kind = unique_id.partition(".")[0]
    if kind in ("test", "unit_test", "seed"):
        return {"test": "Data tests", "unit_test": "Unit tests", "seed": "Seeds"}[kind]
    place = "/".join(nodes[unique_id]["fqn"]) if unique_id in nodes else ""
    return next((stage for word, stage in _STAGES.items() if word in place), "Control rule and the rest")
