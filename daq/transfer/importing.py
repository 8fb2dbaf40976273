"""Bringing files and other laptops' databases into the store."""

import os
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

from daq.disk import opening, toml_files, wildcards
from daq.errors import InputError, SdsError, StoreError
from daq.formats import reader
from daq.formats.delivery import _memory
from daq.formats.delivery import folders as delivery_folders
from daq.formats.reader import Hints
from daq.sounding import Sounding
from daq.status import Sample
from daq.store import Store
from daq.transfer import _archives, _earlier, _finding, _house_file, _rereading, site_entry
from daq.transfer.deliveries import Placer
from daq.transfer.merging import merged, same_origin
from daq.words import quantities
from daq.words.i18n import _

_BATCH_FILES, _BATCH_ROWS = 200, 100_000  # one wait for the disk each; short enough not to starve an acquisition
_Status = Literal["added", "updated", "duplicate", "failed", "skipped"]
_SUFFIXES = reader.SUFFIXES + reader.DATABASE_SUFFIXES


class Outcome(NamedTuple):
    """What became of one sounding, of a lot's site or house file (with no name), or of a file that gave none."""

    file: str
    status: _Status
    name: str | None = None
    lot: str | None = None
    message: str | None = None


def discover(paths: Iterable[Path], suffixes: Sequence[str] = _SUFFIXES) -> list[Path]:
    """The files named, and those of a known type under the folders named.

    A name may have wildcards. Hidden and Office lock files are passed over, as is all of a delivery but its borings and
    SWS data sheets. A ZIP counts as one file. :func:`import_files` tells of what was passed over and may matter.
    """
    found = _finding.Found()
    for path in (
        each for given in paths for each in (wildcards.is_pattern(given) and wildcards.matches(given)) or [given]
    ):
        if not os.path.isdir(path):  # noqa: PTH112 (pathlib raises for over-long names)
            found.append(path)
        elif inside := _finding.under(path, suffixes):
            found.join(inside)
        else:
            raise _finding.nothing_in(path, inside, suffixes)
    return _finding.Found(dict.fromkeys(found), found.passed)


def _is_whole(path: Path, files: Collection[Path]) -> bool:
    """Whether every sounding's file beside ``path`` is among ``files``, which are absolute."""
    path = _house_file.absolute(path)
    if delivery_folders.home(path):
        return all(each in files for each in delivery_folders._borings_with(path))
    return all(each in files for each in _finding.under(path.parent, reader.SUFFIXES, deep=False))


def import_files(
    store: Store,
    files: Sequence[Path],
    hints: Hints | None = None,
    lot: str | None = None,
    *,
    lot_from_folder: bool = False,
    water_table_m: float | None = None,
) -> Iterator[list[Outcome]]:
    """Import each file whole or not at all, and yield its outcomes once they are on disk.

    ``lot`` and ``water_table_m`` beat what a file says. In a database, ``lot`` is for soundings that have none.
    A delivery's lot takes the name of its survey. Where all of a folder's soundings are among ``files``, its
    ``house.toml`` is stored for their lots, and those that name no lot go into one named for the folder.
    A ZIP counts as a folder. Last come the files that :func:`discover` passed over, as ``skipped``.
    """
    with _archives.Unpacked(_SUFFIXES) as opened:
        opened.add(files)
        for failure in opened.failures:
            yield [Outcome(opened.shown(failure.path), "failed", message=opened.shown(failure.error))]
        given = set(map(_house_file.absolute, (*files, *opened.files)))
        lots_of: dict[str, str | None] = {}
        for done in _imported(store, opened.files, given, hints, lot, lot_from_folder, water_table_m):
            lots_of |= {each.file: each.lot for each in done if each.name}
            yield [
                each._replace(file=opened.shown(each.file), message=each.message and opened.shown(each.message))
                for each in done
            ]
        if opened.not_read():
            yield list(_skipped(opened, lots_of))


def _skipped(opened: _archives.Unpacked, lots_of: dict[str, str | None]) -> Iterator[Outcome]:
    """Each has the lot of the files that it lies among."""
    with _memory.keeping():
        lots_in = {_house_file.folder_of(Path(file)): lot for file, lot in lots_of.items()}
    for path, cause, _may_be_a_point in opened.not_read():
        lot = next((lots_in[folder] for folder in _house_file.absolute(path).parents if folder in lots_in), None)
        yield Outcome(opened.shown(path), "skipped", None, lot, f"{opened.shown(path)}: {cause}")


