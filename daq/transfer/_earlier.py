"""Finding the stored sounding that a file gave before, however it was read then."""

import hashlib
import re
from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum, auto
from functools import cache, cached_property, lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from daq.formats.reader import Hints
from daq.sounding import Sounding, Source
from daq.store import Store
from daq.transfer import _likeness
from daq.transfer._likeness import Likeness


class _Proof(IntEnum):
    """That a stored sounding is of a file's point; the best first."""

    SAME_FILE_AND_ROWS = auto()
    SAME_ROWS = auto()
    SAME_FILE = auto()
    SAME_READINGS = auto()
    EXPLAINED = auto()


_BY_LIKENESS = {
    Likeness.SAME_ROWS: _Proof.SAME_ROWS,
    Likeness.SAME_READINGS: _Proof.SAME_READINGS,
    Likeness.EXPLAINED: _Proof.EXPLAINED,
}


class _Unsourced(NamedTuple):
    """A sounding that was stored with no digest of its file, as releases 1.0 and 1.1 stored all."""

    uid: str
    first_lot: str
    lot: str


def uid_of(lot: str, name: str, digest: str) -> str:
    """What every release has given to a sounding from a file that states none."""
    return hashlib.sha256(f"{lot}\n{name}\n{digest}".encode()).hexdigest()[:32]


def unnumbered(name: str) -> str:
    """Without the `` (2)`` that a namesake was given."""
    return re.sub(r" \(\d+\)$", "", name)


def _title(boring: Sounding) -> tuple[object, ...]:
    name = boring.extra.get("ボーリング名") or unnumbered(boring.name)
    return boring.extra.get("調査名"), name, boring.latitude, boring.longitude


class Finder:
    """For one import. Its indexes are made once, and leave out what the import adds."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._as_found = lru_cache(maxsize=4096)(self._load)

    def _load(self, uid: str) -> Sounding:
        return self._store.soundings(uid=uid)[0]

    @cached_property
    def _by_title(self) -> dict[tuple[object, ...], list[str]]:
        found: dict[tuple[object, ...], list[str]] = {}
        for header in self._store.headers(kind="boring"):
            found.setdefault(_title(header), []).append(header.uid)
        return found

    @cached_property
    def _by_name(self) -> dict[tuple[str, str], list[_Unsourced]]:
        """By kind and the name as first stored; also by its first word, since a level or a note may have followed."""
        found: dict[tuple[str, str], list[_Unsourced]] = {}
        for uid, kind, first_name, first_lot, lot in self._store._unsourced():
            for name in {first_name, unnumbered(first_name), re.split(r"[\s(（]", first_name)[0]}:
                found.setdefault((kind, name), []).append(_Unsourced(uid, first_lot, lot))
        return found

    def stored(
        self, found: Sequence[Sounding], path: Path, hints: Hints | None, may_be: Callable[[Sounding, Sounding], bool]
    ) -> list[Sounding | None]:
        """For each sounding of a file, the stored one that it is, if ``may_be(stored, sounding)``.

        One that states its uid is known by that, and is not looked for.
        """
        columns = cache(partial(_likeness.columns, path, hints or Hints()))
        ranked = sorted(
            (proof, stored.lot != each.lot, i, stored.uid)
            for i, each in enumerate(found)
            if each.sources and not each.uid
            for proof, stored in self._candidates(each, each.sources[0], len(found) == 1, columns)
            if may_be(stored, each)
        )
        matched: dict[int, str] = {}
        for *_rank, i, uid in ranked:
            if i not in matched and uid not in matched.values():
                matched[i] = uid
        return [self._load(matched[i]) if i in matched else None for i in range(len(found))]

    def _candidates(
        self, sounding: Sounding, source: Source, is_alone: bool, columns: Callable[[str], list[list[float]]]
    ) -> Iterator[tuple[_Proof, Sounding]]:
        for stored in map(self._load, self._store._read_from(source, is_alone)):
            if stored.kind == sounding.kind:
                yield _Proof.SAME_FILE_AND_ROWS if stored.digest() == source.digest else _Proof.SAME_FILE, stored
        if sounding.kind == "boring" and source.file.lower().endswith(".xml"):
            alike = [(_likeness.of_delivered(self._as_found(uid), sounding), uid) for uid in self._titled(sounding)]
        else:
            alike = list(self._named(sounding, source, is_alone, partial(columns, source.sheet)))
        for likeness, uid in alike:
            if likeness and (not (stored := self._load(uid)).sources or likeness == Likeness.SAME_ROWS):
                yield _BY_LIKENESS[likeness], stored

    def _titled(self, boring: Sounding) -> list[str]:
        return self._by_title.get(_title(boring), [])

    def _named(
        self, sounding: Sounding, source: Source, is_alone: bool, columns: Callable[[], list[list[float]]]
    ) -> Iterator[tuple[Likeness | None, str]]:
        """A file that gave one point gave it the file's name, and one that gave several gave their lot that name."""
        stem = Path(source.file).stem
        names = {sounding.name, source.sheet.strip(), "" if is_alone else stem}
        for each in {each for name in names for each in self._by_name.get((sounding.kind, name), ())}:
            if each.uid == uid_of(each.first_lot, sounding.name, source.digest):
                yield Likeness.SAME_ROWS, each.uid
            elif {each.first_lot, each.lot} & {sounding.lot, stem} or not each.first_lot:
                yield _likeness.of_sheet(self._as_found(each.uid), sounding, columns), each.uid
