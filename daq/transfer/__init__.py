"""Soundings between files, folders and databases."""
