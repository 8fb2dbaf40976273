"""What a release offers to other programs, as plain data. Run it in a release's checkout to record that release."""

import ast
import dataclasses
import enum
import importlib
import inspect
import json
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path

PACKAGES = ("estimators", "daq", "screening", "firmware_sim")
COMMANDS = {
    "assess": "assess examples/lot/P1.csv examples/lot/P4.csv",
    "import": "import examples/lot",
    "list": "list",
    "screen": "screen examples/lot --trials 100",
    "foundation": "foundation examples/lot/P1.csv --house examples/house.toml",
    "check": "check example-lot",
    "site": "site example-lot",
    "decide": "decide example-lot --by A",
    "calibrate": "calibrate examples/calibration",
}


def parameters(function):
    """Such as ``a b= *c=``: an optional one ends in =, and one by keyword alone begins with *."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    stars = {
        inspect.Parameter.KEYWORD_ONLY: "*",
        inspect.Parameter.VAR_POSITIONAL: "...",
        inspect.Parameter.VAR_KEYWORD: "**",
    }
    return " ".join(stars.get(each.kind, "") + each.name + "=" * (each.default is not each.empty) for each in found)


def has_member(owner, name):
    return hasattr(owner, name) or name in getattr(owner, "model_fields", getattr(owner, "__dataclass_fields__", ()))


def names_of(module):
    """Each public name that the module defines, and each public member of its classes, with any parameters."""
    found = {}
    for node in ast.parse(Path(module.__file__).read_text("utf-8")).body:
        targets = [each.id for each in ast.walk(node) if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store)]
        for name in [node.name] if hasattr(node, "name") else targets * isinstance(node, ast.Assign | ast.AnnAssign):
            if name.startswith("_") or not hasattr(module, name):
                continue
            value = getattr(module, name)
            called = hasattr(node, "name") and not isinstance(value, enum.EnumMeta)
            found[name] = parameters(value) if called else None
            if isinstance(node, ast.ClassDef):
                fields = getattr(
                    value, "model_fields", value.__dataclass_fields__ if dataclasses.is_dataclass(value) else ()
                )
                for member in (*vars(value), *fields):
                    if not member.startswith(("_", "model_")):
                        method = getattr(value, member, None)
                        found[f"{name}.{member}"] = parameters(method) if inspect.isroutine(method) else None
    return found


def options(group):
    return {
        name: sorted(flag for each in command.params for flag in (*each.opts, *each.secondary_opts) if flag[0] == "-")
        for name, command in group.commands.items()
    }


def json_fields(value, prefix=""):
    """Every path to a field, such as ``slices.fl``."""
    if isinstance(value, list):
        return {path for item in value for path in json_fields(item, prefix)}
    if isinstance(value, dict):
        return {path for key, item in value.items() for path in (prefix + key, *json_fields(item, f"{prefix}{key}."))}
    return set()


def outputs(run):
    found = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, command in COMMANDS.items():
            with redirect_stdout(text := StringIO()), redirect_stderr(StringIO()):
                run(
                    [
                        *command.split(),
                        "--json",
                        "--db",
                        f"{folder}/a.db",
                        *["-o", f"{folder}/a.toml"] * (name == "calibrate"),
                    ]
                )
            found[name] = sorted(json_fields(json.loads(text.getvalue())))
    return found


if __name__ == "__main__":
    sys.path.insert(0, "")
    from tui import cli

    paths = sorted(path for package in PACKAGES for path in Path(package).rglob("*.py"))
    names = [".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in paths]
    modules = {name: names_of(importlib.import_module(name)) for name in names if "._" not in name}
    print(json.dumps({"modules": modules, "options": options(cli.sds), "json": outputs(cli.run)}, indent=0))
