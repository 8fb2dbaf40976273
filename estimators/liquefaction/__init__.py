"""From a profile to FL and the indices, as each standard publishes them."""

from estimators import _old_places

__getattr__ = _old_places.forwarding(__name__)
