"""From FL to damage: the doubts, the worst case and the band."""
