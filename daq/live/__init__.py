"""A sounding that grows, from a rig or from a log."""
