"""What an engineer has said of a lot. Each act is one of its site's entries, so it has their history and merging."""

import json
from typing import Any, Literal, NamedTuple

from daq.store import Store, sites
from daq.store.sites import Particulars

What = Literal["decision", "discussion", "presumption", "stratum", "issued"]


class Act(NamedTuple):
    at: str
    what: str
    subject: str
    """A presumption's code, a stratum's depths, or an issued report's SHA-256."""
    by: str
    reason: str
    details: dict[str, Any]


def acts(site: Particulars, what: What | None = None) -> list[Act]:
    """Oldest first."""
    found = []
    for at, subject, value in site.review:
        _prefix, kind, about = subject.split(":", 2)
        if what in (None, kind):
            details = json.loads(value)
            found.append(Act(at, kind, about, details.pop("by"), details.pop("reason"), details))
    return found


def latest(site: Particulars, what: What) -> Act | None:
    return next(reversed(acts(site, what)), None)


def presumptions(site: Particulars) -> dict[str, Act]:
    """The last word on each that has had one."""
    return {act.subject: act for act in acts(site, "presumption")}


def rejected(site: Particulars) -> frozenset[str]:
    return frozenset(code for code, act in presumptions(site).items() if not act.details["accepted"])


def record(store: Store, lot: str, what: What, subject: str, by: str, reason: str, **details: Any) -> None:
    value = json.dumps({"by": by, "reason": reason, **details}, ensure_ascii=False)
    with store.transaction():
        change = {f"{sites._REVIEW}{what}:{subject}": value}
        store.add_site_entries(lot, sites.following(store.site_history(lot), change))
