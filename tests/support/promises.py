"""The public interface and the stored events, spelled out as lines that can be compared with a release's.

`python tests/support/promises.py` adds what is new to the recorded files. It never removes a line.
"""

import dataclasses
import inspect
import json
import re
import types
import typing
from collections.abc import Callable
from enum import Enum
from functools import cached_property
from importlib import import_module
from pathlib import Path

import typer
from pydantic import BaseModel
from pydantic_core import PydanticUndefined
from typer.main import get_command

from clearing_register.adapters.cli.app import COMMANDS, root
from clearing_register.adapters.messages.types import message_types
from clearing_register.domain.journal.aggregate import EVENT_TYPES

FIXTURES = Path(__file__).parents[1] / "fixtures"
INTERFACE, SCHEMAS = FIXTURES / "interface.txt", FIXTURES / "event-schemas.json"
PUBLIC_MODULES = ["adapters", "adapters.testing", "domain", "domain.commands", "domain.events", "projections"]


def public_names():
    """(dotted name, object) for everything in an `__all__`."""
    for name in PUBLIC_MODULES:
        module = import_module(f"clearing_register.{name}")
        yield from ((f"{name}.{each}", getattr(module, each)) for each in module.__all__)


def members_of(kind):
    """The public methods and properties that this project gives a class."""
    ours = [base for base in reversed(kind.__mro__) if base.__module__.startswith("clearing_register.")]
    for name, member in {name: member for base in ours for name, member in vars(base).items()}.items():
        function = getattr(member, "fget", None) or getattr(member, "func", None) or getattr(member, "__func__", member)
        if not name.startswith("_") and inspect.isfunction(function) and "clearing_register" in function.__module__:
            yield name, function, isinstance(member, property | cached_property)


