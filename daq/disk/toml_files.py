"""TOML files checked against a model, with errors that name the key."""

import re
import tomllib
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from daq.disk.encodings import decode
from daq.disk.opening import read_bytes
from daq.errors import InputError
from daq.words.i18n import N_, _

MAX_BYTES = 1 << 20
_MAX_KEY_PARTS, _MAX_MARKS = 8, 30_000
# tomllib's time and memory grow with the square of a dotted key's length.
_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+{_PART}[ \t]*+){{{_MAX_KEY_PARTS}}}[.=\]]", re.ASCII)
_CAUSES = {
    "missing": N_("this key is required; add it"),
    "extra_forbidden": N_("there is no such key; check its spelling"),
    "literal_error": N_("give one of {expected}"),
    "greater_than": N_("must be above {gt}"),
    "greater_than_equal": N_("must be at least {ge}"),
    "less_than": N_("must be below {lt}"),
    "less_than_equal": N_("must be at most {le}"),
    "finite_number": N_("must be a number"),
    "float_type": N_("must be a number"),
    "int_type": N_("must be a whole number"),
    "string_type": N_("must be text in quotes"),
    "bool_type": N_("must be true or false"),
    "list_type": N_("must be a list in [brackets]"),
    "model_type": N_("must be a table of keys"),
    "dict_type": N_("must be a table of keys"),
    "too_short": N_("needs at least {min_length} items"),
    "too_long": N_("may have at most {max_length} items"),
}


class Model(BaseModel):
    """Refuses unknown keys, wrong types and NaN."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


M = TypeVar("M", bound=Model)


def read_text(path: Path) -> str:
    """The text of a small file, in any encoding that Notepad saves."""
    return decode(read_bytes(path, MAX_BYTES), path).text.replace("\r\n", "\n").replace("\r", "\n")


def parse_toml(text: str, source: object) -> dict[str, Any]:
    """Parse TOML text that is within the limits."""
    if key := _LONG_KEY.search(text):
        cause = _("a key has more than the limit of {count} dotted parts; check the file", count=_MAX_KEY_PARTS)
        raise InputError(source, cause, text.count("\n", 0, key.start()) + 1)
    if len(text) > MAX_BYTES or sum(map(text.count, "=,.[{")) > _MAX_MARKS:
        cause = _("it is past the limit of 1 MB or {count:,} keys and values; check the file", count=_MAX_MARKS)
        raise InputError(source, cause)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(source, _("this is not valid TOML: {cause}", cause=str(error)[:200])) from None


def validate(model: type[M], data: dict[str, Any], source: object) -> M:
    """Check parsed TOML against ``model``."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A misspelt key is both unknown and missing; the first says more.
        first = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        context = first.get("ctx", {})
        cause = (
            _(_CAUSES[first["type"]], **context)
            if first["type"] in _CAUSES
            else str(context.get("error", first["msg"]))
        )
        key = ".".join(str(part + 1 if isinstance(part, int) else part) for part in first["loc"] if part != "[key]")
        raise InputError(source, f"{key[:200]}: {cause}" if key else cause) from None


def load(model: type[M], path: Path) -> M:
    """Read and check a TOML file."""
    return validate(model, parse_toml(read_text(path), path), path)