def _imported(
    store: Store,
    files: Sequence[Path],
    given: Collection[Path],
    hints: Hints | None,
    lot: str | None,
    lot_from_folder: bool,
    water_table_m: float | None,
) -> Iterator[list[Outcome]]:
    waiting: list[tuple[Path, list[Sounding]]] = []
    rows, placer = 0, Placer(store)
    house_in: dict[Path, Path | None] = {}
    houses: dict[str, set[Path]] = {}
    listings: dict[object, Any] = {}

    def house_of(path: Path) -> Path | None:
        if (folder := _house_file.absolute(path).parent) not in house_in:
            house = _house_file.in_folder(_house_file.folder_of(path))
            house_in[folder] = house if house and _is_whole(path, given) else None
        return house_in[folder]

    def stored_from(path: Path, found: list[Sounding]) -> list[Outcome]:
        home, found = delivery_folders.home(path), [_unless_a_copy(store, each) for each in found]
        place = lot or ((home or path.resolve().parent).name if lot_from_folder else None)
        if place or home:
            own = place or placer._lot(found[0], path, home or path)
            found = [replace(each, lot=own) for each in found]
        elif not found[0].lot and (house := house_of(path)):
            place = quantities.printable(house.parent.name)[:200].strip() or "-"
            found = [_into_lot(store, each, place) for each in found]
        earlier = placer._finder.stored(found, path, hints, lambda old, _new: placer._may_be(old, place, home))
        return [_add_or_fail(store, each, old, path) for each, old in zip(found, earlier, strict=True)]

    def flush() -> list[list[Outcome]]:
        if not waiting:
            return []
        with store.transaction(), _memory.keeping(listings):
            done = [stored_from(path, found) for path, found in waiting]
            for (path, _found), outcomes in zip(waiting, done, strict=True):
                for outcome in outcomes:
                    if outcome.lot and (house := house_of(path)):
                        houses.setdefault(outcome.lot, set()).add(house)
        waiting.clear()
        return done

    for path in files:
        is_database = path.suffix.lower() in reader.DATABASE_SUFFIXES
        if is_database or len(waiting) >= _BATCH_FILES or rows >= _BATCH_ROWS:
            yield from flush()
            rows = 0
        try:
            if is_database:
                yield _merge_database(store, path, lot or "")
                continue
            with _memory.keeping(listings):
                found = reader.read_all(path, hints)
        except SdsError as error:
            yield [Outcome(str(path), "failed", message=str(error))]
            continue
        if water_table_m is not None:
            found = [replace(each, water_table_m=water_table_m, water_table_assumed=False) for each in found]
        waiting.append((path, found))
        rows += sum(len(each.records) + len(each.layers) + len(each.increments) for each in found)
    yield from flush()
    for name, paths in houses.items():
        yield list(_add_house(store, name, *sorted(paths)))


def _unless_a_copy(store: Store, sounding: Sounding) -> Sounding:
    """An export of what is stored is not where that came from."""
    is_copy = sounding.uid and any(each.digest() == sounding.digest() for each in store.soundings(uid=sounding.uid))
    return replace(sounding, sources=()) if is_copy else sounding


def _into_lot(store: Store, sounding: Sounding, lot: str) -> Sounding:
    """The sounding in ``lot``. One that was stored outside any lot moves there, and is not stored twice."""
    for stored in store.soundings(lot="", name=sounding.name):
        if stored.digest() == sounding.digest() and not store.headers(lot=lot, name=sounding.name):
            return replace(sounding, uid=stored.uid).amended(lot=lot)
    return replace(sounding, lot=lot)


def _add_house(store: Store, lot: str, path: Path, *others: Path) -> Iterator[Outcome]:
    known = store.site(lot).house is not None
    for each in (path, *others):
        try:
            if each != path and toml_files.read_text(each) != store.site(lot).house:
                raise InputError(
                    each, _("{lot} takes its house from {file}; remove one of the two", lot=lot, file=path)
                )
            if each == path and _house_file.keep(store, lot, path):
                message = _("{file} is stored as the house and site of {lot}.", file=path, lot=lot)
                yield Outcome(str(path), "updated" if known else "added", None, lot, message)
            else:
                yield Outcome(str(each), "duplicate", None, lot)
        except InputError as error:
            yield Outcome(str(each), "failed", None, lot, str(error))


