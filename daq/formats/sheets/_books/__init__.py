"""Workbooks as a person sees them: a reader for each format, all of which fill the same kind of page."""
