"""How a file is read, for the user to check: as plain values, and as a mapping to correct."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from daq.errors import SdsError
from daq.formats import _seen, reader
from daq.formats._seen import Column, Seen
from daq.formats.sheets import columns
from daq.sounding import Sounding
from daq.words.i18n import _
from daq.words.quantities import printable

_SPELT = {"kn": "kN", "n": "N", "nm": "Nm", "knm": "kNm", "kn/m3": "kN/m3", "halfturns": "half-turns"}


class Inspection(NamedTuple):
    path: Path
    tables: list[Seen]
    soundings: list[Sounding]
    """Empty if the file was refused."""
    error: SdsError | None


def inspect(path: Path, hints: reader.Hints | None = None) -> Inspection:
    """Read a file as every command does."""
    with _seen.watching() as seen:
        try:
            soundings = reader.read_all(path, hints)
        except SdsError as error:
            return Inspection(path, seen, [], error)
    return Inspection(path, [each for each in seen if each.sounding], soundings, None)


def unit(column: Column) -> str:
    return _SPELT.get(column.unit, column.unit)


def mapping_text(seen: Seen) -> str:
    """A mapping that reads the table as it was read now. A column that was not used is a comment."""
    kind, given = seen.kind or "sws", seen.table and seen.table.mapping
    allowed = columns.TABLES[kind].units | columns._IN_A_FORM.get(kind, {"depth": "m"})
    lines = [
        f"# {_('Correct what is wrong, and leave form as it is.')}",
        f"table = {_quoted(kind)}  # sds, sws, boring",
        f"form = [{', '.join(_quoted(each.heading) for each in seen.columns if each.heading)}]",
        *(f"{key} = {_quoted(value)}" for key in ("decimal",) if given and (value := getattr(given, key))),
        "",
        f"[columns]  # {', '.join(allowed)}",
    ]
    named: set[str] = set()
    for each in seen.columns:
        if each.meaning in allowed.keys() - named and each.role != "ticked":
            named.add(each.meaning)
            keys: dict[str, Any] = {"name": each.heading}
            keys |= {"unit": unit(each)} if each.unit and columns.factor(each.meaning, each.unit, each.unit) else {}
            keys |= {"cumulative": "sounding"} if each.role == "cumulative" else {}
            if given and (own := given.columns.get(each.meaning)):
                keys |= own.model_dump(include={"scale", "cumulative"}, exclude_defaults=True)
            lines.append(
                f"{each.meaning} = {{ {', '.join(f'{key} = {_quoted(value)}' for key, value in keys.items())} }}"
            )
        elif each.heading and each.meaning not in ("remark", "partial", "point", "soil"):
            lines.append(f"# ? = {{ name = {_quoted(each.heading)} }}")
    for section in ("phases", "metadata"):
        if pairs := getattr(given, section, None):
            lines += ["", f"[{section}]", *(f"{_quoted(key)} = {_quoted(value)}" for key, value in pairs.items())]
    return "\n".join(lines) + "\n"


def _quoted(value: object) -> str:
    """As TOML, which escapes as JSON does."""
    text = json.dumps(value, ensure_ascii=False)
    return "".join(char if printable(char) == char else f"\\U{ord(char):08x}" for char in text)
