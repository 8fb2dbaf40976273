"""Choosing one foundation for a lot: its ground, each kind tried at each point, and the simplest that passes."""
