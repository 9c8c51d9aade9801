"""Doing once what dbt does many times with the same arguments."""

import json
import traceback
from collections.abc import Callable, Hashable
from functools import cache, wraps
from typing import Any

from dbt_common import behavior_flags
from dbt_common.clients import agate_helper
from dbt_common.clients.jinja import MacroFuzzEnvironment
from dbt_common.dataclass_schema import dbtClassMixin
from dbt_common.events.base_types import EventLevel
from dbt_common.events.event_manager import EventManager
from dbt_common.utils.encoding import JSONEncoder
from mashumaro.jsonschema import schema

_plain_fire_event = EventManager.fire_event


def install() -> None:
    """Replace dbt's functions."""
    # A model is compiled to parse it and again to run it, and a doc block for each column that cites it.
    MacroFuzzEnvironment.compile = _remembered(MacroFuzzEnvironment.compile, _template)
    MacroFuzzEnvironment.parse = _remembered(MacroFuzzEnvironment.parse, _template)
    # Most nodes have the same config, and each is validated several times. A failure is never remembered.
    dbtClassMixin.validate = classmethod(
        _remembered(dbtClassMixin.validate.__func__, lambda cls, data: (cls, repr(data)))
    )
    # Each of the schemas behind that compiles a class for every default of every field.
    schema._default = _remembered(schema._default, lambda *given, **named: repr((given, named)))
    # For each statement, agate builds the tables with which it would read dates in English.
    agate_helper.empty_table = cache(agate_helper.empty_table)
    agate_helper.build_type_tester = _remembered(
        agate_helper.build_type_tester,
        lambda text_columns, string_null_values=("null", ""): (frozenset(text_columns), string_null_values),
    )
    EventManager.fire_event = _fire_event
    behavior_flags.BehaviorFlagRendered._default_source = staticmethod(_calling_module)
    # json.dump writes the manifest piece by piece, in Python. In one shot, it uses the encoder in C.
    JSONEncoder.iterencode = lambda self, value, _one_shot=False: json.JSONEncoder.iterencode(self, value, True)


def _remembered(function: Callable[..., Any], key_of: Callable[..., Hashable]) -> Callable[..., Any]:
    results: dict[Hashable, Any] = {}

    @wraps(function)
    def remembered(*arguments: Any, **named: Any) -> Any:
        key = key_of(*arguments, **named)
        if key not in results:
            results[key] = function(*arguments, **named)
        return results[key]

    return remembered


def _template(environment: MacroFuzzEnvironment, source: object, *arguments: Hashable, **named: Hashable) -> Hashable:
    """dbt makes a new environment for each template, but those of one class compile alike."""
    return type(environment), source, arguments, *named.items()


def _calling_module() -> str:
    """The module that declared a behaviour flag. dbt finds it by looking up the file of every loaded module."""
    names = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(None))
    return next((name for name in names if name not in ("", __name__, behavior_flags.__name__)), "Unknown")


def _fire_event(
    self: EventManager,
    e: Any,
    level: EventLevel | None = None,
    node: Any = None,
    force_warn_or_error_handling: bool = False,
) -> None:
    """dbt words every debug event before it finds that no log takes it. Its own one callback wants only warnings."""
    is_heard = len(self.callbacks) > 1 or any(logger.level == EventLevel.DEBUG for logger in self.loggers)
    if is_heard or force_warn_or_error_handling or (level or e.level_tag()) != EventLevel.DEBUG:
        _plain_fire_event(self, e, level, node, force_warn_or_error_handling)
