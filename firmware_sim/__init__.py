"""A rig controller that speaks the real protocol, from a log or a ground model. Its data is synthetic."""

from estimators import _old_places  # noqa: F401
