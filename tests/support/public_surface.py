"""What a program may rely on, as a set of lines: public names, arguments, columns, flags and JSON keys.

`python -m support.public_surface`, run in `tests/`, adds today's lines to the saved ones. No line may ever be removed.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import tempfile
import typing
from pathlib import Path

import hopscope
from hopscope.cli.main import build_parser, main
from support.every_command import FILES, RUNS

SAVED = Path(__file__).parents[1] / "saved" / "promises.txt"
_PLAIN = (str, int, float, bool, type(None))
_BY_POSITION = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)


def _arguments(name, function):
    """A new argument with a default adds a line. A new one without a default changes the `needs` line."""
    try:
        parameters = [item for item in inspect.signature(function).parameters.values() if item.name != "self"]
    except ValueError:
        return
    named = [item for item in parameters if item.kind not in (item.VAR_POSITIONAL, item.VAR_KEYWORD)]
    yield f"{name} needs ({', '.join(item.name for item in named if item.default is item.empty)})"
    for position, item in enumerate(parameters):
        place = f" at {position}" if item.kind in _BY_POSITION else ""
        default = f" = {item.default!r}" if isinstance(item.default, _PLAIN) else ""
        yield f"{name} takes {item.name}{place}{default}"


def _members(name, kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    inherited = {*dir(tuple), *dir(Exception), *dir(dict)}
    for member in {*fields, *dir(kind)}:
        if not member.startswith("_") and (member in fields or member not in inherited):
            yield f"{name} has {member}"
            if inspect.isfunction(method := getattr(kind, member, None)):
                yield from _arguments(f"{name}.{member}", method)


def library_lines():
    for name in hopscope.__all__:
        public = getattr(hopscope, name)
        yield from _arguments(name, public)
        if inspect.isclass(public):
            yield from _members(name, public)
            continue
        returned = inspect.signature(public).return_annotation
        if isinstance(returned, str):
            returned = typing.get_type_hints(public)["return"]
        if inspect.isclass(returned) and returned.__module__.startswith("hopscope."):
            yield from _members(f"{name}()", returned)


def flag_lines(parser=None, name="hopscope"):
    actions = (parser or build_parser())._actions
    required = sorted((action.option_strings or [action.dest])[0] for action in actions if action.required)
    yield f"{name} needs ({', '.join(required)})"
    for action in actions:
        if isinstance(action.choices, dict):
            for command, inner in action.choices.items():
                yield from flag_lines(inner, f"{name} {command}")
            continue
        for flag in action.option_strings or [action.dest.upper()]:
            yield f"{name} takes {flag} with {1 if action.nargs is None else action.nargs}"
            yield from (f"{name} takes {flag} {choice}" for choice in action.choices or ())


def _keys(value, path):
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from _keys(item, f"{path}[]")
    yield f"{path} exists"
    if value is not None:
        yield f"{path} is {'number' if type(value) in (int, float) else type(value).__name__}"


def prepare(folder):
    """Writes the files that the runs read."""
    with contextlib.redirect_stdout(io.StringIO()):
        main(["sample", str(folder / "demo")])
    for name, text in FILES.items():
        (folder / name).write_text(text, "utf-8")


def json_lines(run, folder):
    with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()) as printed:
        main([*RUNS[run], "--json"])
    lines = set(_keys(json.loads(printed.getvalue()), f"json {run} "))
    typed = {line.rpartition(" is ")[0] for line in lines}
    return lines, {line for line in lines if line.removesuffix(" exists") not in typed}


def saved_lines():
    return set(SAVED.read_text("utf-8").splitlines())


if __name__ == "__main__":
    found = {*library_lines(), *flag_lines()}
    with tempfile.TemporaryDirectory() as scratch:
        prepare(Path(scratch))
        for run_name in RUNS:
            found |= json_lines(run_name, scratch)[1]
    SAVED.write_text("\n".join(sorted(found | (saved_lines() if SAVED.exists() else set()))) + "\n", "utf-8")
