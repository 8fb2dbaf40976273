"""Which lot a delivery makes, and which of its borings are stored already."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count, groupby
from pathlib import Path

from daq.errors import InputError
from daq.formats import reader
from daq.formats.delivery import folders
from daq.sounding import Sounding
from daq.store import Store
from daq.words.quantities import printable


def _borings(path: Path) -> Iterator[Sounding]:
    """Those in the same folder that can be read."""
    for each in folders.borings(path.parent):
        with suppress(InputError):
            yield reader.read(each)


def lot_names(path: Path, boring: Sounding) -> Iterator[str]:
    """Names for the lot of a delivered boring, best first: the survey's, then with the folder's, then numbered."""

    def survey(each: Sounding) -> str:
        return printable(each.extra.get("調査名", "")).strip()[:130].strip()

    folder = printable((folders.home(path) or path).name)[:60].strip() or "-"
    name = survey(boring) or next(filter(None, map(survey, _borings(path))), folder)
    yield name
    if name != folder:
        yield (name := f"{name} ({folder})")
    yield from (f"{name} ({i})" for i in count(2))


def _title(boring: Sounding) -> tuple[object, ...]:
    return boring.kind, boring.extra.get("調査名"), boring.extra.get("ボーリング名"), boring.latitude, boring.longitude


def _log(boring: Sounding) -> tuple[object, ...]:
    """The tests and the strata, without what release 1.0 read otherwise: symbols, and where the last stratum ends."""
    runs = groupby(boring.layers, lambda layer: re.sub(r"(?:\([^()]*\))+$", "", layer.soil))
    strata = [(soil, next(run).top_m) for soil, run in runs if soil]
    return strata, [(layer.depth_m, layer.n, layer.fc_pct) for layer in boring.layers if layer.n is not None]


def _same(one: Sounding, other: Sounding) -> bool:
    return _title(one) == _title(other) and _log(one) == _log(other)


class Placer:
    """Gives each delivery of one import a lot of its own."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._lots: dict[Path, str] = {}

    def placed(self, boring: Sounding, path: Path, home: Path, lot: str | None) -> Sounding:
        """The boring in ``lot`` or else its delivery's, or as a later state of the same boring if that is stored."""
        if not lot and home not in self._lots:
            self._lots[home] = next(name for name in lot_names(path, boring) if self._is_open_to(name, path))
        own = lot or self._lots[home]
        others = {name for folder, name in self._lots.items() if folder != home}
        near = {} if boring.latitude is None else {"latitude": boring.latitude}  # it may be stored under another name
        for header in sorted(self._store.headers(kind="boring", **near), key=lambda each: each.lot != own):
            elsewhere = header.lot != own and (lot or header.lot in others)
            if (
                elsewhere
                or _title(header) != _title(boring)
                or ("ボーリング名" not in boring.extra and header.name != boring.name)
            ):
                continue
            (stored,) = self._store.soundings(uid=header.uid)
            if _same(stored, boring):
                later = replace(boring, uid=stored.uid, lot=stored.lot, name=stored.name, layers=stored.layers)
                numbered = re.fullmatch(rf"{re.escape(boring.name)} \(\d+\)", stored.name)
                name = self._store.free_name(own, boring.name) if numbered and not stored.lot else stored.name
                return later if stored.lot else later.amended(lot=own, name=name)
        return replace(boring, lot=own)

    def _is_open_to(self, lot: str, path: Path) -> bool:
        """Whether the lot holds no delivered boring, or holds one of this delivery's."""
        if lot in self._lots.values():
            return False
        stored = [each for each in self._store.soundings(lot=lot) if each.kind == "boring"]
        return not stored or any(_same(each, boring) for boring in _borings(path) for each in stored)
