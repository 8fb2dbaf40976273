"""The user's settings.toml."""

from dataclasses import fields
from pathlib import Path
from typing import Any

from daq.assessment.options import Options
from daq.disk import folders
from daq.live.alerts import Limits


def path() -> Path:
    """Where the settings file is, whether or not there is one."""
    return folders.config_folder() / "settings.toml"


def load() -> dict[str, Any]:
    """The keys that the file sets, checked."""
    if not path().is_file():
        return {}
    from daq.disk import toml_files
    from daq.settings import keys

    return toml_files.load(keys.Settings, path()).model_dump(exclude_none=True)


def options(**given: Any) -> Options:
    """Options that fall back on the settings file. ``coefficients`` may be the name or the file of a set."""

    def build(values: dict[str, Any], defaults: Options | None) -> Options:
        chosen = {field.name: values[field.name] for field in fields(Options) if field.name in values}
        if isinstance(name := chosen.get("coefficients"), str):
            from daq.assessment import coefficient_sets

            chosen["coefficients"] = coefficient_sets.load(name)
        return Options(**chosen, defaults=defaults)

    return build(given, build(load(), None))


def limits(**given: float | None) -> Limits:
    """Alert limits: those given, then those of the settings file, then the program's."""
    values = load() | {name: value for name, value in given.items() if value is not None}
    return Limits(**{field.name: values[field.name] for field in fields(Limits) if field.name in values})
