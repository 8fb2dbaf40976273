"""Getting data in and keeping it: links, the acquisition loop, the store, replay and file formats."""

from estimators import _old_places  # noqa: F401
