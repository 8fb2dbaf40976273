"""An issued report is kept byte for byte, so that any later release writes it out unchanged."""

import hashlib
from pathlib import Path

from daq.disk import atomic, opening
from daq.errors import SdsError
from daq.store import Store
from daq.transfer import _review
from daq.transfer._review import Act
from daq.words.i18n import _
from screening import _deciding
from screening.document import Caution
from screening.lots import Verdict
from screening.words import _review_text

_LARGEST = 200 << 20


def decision(verdict: Verdict) -> Act:
    """The one under which a report can be issued."""
    if act := _deciding.standing(verdict).current:
        return act
    (why,) = _review_text.decided(verdict)
    raise SdsError(
        f"{why.text if isinstance(why, Caution) else why} "
        + _("A report is issued only under a current decision; record one with sds decide.")
    )


def keep(store: Store, verdict: Verdict, path: Path) -> int:
    """Store the report that was just written there, and return its number."""
    with store.transaction():
        digest, lot = store.add_image(opening.read_bytes(path, _LARGEST)), verdict.lot.name
        _review.record(store, lot, "issued", digest, decision(verdict).by, "", file=path.name)
        return len(_review.acts(store.site(lot), "issued"))


def write_again(store: Store, lot: str, number: int, path: Path) -> None:
    issued = _review.acts(store.site(lot), "issued")
    if not 0 < number <= len(issued):
        raise SdsError(
            _("{lot} has no issued report {number}; sds decide LOT --history lists them.", lot=lot, number=number)
        )
    act = issued[number - 1]
    if (suffix := Path(act.details["file"]).suffix.lower()) != path.suffix.lower():
        raise SdsError(_("That report was issued as {suffix}; give a name that ends so.", suffix=suffix))
    if hashlib.sha256(data := store.image(act.subject)).hexdigest() != act.subject:
        raise SdsError(_("{file} has lost a photograph or a report; use a backup.", file=store.path))
    atomic.write_bytes(path, data)


def of_file(store: Store, path: Path) -> tuple[str, int, Act] | None:
    """The lot, the number and the act of the issue that a file is."""
    digest = hashlib.sha256(opening.read_bytes(path, _LARGEST)).hexdigest()
    acts = (
        (lot, *each) for lot, site in store.all_sites().items() for each in enumerate(_review.acts(site, "issued"), 1)
    )
    return next((each for each in acts if each[2].subject == digest), None)
