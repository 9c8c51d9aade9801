"""The side branches. Each is outside the annual refresh, and is declared in one module of this package.

A branch's name is also its dbt tag, selector and source, its command, and its published database.
"""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from hake_omp.branches.side_branch import SideBranch


@cache
def side_branches() -> dict[str, SideBranch]:
    """The `BRANCH` of every module here that has one, by name."""
    modules = (import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__))
    return {module.BRANCH.name: module.BRANCH for module in modules if hasattr(module, "BRANCH")}
