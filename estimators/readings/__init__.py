"""From a test's readings to a profile."""
