"""The geotechnics: pure functions on numpy arrays, one module for each published method.

Depths are metres below the ground surface. NaN in an array means "no value". Each rule's docstring says how well
it is known: [source], [public], [unchecked] or [ours], as docs/methods.md explains.
"""

from estimators import _old_places  # noqa: F401