def _add_again(store: Store, sounding: Sounding, stored: Sounding, file: str) -> Outcome:
    """Bring a stored sounding up to today's reading of its file."""
    if (renewed := _rereading.renewed(stored, sounding)) == stored:
        return add(store, _rereading.as_later_state(store, stored, sounding), file)
    with store.claim(stored):
        store.save(renewed)
    outcome = add(store, _rereading.as_later_state(store, renewed, sounding), file)
    label = replace(stored, lot=outcome.lot or "", name=outcome.name or "").label
    if renewed.superseded == stored.superseded:
        text = _("Its date, level or position is now read otherwise; sds edit {name} shows the correction.", name=label)
    else:
        text = _(
            "It is now read otherwise, so screen {name} again. The earlier reading is kept for its reports.", name=label
        )
    message = " ".join(filter(None, (text, outcome.message)))
    return outcome._replace(status="updated", message=message)


def _add_or_fail(store: Store, sounding: Sounding, stored: Sounding | None, path: Path) -> Outcome:
    try:
        return _add_again(store, sounding, stored, str(path)) if stored else add(store, sounding, str(path))
    except StoreError:
        raise  # the database is at fault, and the next file would fare no better
    except SdsError as error:
        return Outcome(str(path), "failed", message=f"{path}: {error}")


def _merge_database(store: Store, path: Path, lot: str) -> list[Outcome]:
    try:
        path.stat()
    except OSError as error:
        raise opening.unreadable(path, error) from None
    with suppress(OSError):
        if path.samefile(store.path):
            return []
    with Store(path, read_only=True) as other, store.transaction(), other.transaction(write=False):
        for name in other.lots():
            store.add_lot(name)
        soundings = (sounding for batch in other.batches() for sounding in batch)
        done = [add(store, replace(each, lot=each.lot or lot), str(path), other.samples(each)) for each in soundings]
        for name in other.all_sites():
            known = bool(store.site_history(name))
            changed, message = site_entry.merge(store, other, name)
            status: _Status = "duplicate" if not changed else "updated" if known else "added"
            done.append(Outcome(str(path), status, None, name, message))
        return done


def add(store: Store, sounding: Sounding, file: str = "", samples: Sequence[Sample] = ()) -> Outcome:
    """Store a sounding unless it is there already. A later state of a stored one extends it; a namesake is renamed."""
    digest = sounding.digest()
    by_content = _earlier.uid_of(sounding.lot, sounding.name, digest)
    uid = sounding.uid or by_content
    stored = next(iter(store.soundings(uid=uid)), None)
    if stored and not same_origin(stored, sounding):  # an edited copy: keep both
        stored = next(iter(store.soundings(uid=(uid := by_content))), None)
    namesakes = [] if stored else store.soundings(lot=sounding.lot, name=sounding.name)
    stored = stored or next((other for other in namesakes if other.digest() == digest), None)

    if stored is None:
        sounding, message = replace(sounding, uid=uid), None
        if namesakes:
            sounding = sounding.amended(name=store.free_name(sounding.lot, sounding.name))
            message = _(
                "{old} is another sounding, so this one is stored as {new}.", old=namesakes[0].label, new=sounding.label
            )
        store.save(sounding, samples)
        return Outcome(file, "added", sounding.name, sounding.lot or None, message)

    both, message = merged(stored, sounding), None
    if (both.lot, both.name) != (stored.lot, stored.name) and store.headers(lot=both.lot, name=both.name):
        both = replace(both, lot=stored.lot, name=stored.name)
    if sounding.water_table_m not in (None, both.water_table_m) and not sounding.water_table_assumed:
        message = _(
            "{name} is already stored with another water table, which stands; change it with sds edit.",
            name=stored.label,
        )
    later_samples = samples[len(store.samples(stored)) :] if samples else ()
    changed = both != stored or bool(later_samples)
    if changed or both.sources != stored.sources:
        with store.claim(stored):
            store.save(both, later_samples)
    return Outcome(file, "updated" if changed else "duplicate", both.name, both.lot or None, message)


def tally(outcomes: Sequence[Outcome]) -> str:
    """One line that counts the outcomes."""
    counts = {
        status: sum(outcome.status == status for outcome in outcomes)
        for status in ("added", "updated", "duplicate", "failed")
    }
    return _("{added} added, {updated} updated, {duplicate} already stored, {failed} failed.", **counts)


def _passed_over(outcomes: Sequence[Outcome]) -> list[str]:
    """The skipped files, in one line for each cause."""
    skipped = ((each.file, each.message or "") for each in outcomes if each.status == "skipped")
    return _finding.words(_finding.Passed(Path(file), text.removeprefix(f"{file}: ")) for file, text in skipped)
