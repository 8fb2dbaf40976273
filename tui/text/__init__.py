"""Results as lines of plain text, for the commands and the app's pages."""
