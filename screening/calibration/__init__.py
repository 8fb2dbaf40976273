"""Fitting local coefficients to borings, and comparing two sets."""

from estimators import _old_places

__getattr__ = _old_places.forwarding(__name__)
