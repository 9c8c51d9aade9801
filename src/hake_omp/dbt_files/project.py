"""Where the dbt project is, and its files as Python sees them."""

from pathlib import Path
from typing import Any

import pandas as pd
import yaml


def project_dir() -> Path:
    """The dbt project: inside the package when installed from a wheel, else the checkout's root."""
    package = Path(__file__).resolve().parents[1]
    bundled = package / "dbt_project"
    return bundled if bundled.is_dir() else package.parents[1]


def read_yaml(path: Path) -> Any:
    """Parse a YAML file, with the C parser where there is one."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load(path.read_text(encoding="utf-8"), Loader=loader)


def read_seed(name: str, project: Path | None = None) -> pd.DataFrame:
    """A seed, for the code that runs before dbt has loaded it or without dbt."""
    (path,) = ((project or project_dir()) / "seeds").rglob(f"{name}.csv")
    return pd.read_csv(path)
