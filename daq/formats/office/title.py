"""A sounding's fields from the rows around its table. What cannot be read in a title block is a warning."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from daq.errors import InputError
from daq.formats.office import labels, levels
from daq.formats.office.labels import Entry
from daq.formats.sheets import metadata
from daq.formats.sheets.columns import squeeze
from daq.sounding import DRY, Event, Sounding
from daq.words import quantities
from daq.words.i18n import _

_MAX_ENTRIES = 2000
_WORDED = ("water_table_m", "ground_level_m", "latitude", "longitude")
_SPOKEN_OF = {
    "water_table_m": re.compile("水位|地下水|water", re.IGNORECASE),
    "ground_level_m": re.compile(r"(?<![A-Z])(?:T\.?P\.?|K?BM|E\.?L\.?) ?[-+±=] ?[0-9]"),
}
_FINAL = re.compile("(?:最終|総)貫入(?:深さ|深度|長)|最終深[さ度]")
_WATER_IN_TEXT = re.compile(
    r"(?:水位|地下水)[はが:：\s]*(?:地表面?(?:下|から|より))?((?:G\.?L\.?)?\s*[-約]*\s*[0-9.]+\s*c?m)"
)


class Title:
    """``fields`` has all but the water level, which can be judged only once the hole's depth is known."""

    def __init__(
        self, notes: list[tuple[int, list[str]]], delimiter: str, source: object, aliases: dict[str, str]
    ) -> None:
        self._source, self._waters = source, list[Entry]()
        keyed, block, entries = [], [], []
        for line, row in notes:
            if not (pair := metadata.keyed(row, delimiter)):
                block.append((line, [cell.lstrip("#＃") for cell in row]))
            elif (field := labels.field_of(pair[0])) in _WORDED and _is_worded(field, *pair):
                entries.append(Entry(line, field, *pair))
            else:
                keyed.append((line, row))
        self._strict = {entry.line for entry in entries}
        self.fields: dict[str, Any] = metadata.read(keyed, delimiter, source, aliases)
        for entry in (*entries, *islice(labels.entries(block, aliases), _MAX_ENTRIES)):
            try:
                self._take(entry)
            except ValueError:
                self.fields["events"] += (_remark("title_unread", entry),)
        self._prose = [cell for _line, row in block for cell in row if cell and not labels.is_label(cell)]
        self._prose = [cell for cell in self._prose if cell not in self.fields["extra"].values()][:_MAX_ENTRIES]

    def _unread(self, field: str) -> list[Event]:
        """What speaks of a level that no label gave."""
        cell = next((cell for cell in self._prose if _SPOKEN_OF[field].search(quantities.plain(cell[:500]))), "")
        return [Event("remark", "title_unread", quantities.printable(cell[:80]))] if cell else []

    def _take(self, entry: Entry) -> None:
        fields, (_line, field, label, text) = self.fields, entry
        if levels.is_blank(text) and field != "name":
            return
        if not field:
            fields["extra"].setdefault(label, text)
        elif field == "water_table_m":
            self._waters.append(entry)
        elif field in _WORDED and squeeze(text) in ("なし", "無し", "無"):
            return
        elif field == "ground_level_m":
            level = levels.ground(label, text)
            if self._set(entry, level.metres) and level.datum:
                fields.setdefault("level_datum", level.datum)
        elif field in _WORDED:
            self._set(entry, levels.degrees(field, text))
        else:
            metadata.add(fields, field, label, " ".join(text.splitlines()))

    def _set(self, entry: Entry, value: float) -> bool:
        if self.fields.setdefault(entry.field, value) == value:
            return True
        self._refuse_twice(entry)
        self.fields["events"] += (_remark("title_twice", entry),)
        return False

    def _refuse_twice(self, entry: Entry) -> None:
        if entry.line in self._strict:
            cause = _("it is given twice with different values; remove one")
            raise InputError(self._source, f"{entry.label}: {cause}", entry.line)

    def check_depth(self, hole_m: float) -> list[Event]:
        """A remark if the title gives another final depth."""
        for label, text in self.fields["extra"].items():
            with suppress(ValueError):
                if _FINAL.match(squeeze(label)) and abs(abs(levels._written(label, text).metres) - hole_m) > 0.051:
                    return [_remark("total_differs", Entry(0, "", label, text))]
        return []

    def with_water(self, sounding: Sounding, hole_m: float) -> Sounding:
        """Add the water level. One in doubt is marked as assumed, so that no verdict is confirmed on it."""
        level = None if sounding.ground_level_m is None else levels.Level(sounding.ground_level_m, sounding.level_datum)
        given = sounding.water_table_m
        found, events = ([] if given is None else [(given, sounding.water_table_assumed)]), []
        for entry in self._waters:
            try:
                if squeeze(entry.label) == "watertablem":
                    water = levels.Water(quantities.parse(entry.field, entry.text))
                else:
                    water = levels.water(entry.label, entry.text, level, hole_m)
            except ValueError:
                water = levels.Water(None, "title_unread")
            if water.doubt:
                events.append(_remark(water.doubt, entry))
            if water.depth_m is not None:
                if found and abs(water.depth_m - found[0][0]) > 0.011:
                    self._refuse_twice(entry)
                    events.append(_remark("water_twice", entry))
                found.append((water.depth_m, bool(water.doubt)))
        if "digest" not in self.fields and sounding.uid == "":
            for text in (*sounding.extra.values(), *(remark.text for remark in sounding.remarks), *self._prose):
                if (depth := _mentioned(text, level, hole_m)) is not None and depth < min(found, default=(DRY,))[
                    0
                ] - 0.05:
                    found.append((depth, True))
                    events.append(Event("remark", "water_in_remark", quantities.printable(text[:80])))
        events += [] if found or self._waters else self._unread("water_table_m")
        events += [each for each in ([] if level else self._unread("ground_level_m")) if each not in events]
        if found:
            depth, assumed = min(found)
            sounding = replace(sounding, water_table_m=depth, water_table_assumed=assumed)
        return replace(sounding, events=(*sounding.events, *events)) if events else sounding


def _is_worded(field: str, label: str, text: str) -> bool:
    """Under our own key a value is a plain number, but a ground level may name its datum."""
    return not squeeze(label).startswith(squeeze(field)) or (field == "ground_level_m" and text[:1].isalpha())


def _mentioned(text: str, level: levels.Level | None, hole_m: float) -> float | None:
    match = _WATER_IN_TEXT.search(quantities.plain(text[:500]))
    try:
        return levels.water("", match[1], level, hole_m).depth_m if match else None
    except ValueError:
        return None


def _remark(code: str, entry: Entry) -> Event:
    return Event("remark", code, quantities.printable(f"{entry.label} {entry.text}"[:80]))
