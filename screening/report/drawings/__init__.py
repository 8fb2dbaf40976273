"""Drawings of the whole lot, and the axes that every chart is drawn on."""
