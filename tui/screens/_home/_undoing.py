"""The entries of a lot that can be undone from the list of points: the last at each point, and the site's."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from daq import _entries
from daq.sounding import Sounding
from daq.store import Store, sites
from daq.transfer import site_entry
from daq.words.i18n import _
from tui.text import align, history

_ONE_FORM, _WIDTH = timedelta(milliseconds=1), 56


def choices(store: Store, lot: str) -> list[tuple[str, Callable[[Store], object]]]:
    """The newest first."""
    found: list[tuple[float, str, Callable[[Store], object]]] = []
    for sounding in store.soundings(lot=lot):
        if events := _entries.last(sounding):
            found.append(
                (_seconds(events[-1].at), f"{sounding.name}: {history.entry(events)}", partial(_of_point, sounding))
            )
    if standing := _standing([each for each in store.site_history(lot) if not each.subject.startswith(sites._REVIEW)]):
        latest, back = standing[-1]
        names = dict.fromkeys(_(site_entry._SUBJECTS.get(each, "Photographs")) for each in back)
        found.append((latest.timestamp(), f"{_('Site')}: {', '.join(names)}", partial(_of_site, lot, back)))
    return [(align.fit(label, _WIDTH), undo) for _at, label, undo in sorted(found, key=lambda each: -each[0])]


def _standing(entries: list[sites.SiteEntry]) -> list[tuple[datetime, dict[str, object]]]:
    """When each form was entered, and the values that it replaced. One that puts those back is an undo, and both go."""
    forms: list[tuple[datetime, dict[str, object]]] = []
    for entry in entries:
        if not forms or datetime.fromisoformat(entry.at) - forms[-1][0] > _ONE_FORM:
            forms.append((datetime.fromisoformat(entry.at), {}))
        forms[-1][1][entry.subject] = entry.value
    held: dict[str, object] = {}
    standing: list[tuple[datetime, dict[str, object]]] = []
    for at, values in forms:
        if standing and values == standing[-1][1]:
            standing.pop()
        else:
            standing.append((at, {subject: held.get(subject) for subject in values}))
        held |= values
    return standing


def _seconds(at: str) -> float:
    try:
        return datetime.fromisoformat(at).timestamp()
    except (ValueError, OverflowError, OSError):
        return 0.0


def _of_point(sounding: Sounding, store: Store) -> None:
    with store.claim(sounding), store.transaction():
        store.save(_entries.undone(store.reload(sounding)))


def _of_site(lot: str, values: dict[str, object], store: Store) -> None:
    store.add_site_entries(lot, sites.following(store.site_history(lot), values))