def spelled(annotation, expand=False):
    """A type, the same in every version of Python. With `expand`, a dataclass is spelled by its fields."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if isinstance(annotation, list):
        return f"[{', '.join(map(spelled, annotation))}]"
    if origin is typing.Annotated:
        return spelled(arguments[0], expand)
    if origin in (typing.Union, types.UnionType):
        return " | ".join(sorted(spelled(argument, expand) for argument in arguments))
    if origin is typing.Literal:
        return " | ".join(map(repr, arguments))
    if origin:
        return f"{spelled(origin)}[{', '.join(spelled(argument, expand) for argument in arguments)}]"
    if expand and dataclasses.is_dataclass(annotation):
        return f"{{{', '.join(f'{name}: {kind}' for name, kind in stored_fields(annotation).items())}}}"
    name = {None: "None", types.NoneType: "None", ...: "...", inspect.Parameter.empty: "?"}.get(annotation)
    return name or getattr(annotation, "__name__", str(annotation)).removeprefix("Fake")


def stored_fields(kind):
    return {
        field.name: spelled(field.type, expand=True) + _default(field.default, dataclasses.MISSING)
        for field in dataclasses.fields(kind)
    }


def _default(value, missing):
    return "" if value is missing else f" = {value!s}" if not isinstance(value, str) else f" = {value!r}"


def _signature(name, function: Callable):
    """A line for each parameter, so that a new optional one takes no line away."""
    signature = inspect.signature(function)
    parameters = [parameter for parameter in signature.parameters.values() if parameter.name != "self"]
    required = [p.name for p in parameters if p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    yield f"{name}({', '.join(required)}) -> {spelled(signature.return_annotation)}"
    for place, parameter in enumerate(parameters):
        if parameter.kind is parameter.VAR_KEYWORD:
            yield f"{name}: var_keyword {parameter.name}"
            continue
        where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"{place} {parameter.kind.name.lower()}"
        default = _default(parameter.default, parameter.empty)
        yield f"{name}: {where} {parameter.name}: {spelled(parameter.annotation)}{default}"


def _class(name, kind):
    if issubclass(kind, Enum):
        yield from (f"{name}.{member.name} = {member.value}" for member in kind)
    elif issubclass(kind, BaseModel):
        fields = kind.model_fields
        result = spelled(inspect.signature(kind._handle).return_annotation)
        yield f"{name}({', '.join(sorted(n for n in fields if fields[n].is_required()))}) -> {result}"
        for field, info in fields.items():
            yield f"{name}.{field}: {spelled(info.annotation)}{_default(info.default, PydanticUndefined)}"
    elif dataclasses.is_dataclass(kind):
        yield from (f"{name}.{field.name}: {spelled(field.type)}" for field in dataclasses.fields(kind))
    elif issubclass(kind, tuple):
        for place, (field, annotation) in enumerate(kind.__annotations__.items()):
            yield f"{name}[{place}] {field}: {spelled(annotation)}"
    elif issubclass(kind, Exception):
        yield from (f"{name}.{field}: {spelled(each)}" for field, each in inspect.get_annotations(kind).items())
        yield from (f"{name} derives from {base.__name__}" for base in kind.__mro__[1:-2])
    elif kind.__name__ in ("Gateway", "Scenario"):  # the others are given out, and never built by a host
        yield from _signature(name, kind.__init__)
    for member, function, is_property in members_of(kind):
        if is_property:
            yield f"{name}.{member}: {spelled(inspect.signature(function).return_annotation)}"
        elif not hasattr(kind, "topic") or member != "apply":
            yield from _signature(f"{name}.{member}", function)


def _command_line():
    app = typer.Typer(add_completion=False, callback=root)
    for named in COMMANDS.values():
        for name, function in named.items():
            app.command(name)(function)
    group = get_command(app)
    for name, command in {"": group, **group.commands}.items():
        title = f"clearing-register {name}".strip()
        arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
        yield " ".join([title, "needs:", *(parameter.opts[0] for parameter in command.params if parameter.required)])
        yield from (f"{title} argument {place} {argument.name}" for place, argument in enumerate(arguments))
        for option in (parameter for parameter in command.params if parameter not in arguments):
            yield from (f"{title} {flag}" for flag in (*option.opts, *option.secondary_opts))


def interface():
    lines = set(_command_line())
    for name, value in public_names():
        lines.add(name)
        if inspect.isclass(value):
            lines.update(_class(name, value))
        elif inspect.isfunction(value):
            lines.update(_signature(name, value))
    for rulebook in ("its", "spb"):
        lines.update(f"message {rulebook} {k.name}: {' '.join(k.numbers)}" for k in message_types(rulebook).values())
    return lines


def is_looser(now, recorded):
    """Whether a line of today keeps a recorded one's promise, because it only makes some arguments optional."""
    for shape in (r"(.*?\()([\w, ]*)(\) -> .*)", r"(.* needs:)(.*)()"):
        if (new := re.fullmatch(shape, now)) and (old := re.fullmatch(shape, recorded)):
            fewer = set(new[2].replace(",", "").split()) < set(old[2].replace(",", "").split())
            return fewer and (new[1], new[3]) == (old[1], old[3])
    parameter, _, kind = recorded.rpartition(": ")
    return "keyword" in parameter and now == f"{parameter}: None | {kind} = None"


def schemas(event_types=EVENT_TYPES):
    """Each topic's current version, with its kind of stream and its fields."""
    return {
        f"{topic} v{kind.class_version}": {"stream": getattr(kind, "stream", None), **stored_fields(kind)}
        for topic, kind in event_types.items()
    }


def broken_schemas(recorded, event_types):
    """What stops these event types from reading everything that a release could write."""
    current = schemas(event_types)
    for name, fields in recorded.items():
        topic, _, version = name.rpartition(" v")
        kind = event_types.get(topic)
        if kind is None or kind.class_version < int(version):
            yield f"{name} is gone"
        elif current.get(name, fields) != fields:
            yield f"{name} changed without a new class_version"
        else:
            steps = (f"upcast_v{step}_v{step + 1}" for step in range(int(version), kind.class_version))
            yield from (f"{name} needs {step}" for step in steps if not hasattr(kind, step))


def recorded_interface():
    """Older records give a `**` parameter's place and annotation, on which no call can depend."""
    text = re.sub(r"\d+ (var_keyword \w+): .*", r"\1", INTERFACE.read_text("utf-8"))
    return set(text.splitlines())


def recorded_schemas():
    return json.loads(SCHEMAS.read_text("utf-8"))


if __name__ == "__main__":
    lines = {*INTERFACE.read_text("utf-8").splitlines(), *(interface() - recorded_interface())}
    INTERFACE.write_text("".join(f"{line}\n" for line in sorted(lines)), "utf-8")
    SCHEMAS.write_text(json.dumps(schemas() | recorded_schemas(), indent=1, sort_keys=True) + "\n", "utf-8")
