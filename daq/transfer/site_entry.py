"""Site particulars into the store, from one store to another, and their photographs out again as files."""

import atexit
import re
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from daq.disk import atomic, images
from daq.errors import SdsError
from daq.store import Store, sites
from daq.store.sites import MAX_PHOTOS, PHOTO, Particulars
from daq.transfer.backup import free_path
from daq.words import quantities
from daq.words.i18n import N_, _

LABELS = {
    "address": N_("Address"),
    "landform": N_("Landform"),
    "fill_history": N_("Fill history"),
    "fill_age_years": N_("Age of fill, years"),
    "retaining_walls": N_("Retaining walls"),
    "hazard_map": N_("Hazard map grade"),
    "past_liquefaction": N_("Past liquefaction"),
    "planned_level_m": N_("Planned level, m"),
    "planned_fill_m": N_("Fill to be placed, m"),
    "wall_height_m": N_("Wall height, m"),
    "wall_distance_m": N_("House to wall foot, m"),
    "apparatus": N_("Apparatus"),
    "screw_point": N_("Screw point's wear"),
}
_SUBJECTS = LABELS | {"house": N_("The house")}
# "Very low" still allows liquefaction, so it is low. A middle grade has no safe reading, and is refused.
_GRADES = {
    "very_high": "(?:very|extremely)high|(?:極めて|きわめて|非常に|かなり|特に)(?:高い?|大きい|大)|極大|極高",
    "high": "high|高い?|大きい|大",
    "low": "(?:very|extremely)?low|(?:極めて|きわめて|非常に|かなり)?(?:低い?|小さい|小)|極小|極低",
    "none": "none|no|なし|無し?|ない|無い",
}
_GRADE_OF = "(?:液状化の?)?(?:発生の?)?(?:(?:可能性|危険度|危険性)[がは]?)?(?:liquefaction)?(?:{})(?:risk|hazard)?"
_ANSWERS = {True: "yes|y|true|あり|有り?|ある|はい", False: "no|n|false|none|なし|無し?|ない|いいえ"}


def _word(text: str) -> str:
    return re.sub(r"[\s_-]", "", quantities.plain(text[:100]).lower())


def _grade(text: str) -> str:
    for grade, words in _GRADES.items():
        if re.fullmatch(_GRADE_OF.format(words), _word(text)):
            return grade
    raise ValueError(
        _("{text!r} is not a known grade; give the nearest of very high, high, low and none", text=text[:40])
    )


def _answer(text: str) -> bool:
    for answer, words in _ANSWERS.items():
        if re.fullmatch(words, _word(text)):
            return answer
    raise ValueError(_("{text!r} is not understood; give yes or no, or leave it blank if unknown", text=text[:40]))


def parse(field: str, text: str) -> str | float | bool | None:
    """One of :data:`LABELS` as typed; None for a blank. Raises ValueError with cause and remedy."""
    if not (text := quantities.printable(text).strip()):
        return None
    if field == "hazard_map":
        return _grade(text)
    if field == "past_liquefaction":
        return _answer(text)
    if field in quantities.LIMITS:
        return quantities.parse(field, text.removesuffix("年") if field == "fill_age_years" else text)
    if len(text) > (limit := sites.TEXT_LIMITS[field]):
        raise ValueError(_("this is too long; keep it to {limit} characters", limit=limit))
    return text


def change(
    store: Store, lot: str, values: Mapping[str, Any], add: Sequence[Path] = (), remove: Sequence[int] = ()
) -> None:
    """Set the fields in ``values``, add photographs, and remove some by their numbers from 1: all of it or none."""
    changes = {field: parse(field, quantities.written(value)) for field, value in values.items()}
    if len(add) > MAX_PHOTOS:
        raise _too_many()
    files = [(quantities.printable(path.name), images.read(path)) for path in add]  # before the lock is taken
    with store.transaction():
        earlier = store.site_history(lot)
        photos = Particulars.of(earlier).photos
        for number in remove:
            if not 1 <= number <= len(photos):
                raise SdsError(_("There is no photograph {number}; give a number from the list.", number=number))
            changes[PHOTO + photos[number - 1].digest] = None
        changes |= {PHOTO + store.add_image(data): name for name, data in files}
        entries = sites.following(earlier, changes)
        if add and len(Particulars.of([*earlier, *entries]).photos) > MAX_PHOTOS:
            raise _too_many()
        store.add_site_entries(lot, entries)


def _too_many() -> SdsError:
    return SdsError(_("A lot takes at most {most} photographs; choose fewer, or remove some.", most=MAX_PHOTOS))


def merge(store: Store, other: Store, lot: str) -> tuple[bool, str | None]:
    """Take in the entries that only ``other`` has. Returns whether there were any, and a warning if the two clash."""
    ours, theirs = store.site_history(lot), other.site_history(lot)
    if not (news := [entry for entry in theirs if entry not in ours]):
        return False, None
    for entry in news:
        if entry.subject.startswith((PHOTO, sites._ISSUED)) and entry.value:
            store.add_image(other.image(entry.subject.rpartition(":")[-1]))
    store.add_site_entries(lot, news)
    on_both = {entry.subject for entry in news} & {entry.subject for entry in ours if entry not in theirs}
    here, there = Particulars.of(ours), Particulars.of(theirs)
    clashes = [
        _(label) for name, label in _SUBJECTS.items() if name in on_both and getattr(here, name) != getattr(there, name)
    ]
    if any(subject.startswith(sites._REVIEW) for subject in on_both):
        return True, _(
            "Both databases hold an engineer's word on {lot}. The later holds; sds decide LOT --history shows both.",
            lot=lot,
        )
    if not clashes:
        return True, None
    return True, _(
        "The two databases differ on the site of {lot} ({fields}). The later entry holds; sds site LOT --history "
        "shows both.",
        lot=lot,
        fields=", ".join(clashes),
    )


def written_out(store: Store, site: Particulars, folder: Path | None = None) -> Particulars:
    """``site`` with each photograph as a new file in ``folder``, or else in one that lasts as long as this process."""
    photos = []
    for photo in site.photos:
        data = store.image(photo.digest)
        place = folder or Path(tempfile.mkdtemp(dir=_scratch()))
        path = free_path(place, Path(photo.name).stem, ".png" if data.startswith(b"\x89PNG") else ".jpg")
        atomic.write_bytes(path, data)
        photos.append(photo._replace(path=str(path)))
    return site._replace(photos=tuple(photos))


@cache
def _scratch() -> str:
    folder = tempfile.mkdtemp(prefix="sds-photos-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
