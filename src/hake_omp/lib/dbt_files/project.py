"""Where the dbt project is, and its files as Python sees them."""

import io
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

if TYPE_CHECKING:
    import pandas as pd

EXTRAS = "extras"


def project_dir() -> Path:
    """The dbt project: inside the package when installed from a wheel, else the checkout's root."""
    package = Path(__file__).resolve().parents[2]
    bundled = package / "dbt_project"
    return bundled if bundled.is_dir() else package.parents[1]


def annual_project(dbt_project: Path) -> Path:
    """The project that has the calculation, given its own folder or that of the extras."""
    return dbt_project if (dbt_project / "models" / "tac").is_dir() else dbt_project.resolve().parent


def read_yaml(path: Path) -> Any:
    """Parse a YAML file, with the C parser where there is one."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load(path.read_text(encoding="utf-8"), Loader=loader)


def seed_files(project: Path) -> dict[str, Path]:
    """The file of each seed of the annual project, by its name."""
    return {path.stem: path for path in sorted((project / "seeds").rglob("*.csv"))}


def read_seed(name: str, project: Path | None = None) -> "pd.DataFrame":
    """A seed, for the code that runs before dbt has loaded it or without dbt."""
    import pandas as pd

    return pd.read_csv(node_files(project or project_dir())[name])


def seed_text(source: Path | bytes) -> "pd.DataFrame":
    """One seed, with every cell as text. A blank is an empty text."""
    import pandas as pd

    return pd.read_csv(io.BytesIO(source) if isinstance(source, bytes) else source, dtype="str", keep_default_na=False)


def source_bytes(path: Path) -> bytes:
    """A file of the project, with the same line ends however it was checked out."""
    return path.read_bytes().replace(b"\r\n", b"\n")


@cache
def node_files(project: Path) -> dict[str, Path]:
    """The file of each model, seed and data test, by name. Those of the extras are among them."""
    patterns = ("models/**/*.sql", "python_models/**/*.py", "seeds/**/*.csv", "tests/data/**/*.sql")
    return {path.stem: path for pattern in patterns for path in project_glob(project, pattern)}


def project_glob(project: Path, pattern: str) -> list[Path]:
    """The files that match, in the annual project and in that of the extras."""
    return [*project.glob(pattern), *project.glob(f"{EXTRAS}/{pattern}")]


def node_properties(name: str, project: Path) -> dict[str, Any]:
    """What the YAML files beside a model or seed declare about it; empty if they do not name it."""
    return _declared(node_files(project)[name].parent).get(name, {})


def node_config(name: str, project: Path) -> dict[str, Any]:
    """A model's config from its folders in dbt_project.yml, and then from its YAML."""
    home = project / EXTRAS if node_files(project)[name].is_relative_to(project / EXTRAS) else project
    level = _project_file(home)["models"]
    config: dict[str, Any] = {}
    for folder in ("hake_omp", *node_files(project)[name].relative_to(home).parts[1:-1], name):
        level = level.get(folder, {})
        config |= {key[1:]: value for key, value in level.items() if key.startswith("+")}
    return config | node_properties(name, project).get("config", {})


@cache
def _project_file(folder: Path) -> dict[str, Any]:
    return read_yaml(folder / "dbt_project.yml")


def declared_types(name: str) -> dict[str, str]:
    """The SQL type of each column of a model that has a contract. It is empty for any other name."""
    columns = node_properties(name, project_dir()).get("columns", []) if name in node_files(project_dir()) else []
    types = {column["name"]: column["data_type"] for column in columns if "data_type" in column}
    return types | {"is_demo": "boolean"} if types and gains_is_demo(name, project_dir()) else types


def gains_is_demo(name: str, project: Path) -> bool:
    """Whether the post-hook add_is_demo gives a model that column, which its YAML then does not declare."""
    config = node_config(name, project)
    return "add_is_demo" in config.get("post-hook", "") and config.get("meta", {}).get("add_is_demo", True)


@cache
def _declared(folder: Path) -> dict[str, dict[str, Any]]:
    pages = (read_yaml(path) for name in ("_models.yml", "_seeds.yml") if (path := folder / name).is_file())
    return {entry["name"]: entry for page in pages for entry in page.get("models") or page["seeds"]}
