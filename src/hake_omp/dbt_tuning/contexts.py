"""Cheaper Jinja contexts. dbt makes up to three for a node, and binds some 600 macros to each, but calls few."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

from dbt.clients.jinja import MacroGenerator
from dbt.context import base, exceptions_jinja, providers
from dbt.context.macros import MacroNamespace
from dbt.context.manifest import ManifestContext
from dbt_common.clients.jinja import MacroFuzzTemplate, NativeSandboxTemplate

_plain_to_dict = ManifestContext.to_dict
_layouts: dict[tuple[object, ...], tuple[MacroNamespace, dict[str, Any]]] = {}


class OnDemand(dict[str, Any]):
    """A dictionary that also has each name in `pending`, whose value `make` gives when it is first asked for."""

    def __init__(self, pending: Mapping[str, Any], make: Callable[[Any], Any]) -> None:
        self._pending, self._make = pending, make

    def __missing__(self, name: str) -> Any:
        return self.setdefault(name, self._make(self._pending[name]))

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or name in self._pending

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys([*super().keys(), *self._pending]))

    def __len__(self) -> int:
        return len(super().keys() | self._pending.keys())

    def __bool__(self) -> bool:
        return bool(self._pending or super().keys())

    get, keys, items, values = Mapping.get, Mapping.keys, Mapping.items, Mapping.values  # type: ignore[assignment]


def install() -> None:
    """Replace dbt's functions."""
    ManifestContext._build_namespace, ManifestContext.to_dict = _build_namespace, _to_dict
    # dbt's own way for its other templates, which does not copy the context.
    NativeSandboxTemplate.new_context = MacroFuzzTemplate.new_context
    base.get_context_modules = cache(base.get_context_modules)
    providers.wrapped_exports = lambda node: OnDemand(exceptions_jinja.CONTEXT_EXPORTS, exceptions_jinja.wrapper(node))


def _build_namespace(self: ManifestContext) -> MacroNamespace:
    """dbt works out once which macro each name stands for. A context binds a macro only when it is looked up."""
    builder, macros = self._get_namespace_builder(), self.manifest.get_macros_by_package()
    # A layout keeps its macros alive, so their ids are never reused.
    key = (
        builder.root_package,
        builder.search_package,
        *builder.internal_package_names_order,
        *(tuple(map(id, package.values())) for package in macros.values()),
    )
    if key not in _layouts:
        unbound = builder.build_namespace(macros, {})
        _layouts[key] = unbound, dict(unbound)
    layout, self._macro_names = _layouts[key]

    def bind(member: MacroGenerator | Mapping[str, Any]) -> Any:
        if isinstance(member, MacroGenerator):
            return MacroGenerator(member.macro, context, builder.node, builder.thread_ctx)
        return OnDemand(member, bind)

    context = self._ctx = OnDemand(self._macro_names, bind)
    parts = layout.global_namespace, layout.local_namespace, layout.global_project_namespace, layout.packages
    return MacroNamespace(*map(bind, parts))


def _to_dict(self: ManifestContext) -> dict[str, Any]:
    """As in dbt, a macro hides a built-in of the same name."""
    if not isinstance(self.namespace, MacroNamespace):
        return _plain_to_dict(self)
    context = super(ManifestContext, self).to_dict()
    context.update({name: self.namespace[name] for name in dict.keys(context) & self._macro_names.keys()})
    return context
