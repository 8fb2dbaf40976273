"""The one calculation, and its result in words and JSON."""
