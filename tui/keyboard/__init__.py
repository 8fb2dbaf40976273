"""Keys and text from a Japanese input method."""
