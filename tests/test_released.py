"""A program written against a release keeps working. tests/surface.py records each release in tests/released."""

import importlib
import json
from functools import reduce

import pytest

from tests import surface
from tests.support import ROOT
from tui import cli

RELEASES = [json.loads(path.read_text("utf-8")) for path in sorted((ROOT / "tests" / "released").glob("*.json"))]
MODULES = [(module, names) for release in RELEASES for module, names in release["modules"].items()]


def takes_the_old_arguments(old, new):
    by_place = [[name for name in each.split() if name[0] != "*"] for each in (old, new)]
    same_places = [name.rstrip("=") for name in by_place[0]] == [name.rstrip("=") for name in by_place[1]][
        : len(by_place[0])
    ]
    before, now = (
        {name.strip("*="): name.endswith("=") or name.startswith(("**", "...")) for name in each.split()}
        for each in (old, new)
    )
    return (
        same_places
        and before.keys() <= now.keys()
        and all(optional or before.get(name) is False for name, optional in now.items())
    )


def test_the_check_itself():
    assert takes_the_old_arguments("a b= *c", "a= b= d= *c *e=")
    assert not any(takes_the_old_arguments("a b=", new) for new in ("b= a=", "a", "a b", "a b= c", "a *b="))


@pytest.mark.parametrize(("module", "names"), MODULES, ids=[module for module, _ in MODULES])
def test_every_name_imports_from_its_old_place_and_takes_its_old_arguments(module, names):
    found, broken = importlib.import_module(module), []
    for name, old in names.items():
        *owners, last = name.split(".")
        owner = reduce(getattr, owners, found)
        if not surface.has_member(owner, last):
            broken.append(name)
        elif old is not None and not takes_the_old_arguments(old, new := surface.parameters(getattr(owner, last))):
            broken.append(f"{name}({old}) is now ({new})")
    assert broken == []


@pytest.mark.parametrize("release", RELEASES)
def test_every_option_and_json_field_is_still_there(release, monkeypatch):
    monkeypatch.chdir(ROOT)
    for kind, now in (("options", surface.options(cli.sds)), ("json", surface.outputs(cli.run))):
        assert {name: lost for name, old in release[kind].items() if (lost := set(old) - set(now[name]))} == {}
