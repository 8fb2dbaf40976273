"""Finding the soundings that a user names: a file, a stored sounding, a lot or a folder."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, groupby
from pathlib import Path
from typing import NamedTuple

from daq.disk import wildcards
from daq.errors import InputError, SdsError
from daq.formats.delivery import _memory
from daq.formats.delivery.folders import home
from daq.formats.reader import SUFFIXES, Hints, read, read_all
from daq.sounding import Sounding
from daq.store import Store
from daq.store.sites import Particulars
from daq.transfer import _archives, _finding, _house_file, _nearby, site_entry
from daq.transfer._finding import Passed
from daq.transfer.deliveries import lot_names
from daq.transfer.importing import discover
from daq.words.i18n import _


class Lot(NamedTuple):
    """Soundings that are judged together: at least one."""

    name: str
    soundings: Sequence[Sounding]
    unread: Sequence[str] = ()
    """Files that may belong to it and could not be read."""
    site: Particulars = Particulars()
    """As stored. A lot made of files alone has none."""
    house_file: Path | None = None
    """The ``house.toml`` in the folder that its files come from; of several, the first by its path."""
    nearby: Sequence[tuple[float, Sounding]] = ()
    """Up to 20 stored borings of other lots within 300 m of its mean position, nearest first, with distances in m."""
    passed: Sequence[str] = ()
    """Files among its own that are of no kind that is read, such as a PDF. They do not bear on its verdict."""


_Key = tuple[str, Path | None]
"""A lot's name, and its folder if it has the name from that alone."""


@dataclass
class _Group:
    """A lot in the making."""

    soundings: list[Sounding] = field(default_factory=list)
    site: Particulars = field(default_factory=Particulars)
    homes: set[Path] = field(default_factory=set)
    """The folders or the deliveries that its files are in."""
    unread: list[str] = field(default_factory=list)
    passed: tuple[str, ...] = ()


def is_file(name: str) -> bool:
    """Whether ``name`` is something to read. Names that are too long or odd for a path are simply not."""
    return os.path.exists(name) and not os.path.isdir(name)  # noqa: PTH110, PTH112 (pathlib raises for such names)


def _refuse_unmatched(name: str) -> None:
    if wildcards.is_pattern(name) and not wildcards.matches(name):
        raise SdsError(_("{name} matches no file, and is not a stored name; check the folder, or sds list.", name=name))


def stored(name: str, database: Path, lot: str | None = None) -> Sounding:
    """The stored sounding ``NAME`` or ``LOT/NAME``."""
    with Store(database, read_only=True) as store:
        found = store.find(name, lot)
    if found is None:
        _refuse_unmatched(name)
        raise SdsError(_("{name} is neither a file nor a stored sounding; check it against sds list.", name=name))
    return found


def one(name: str, database: Path, hints: Hints | None = None, lot: str | None = None) -> Sounding:
    """The file of that name if there is one, else the stored sounding."""
    if is_file(name) and _archives.is_zip(name):
        first, *others = every(name, database, hints, lot)
        if others:
            raise InputError(name, _("it holds {count} points; take them all with sds import", count=len(others) + 1))
        return first
    return read(name, hints) if is_file(name) else stored(name, database, lot)


def every(
    name: str,
    database: Path,
    hints: Hints | None = None,
    lot: str | None = None,
    *,
    on_error: Callable[[SdsError], object] | None = None,
    on_passed: Callable[[Sequence[Passed]], object] | None = None,
) -> list[Sounding]:
    """All the soundings in the file of that name if there is one, else the stored sounding.

    The last two are for the members of a ZIP, as in :func:`lots`.
    """
    if is_file(name) and _archives.is_zip(name):
        found = lots([name], database, hints, None, on_error, False, on_passed=on_passed)
        return [sounding for each in found for sounding in each.soundings]
    return read_all(name, hints) if is_file(name) else [stored(name, database, lot)]


def all_lots(database: Path) -> Iterator[Lot]:
    """Every stored lot that has soundings. A sounding outside any lot stands alone. No photograph is written out."""
    with Store(database, read_only=True) as store:
        sites, blank, index = store.all_sites(), Particulars(), _nearby.Index(store)
        for name, group in groupby(chain.from_iterable(store.batches()), lambda sounding: sounding.lot):
            soundings = list(group)
            if name:
                yield Lot(name, soundings, site=sites.get(name, blank), nearby=index.near(soundings))
            else:
                yield from (Lot(each.name, [each], nearby=index.near([each])) for each in soundings)


