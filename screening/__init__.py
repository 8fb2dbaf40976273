"""Decisions before design: lots, calibration, foundation checks and reports."""

from estimators import _old_places  # noqa: F401
