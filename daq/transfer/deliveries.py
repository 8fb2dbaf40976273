"""Which lot a delivery makes."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count
from pathlib import Path

from daq.errors import InputError
from daq.formats import reader
from daq.formats.delivery import folders
from daq.sounding import Sounding
from daq.store import Store
from daq.transfer import _earlier, _rereading
from daq.words.quantities import printable


def _borings(path: Path) -> Iterator[tuple[Path, Sounding]]:
    """Those of the same delivery that can be read."""
    for each in folders._borings_with(path):
        with suppress(InputError):
            yield each, reader.read(each)


def lot_names(path: Path, boring: Sounding) -> Iterator[str]:
    """Names for the lot of a delivered point, best first: the survey's, then with the folder's, then numbered."""

    def survey(each: Sounding) -> str:
        return printable(each.extra.get("調査名", "")).strip()[:130].strip()

    folder = printable((folders.home(path) or path).name)[:60].strip() or "-"
    surveys = map(survey, chain([boring], (each for _path, each in _borings(path))))
    name = next(filter(None, surveys), boring.lot[:130].strip() or folder)
    yield name
    if name != folder:
        yield (name := f"{name} ({folder})")
    yield from (f"{name} ({i})" for i in count(2))


class Placer:
    """Gives each delivery of one import a lot of its own."""

    def __init__(self, store: Store) -> None:
        self._store, self._finder = store, _earlier.Finder(store)
        self._lots: dict[Path, str] = {}
        self._homes: dict[str, Path] = {}

    def placed(self, boring: Sounding, path: Path, home: Path, lot: str | None) -> Sounding:
        """The boring in ``lot`` or else its delivery's, or as a later state of the same boring if that is stored."""
        boring = replace(boring, lot=lot or self._lot(boring, path, home))
        (stored,) = self._finder.stored([boring], path, None, lambda old, _new: self._may_be(old, lot, home))
        return _rereading.as_later_state(self._store, stored, boring) if stored else boring

    def _lot(self, sounding: Sounding, path: Path, home: Path) -> str:
        if home not in self._lots:
            self._lots[home] = next(
                name for name in lot_names(path, sounding) if self._is_open_to(name, path, sounding)
            )
            self._homes[self._lots[home]] = home
        return self._lots[home]

    def _may_be(self, stored: Sounding, lot: str | None, home: Path | None) -> bool:
        """Whether ``stored`` is where it can stand for a file's point: a lot that is asked for gets its own."""
        if lot:
            moved_from = (event.old for event in stored.events if (event.kind, event.subject) == ("amended", "lot"))
            return stored.lot in ("", lot) or lot in moved_from
        return home is None or self._homes.get(stored.lot, home) == home

    def _is_open_to(self, lot: str, path: Path, sounding: Sounding) -> bool:
        """Whether the lot holds no delivered point, or holds one of this delivery's."""
        if lot in self._homes:
            return False
        if not self._store.headers(lot=lot, kind="boring" if folders._borings_with(path) else sounding.kind):
            return True
        return any(
            self._finder.stored([replace(each, lot=lot)], file, None, lambda old, _new: old.lot == lot) != [None]
            for file, each in chain([(path, sounding)], _borings(path))
        )