def lots(
    names: Sequence[str],
    database: Path,
    hints: Hints | None = None,
    lot: str | None = None,
    on_error: Callable[[SdsError], object] | None = None,
    photos: bool = True,
    *,
    on_passed: Callable[[Sequence[Passed]], object] | None = None,
) -> list[Lot]:
    """The lots that folders, files, stored lots and stored soundings make up.

    A file is of the lot that it names, or else of its folder's. Each delivery is a lot, named for its survey.
    With ``on_error``, what cannot be read is reported to it and the rest goes on; the lots in the same folder then
    list the file as unread. With ``photos``, a stored lot's photographs are written out as temporary files.
    A ZIP counts as a folder. ``on_passed`` gets the files that were passed over, each with its ``path`` and ``cause``.
    """

    def failed(error: SdsError) -> None:
        if on_error is None:
            raise opened.shown_error(error) from None
        on_error(opened.shown_error(error))

    groups: dict[_Key, _Group] = {}
    with _archives.Unpacked(SUFFIXES) as opened, _memory.keeping():
        files = _finding.Found()
        for name in dict.fromkeys(names):
            try:
                if os.path.exists(name):  # noqa: PTH110
                    files.join(discover([Path(name)], SUFFIXES))
                else:
                    _add_stored(groups, name, database, lot, photos)
            except SdsError as error:
                failed(error)
        in_use = _house_file.absolute(database)
        files.passed = [each for each in files.passed if _house_file.absolute(each.path) != in_use]
        opened.add(_finding.Found({os.path.realpath(path): path for path in files}.values(), files.passed))
        for failure in opened.failures:
            failed(failure.error)
        unread = _add_files(groups, opened.files, hints, lot, failed)
        _note_the_rest(groups, opened, unread)
        alone, made = len(files) == 1 and is_file(names[0]) and not _archives.is_zip(files[0]), []
        for (name, folder), group in groups.items():
            own = group.soundings
            name = (own[0].name if len(own) == 1 else files[0].stem) if alone and folder else name
            house = next(filter(None, map(_house_file.in_folder, sorted(group.homes))), None)
            try:
                if house and opened.holds(house):
                    group.site, house = _house_file.as_stored(name, house, photos), None
            except SdsError as error:
                failed(error)
                continue
            made.append(Lot(name, own, group.unread, group.site, house, passed=group.passed))
        if on_passed:
            on_passed(opened.shown_passed())
    if is_file(str(database)) and any(_nearby.centre(each.soundings) is not None for each in made):
        try:
            with Store(database, read_only=True) as store:
                index = _nearby.Index(store)
                return [each._replace(nearby=index.near(each.soundings, each.name)) for each in made]
        except SdsError as error:
            failed(error)
    return made


def _add_stored(groups: dict[_Key, _Group], name: str, database: Path, lot: str | None, photos: bool) -> None:
    with Store(database, read_only=True) as store:
        found = store.soundings(lot=name) if name and lot is None else []
        found = found or list(filter(None, [store.find(name, lot)]))
        if not found:
            _refuse_unmatched(name)
            raise SdsError(
                _("{name} is not a file, a folder, or a stored lot or sounding; check it against sds list.", name=name)
            )
        owner = found[0].lot
        if (key := (owner or found[0].name, None)) not in groups:
            site = store.site(owner) if owner else Particulars()
            groups[key] = _Group(site=site_entry.written_out(store, site) if photos else site)
    own = groups[key].soundings
    own += [sounding for sounding in found if sounding not in own]


def _add_files(
    groups: dict[_Key, _Group],
    files: Sequence[Path],
    hints: Hints | None,
    lot: str | None,
    failed: Callable[[SdsError], None],
) -> list[Path]:
    """Returns those that could not be read."""
    unread: list[Path] = []
    deliveries: dict[Path, str] = {}
    for path in files:
        try:
            soundings = read_all(path, hints)
        except SdsError as error:
            failed(error)
            unread.append(path)
            continue
        if not lot and (delivery := home(path)):
            if delivery not in deliveries:
                deliveries[delivery] = next(
                    name for name in lot_names(path, soundings[0]) if (name, None) not in groups
                )
            soundings = [replace(each, lot=deliveries[delivery]) for each in soundings]
        folder = _house_file.absolute(path).parent
        for sounding in soundings:
            key = (named, None) if (named := lot or sounding.lot) else (folder.name, folder)
            group = groups.setdefault(key, _Group())
            group.soundings.append(sounding)
            group.homes.add(_house_file.folder_of(path))
    return unread


def _note_the_rest(groups: dict[_Key, _Group], opened: _archives.Unpacked, unread: Sequence[Path]) -> None:
    """Tell each lot of the files that may be its points and gave none."""
    living: dict[Path, list[_Group]] = {}
    for group in groups.values():
        for folder in group.homes:
            living.setdefault(folder, []).append(group)
    for path in (*unread, *(each.path for each in opened.failures if not each.within)):
        folder = _house_file.absolute(path).parent
        for group in living.get(_house_file.folder_of(path)) or living.get(folder, []):
            group.unread.append(opened.shown(path))
    for path, _error, within in opened.failures:  # a member may have been meant for any folder of its ZIP
        for group in groups.values() if within else ():
            if any(within and folder.is_relative_to(within.parent) for folder in group.homes):
                group.unread.append(opened.shown(path))
    for each in opened.not_read():
        above = (living[folder] for folder in _house_file.absolute(each.path).parents if folder in living)
        for group in next(above, ()) if each.may_be_a_point else ():
            group.passed += (opened.shown(each.path),)
